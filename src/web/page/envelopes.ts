// The envelopes in which orders and news cross between the page and its worker.

import type { News, Order } from "./protocol";

export type ToWorker = { module: WebAssembly.Module } | { number: number; order: Order };
/** Orders are numbered. The worker says when it begins an order, and which order was the last before some news. */
export type FromWorker = { begun: number } | { done: number; news: News[] } | { progress: number } | { crash: string };
