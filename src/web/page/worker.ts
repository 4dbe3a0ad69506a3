// Runs the Rust code, away from the thread that has the keys.

import { initSync, Stepper } from "ozstep-wasm";
import type { FromWorker, ToWorker } from "./envelopes";
import type { Tick } from "./protocol";

/** The progress of a hand-out is sent at most this often, in milliseconds. */
const PROGRESS_INTERVAL = 100;

let reported = 0;
let stepper: Stepper | undefined;
let done = 0;
let timer: number | undefined;
let isTickQueued = false;
// A browser delays a repeated timer of 0 ms by 4 ms. It does not delay a message.
const soon = new MessageChannel();

function send(message: FromWorker): void {
  postMessage(message);
}

/** The Rust code calls this by its name. */
function reportProgress(step: number): void {
  if (performance.now() - reported < PROGRESS_INTERVAL) return;
  reported = performance.now();
  send({ progress: step });
}
Object.assign(globalThis, { reportProgress });

/** After the stack or the memory has run out, the module's state cannot be trusted again. */
function guarded(work: () => void): void {
  try {
    work();
  } catch (error) {
    stepper = undefined;
    send({ crash: String(error) });
  }
}

function tick(): void {
  if (!stepper) return;
  const { news, wait } = JSON.parse(stepper.tick()) as Tick;
  if (news.length > 0) send({ done, news });
  clearTimeout(timer);
  if (wait > 0) {
    timer = setTimeout(() => guarded(tick), wait);
  } else if (!isTickQueued) {
    isTickQueued = true;
    soon.port2.postMessage(null);
  }
}

soon.port1.onmessage = (): void => {
  isTickQueued = false;
  guarded(tick);
};

onmessage = ({ data }: MessageEvent<ToWorker>): void =>
  guarded(() => {
    if ("module" in data) {
      initSync({ module: data.module });
      stepper = new Stepper();
    } else if (stepper) {
      send({ begun: data.number });
      stepper.take(JSON.stringify(data.order));
      done = data.number;
    }
    tick();
    send({ done, news: [] });
  });
