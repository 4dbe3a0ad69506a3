// Makes a hand-out in a worker of its own. So the page goes on working, and the user can cancel.

import { download, element, showError } from "./dom";
import type { FromWorker, ToWorker } from "./envelopes";

export class Handouts {
  private worker?: Worker;

  constructor(
    private readonly module: Promise<WebAssembly.Module>,
    private readonly script: string,
  ) {
    element("cancel-export").onclick = (): void => this.stop();
  }

  /** `last` is the last step of the run, if that is known. */
  make(job: string, last: number | undefined): void {
    this.stop();
    const worker = (this.worker = new Worker(this.script));
    const fail = (why: string): void => {
      this.stop();
      showError(why);
    };
    worker.onerror = (): void => fail("This hand-out cannot be made, since the browser did not start a worker for it.");
    worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
      if ("progress" in data) showProgress(data.progress, last);
      if ("crash" in data) fail("This hand-out is too large for a browser. Bookmark some states, and download only those.");
      for (const news of "news" in data ? data.news : []) {
        if (news.kind === "complaint") fail(news.text);
        if (news.kind !== "download") continue;
        this.stop();
        download(news.name, news.text);
      }
    };
    void this.module.then(module => {
      const orders: ToWorker[] = [{ module }, { number: 1, order: { kind: "handout", job } }];
      orders.forEach(order => worker.postMessage(order));
    });
    showProgress(0, last);
    element("exporting").hidden = false;
  }

  private stop(): void {
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
    element("exporting").hidden = true;
  }
}

function showProgress(step: number, last: number | undefined): void {
  const bar = element<HTMLProgressElement>("export-progress");
  element("exported").textContent = `Making the hand-out: step ${step}${last === undefined ? "" : ` of ${last}`}`;
  if (last) bar.value = step / last;
  else bar.removeAttribute("value");
}
