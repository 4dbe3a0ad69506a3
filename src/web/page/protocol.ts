// The messages of `protocol.rs`, and the envelopes in which they cross to the worker and back.

export interface Text {
  name: string;
  text: string;
}

export type Format = "replay" | "html" | "latex" | "markdown" | "text";
export type Gesture = "click" | "drag" | "wheel-down" | "wheel-up";

export interface Switches {
  strict: boolean;
  keep_going: boolean;
  open: boolean;
}

export type Order =
  | { kind: "key"; key: string; control?: boolean; alt?: boolean; shift?: boolean }
  | { kind: "pointer"; gesture: Gesture; column: number; row: number }
  | { kind: "paste"; text: string }
  | { kind: "resize"; columns: number; rows: number }
  | { kind: "example"; name: string }
  | { kind: "files"; files: { name: string; base64: string }[] }
  | { kind: "link"; fragment: string }
  | { kind: "draft"; files: Text[]; fed: number; fragment?: string }
  | { kind: "edit"; files: Text[] }
  | ({ kind: "switches" } & Switches)
  | { kind: "keep" }
  | { kind: "share" }
  | { kind: "export"; format: Format; bookmarks: boolean }
  | { kind: "check"; answer: string; states: boolean };

export interface Run {
  text: string;
  cells: number;
  front: string | null;
  back: string | null;
  classes: string;
}

export interface Mark {
  file: string;
  line: number;
  from: number;
  to: number;
  severity: "error" | "warning" | "info";
  message: string;
}

export type News =
  | { kind: "examples"; examples: { name: string; summary: string }[] }
  | { kind: "opened"; files: Text[]; fed: number }
  | { kind: "answer"; text: string }
  | { kind: "screen"; height: number; rows: [number, Run[]][]; theme: string; projector: boolean }
  | ({ kind: "switches" } & Switches)
  | { kind: "marks"; marks: Mark[] }
  | { kind: "kept"; fragment: string; unsaved: boolean }
  | { kind: "link"; fragment: string }
  | { kind: "download"; name: string; text: string }
  | { kind: "verdict"; verdict: string; text: string }
  | { kind: "edit"; file: string; line: number }
  | { kind: "leave"; choose: boolean }
  | { kind: "complaint"; text: string };

export type ToWorker = { module: WebAssembly.Module } | { number: number; order: Order };
/** Orders are numbered. The worker says when it begins one, and which was the last before some news. */
export type FromWorker = { begun: number } | { done: number; news: News[] } | { crash: string };
