// `.ci/protocol` generates this file from `../protocol.rs`. Do not edit it.

export type Gesture = "click" | "drag" | "wheel-down" | "wheel-up";

export type Listed = { name: string, summary: string, };

/**
 * A message about a part of a line. `line` counts from 1, and `from` and `to` are UTF-16 offsets in that line.
 */
export type Mark = { file: string, line: number, from: number, to: number, severity: MarkSeverity, message: string, };

/**
 * These are the names that the page's editor uses.
 */
export type MarkSeverity = "error" | "warning" | "info";

export type News = { "kind": "examples", examples: Array<Listed>, } | { "kind": "opened", files: Array<SavedFile>, fed: number, } | { "kind": "answer", text: string, } | { "kind": "screen", height: number, rows: Array<[number, Array<Run>]>, theme: Theme, projector: boolean, } | { "kind": "switches" } & Switches | { "kind": "marks", marks: Array<Mark>, } | { "kind": "kept", fragment: string, unsaved: boolean, } | { "kind": "link", fragment: string, } | { "kind": "download", name: string, text: string, } | { "kind": "verdict", verdict: string, text: string, } | { "kind": "edit", file: string, line: number, } | { "kind": "leave", choose: boolean, } | { "kind": "complaint", text: string, };

export type Order = { "kind": "key" } & Pressed | { "kind": "pointer", gesture: Gesture, column: number, row: number, } | { "kind": "paste", text: string, } | { "kind": "resize", columns: number, rows: number, } | { "kind": "example", name: string, } | { "kind": "files", files: Array<Uploaded>, } | { "kind": "link", fragment: string, } | { "kind": "draft", files: Array<SavedFile>, fed: number, fragment?: string, } | { "kind": "edit", files: Array<SavedFile>, } | { "kind": "switches" } & Switches | { "kind": "keep" } | { "kind": "share" } | { "kind": "export", format: string, bookmarks: boolean, } | { "kind": "check", answer: string, states: boolean, };

/**
 * A key press. `key` is the browser's name for the key.
 */
export type Pressed = { key: string, control?: boolean, alt?: boolean, shift?: boolean, };

/**
 * Neighbouring cells that have the same style.
 */
export type Run = { text: string, cells: number, front: string | null, back: string | null, classes: string, };

export type SavedFile = { name: string, text: string, };

/**
 * The options that the page has controls for.
 */
export type Switches = { strict: boolean, keep_going: boolean, open: boolean, };

export type Theme = "dark" | "light" | "system";

/**
 * What the page gets after each slice of work.
 */
export type Tick = { news: Array<News>,
/**
 * How many milliseconds to wait before the next tick.
 */
wait: number, };

export type Uploaded = { name: string, base64: string, };
