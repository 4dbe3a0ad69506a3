// The page's side of the worker. A worker that is stuck or has crashed is replaced.

import type { FromWorker, ToWorker } from "./envelopes";
import type { News, Order } from "./protocol";

/** How long a new program waits for the work on the old one, in milliseconds. */
const REPLY_TIMEOUT = 1500;

/** A worker that has said nothing after this long has not started. */
const START_TIMEOUT = 20_000;

export interface Listener {
  /** `isCurrent` is false if another program has been sent since. */
  receive(news: News, isCurrent: boolean): void;
  crashed(why: string): void;
  cannotStart(why: string): void;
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
  private starting?: number;

  constructor(
    private readonly module: Promise<WebAssembly.Module>,
    private readonly script: string,
    private readonly listener: Listener,
  ) {
    this.start();
  }

  send(order: Order): void {
    if (order.kind === "resize") this.size = order;
    const number = ++this.sent;
    this.post(() => ({ number, order }));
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

  /** The page and the worker start while the module is being compiled. Messages wait for it, in their order. */
  private post(message: (module: WebAssembly.Module) => ToWorker): void {
    const { worker } = this;
    this.module.then(module => worker.postMessage(message(module))).catch((error: unknown) => this.listener.cannotStart(String(error)));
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
    const fail = (why: string): void => {
      clearTimeout(this.starting);
      this.listener.cannotStart(why);
    };
    clearTimeout(this.starting);
    this.starting = setTimeout(() => fail("its worker does not answer"), START_TIMEOUT);
    this.worker.onerror = (): void => fail("the browser did not start its worker");
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
      clearTimeout(this.starting);
      if ("begun" in data) {
        this.begun = data.begun;
      } else if ("done" in data) {
        for (const news of data.news) this.listener.receive(news, data.done >= this.lastProgram);
        this.listener.busy(data.done < this.sent);
      } else if ("crash" in data && this.begun === 0) {
        // It crashed before any order, so a new one would only crash again.
        fail(data.crash);
      } else if ("crash" in data) {
        if (this.hasProgram) this.restart();
        this.listener.crashed(data.crash);
      }
    };
    this.post(module => ({ module }));
  }
}
