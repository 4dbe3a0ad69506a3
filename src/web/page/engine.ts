// The page's side of the worker. A worker that is stuck or has crashed is replaced.

import type { FromWorker, ToWorker } from "./envelopes";
import type { News, Order } from "./protocol";

/** How long a new program waits for the work on the old one, in milliseconds. */
const REPLY_TIMEOUT = 1500;

export interface Listener {
  /** `isCurrent` is false if another program has been sent since. */
  receive(news: News, isCurrent: boolean): void;
  crashed(why: string): void;
  busy(isBusy: boolean): void;
}

export class Engine {
  /** Whether the worker has been given a program. */
  hasProgram = false;
  private worker!: Worker;
  private sent = 0;
  private begun = 0;
  private lastProgram = 0;
  private size?: Order;
  private watchdog?: number;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly script: string,
    private readonly listener: Listener,
  ) {
    this.start();
  }

  send(order: Order): void {
    if (order.kind === "resize") this.size = order;
    this.post({ number: ++this.sent, order });
    this.listener.busy(true);
  }

  /** Sends a program. If the worker does not start on it in time, a new worker gets `wholeProgram`. */
  run(order: Order, wholeProgram: Order = order): void {
    const isStarting = this.begun === 0;
    this.send(this.hasProgram ? order : wholeProgram);
    const number = (this.lastProgram = this.sent);
    this.hasProgram = true;
    clearTimeout(this.watchdog);
    if (isStarting) return;
    this.watchdog = setTimeout(() => {
      if (this.begun >= number) return;
      this.restart();
      this.run(wholeProgram);
    }, REPLY_TIMEOUT);
  }

  private post(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  private restart(): void {
    clearTimeout(this.watchdog);
    this.worker.onmessage = null;
    this.worker.terminate();
    this.start();
    if (this.size) this.send(this.size);
  }

  private start(): void {
    this.hasProgram = false;
    this.begun = 0;
    this.worker = new Worker(this.script);
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
      if ("begun" in data) {
        this.begun = data.begun;
      } else if ("done" in data) {
        for (const news of data.news) this.listener.receive(news, data.done >= this.lastProgram);
        this.listener.busy(data.done < this.sent);
      } else {
        // A worker that crashed without a program would only crash again.
        if (this.hasProgram) this.restart();
        this.listener.crashed(data.crash);
      }
    };
    this.post({ module: this.module });
  }
}
