// `.ci/protocol` generates this file from `../protocol`. Do not edit it.

export type Button = { label: string, key: Pressed,
/**
 * The key as it is written.
 */
key_name: string, is_urgent: boolean, };

/**
 * A line of a file, counted from 1.
 */
export type Line = { file: string, line: number, };

export type Listed = { name: string, summary: string, };

/**
 * A message about a part of a line. `line` counts from 1, and `from` and `to` are UTF-16 offsets in that line.
 */
export type Mark = { file: string, line: number, from: number, to: number, severity: MarkSeverity, message: string, };

/**
 * These are the names that the page's editor uses.
 */
export type MarkSeverity = "error" | "warning" | "info";

export type News = { "kind": "examples", examples: Array<Listed>, } | { "kind": "opened", files: Array<SavedFile>, fed: number, } | { "kind": "answer", text: string, } | { "kind": "screen" } & Screen | { "kind": "switches" } & Switches | { "kind": "marks", marks: Array<Mark>, } | { "kind": "kept", fragment: string, unsaved: boolean, } | { "kind": "link", fragment: string, } | { "kind": "job", job: string, } | { "kind": "download", name: string, text: string, } | { "kind": "verdict", verdict: string, text: string, } | { "kind": "edit", file: string, line: number, } | { "kind": "leave", choose: boolean, } | { "kind": "complaint", text: string, };

export type Order = { "kind": "key" } & Pressed | { "kind": "press", control: Pressable, } | { "kind": "go-to", step: number, } | { "kind": "click", column: number, row: number, } | { "kind": "scroll", column: number, row: number, by: number, } | { "kind": "focus", part: number, } | { "kind": "value", item: number, } | { "kind": "breakpoint" } & Line | { "kind": "select-line" } & Line | { "kind": "typed", text: string, } | { "kind": "resize", columns: number, rows: number, has_editor: boolean, } | { "kind": "example", name: string, } | { "kind": "files", files: Array<Uploaded>, } | { "kind": "link", fragment: string, } | { "kind": "draft", files: Array<SavedFile>, fed: number, fragment?: string, } | { "kind": "edit", files: Array<SavedFile>, } | { "kind": "adopt", fragment: string, } | { "kind": "switches" } & Switches | { "kind": "keep" } | { "kind": "share" } | { "kind": "export", format: string, bookmarks: boolean, } | { "kind": "handout", job: string, } | { "kind": "check", answer: string, states: boolean, };

export type Part = {
/**
 * It is the same in two states only for the same pane.
 */
key: string,
/**
 * Its left, top, width and height, in characters.
 */
area: [number, number, number, number], title: string, aside: Array<Run>, is_focused: boolean,
/**
 * Whether it is a whole text, which the keys scroll.
 */
is_prose: boolean,
/**
 * The column to report for a click on the first character of a row.
 */
left: number, rows: Array<Row>,
/**
 * The position of the row to keep in view.
 */
cursor: number | null, has_earlier: boolean, has_later: boolean, picture: Picture | null, };

export type Picture = { "kind": "values", size: [number, number], items: string, selected: number | null, words: string, } | { "kind": "chart", svg: string, notes: Array<string>, cursor: number, is_selected: boolean, past: number, words: string, };

/**
 * The buttons and the tabs that the page always has.
 */
export type Pressable = "start" | "back" | "step" | "end" | "play" | "help" | "machine" | "values" | "calls" | "threads" | "plot";

/**
 * A key press. `key` is the browser's name for the key.
 */
export type Pressed = { key: string, control?: boolean, alt?: boolean, shift?: boolean, };

export type Question = { label: string, text: string, invitation: string,
/**
 * Whether the answer may have several lines, and Tab completes a name in it.
 */
is_code: boolean, };

export type Row = {
/**
 * The row to report for a click.
 */
at: number, runs: Array<Run>, is_selected: boolean, is_choice: boolean, };

/**
 * Neighbouring characters that have the same style.
 */
export type Run = { text: string, classes: string,
/**
 * A sign that may come from another font gets this width, so that it cannot shift the rest of its row.
 */
cells: number | null, };

export type RunState = {
/**
 * The tab of the view, if it has one.
 */
view: Pressable | null, step: number, last: number, goes_on: boolean, remarks: Array<string>, is_playing: boolean,
/**
 * Whether the quiz keeps the user at this step.
 */
is_held: boolean,
/**
 * Each with its step.
 */
bookmarks: Array<[number, string]>,
/**
 * The places on the slider, from 0 to 1, at which a thread waits, and at which an exception is raised.
 */
waits: Array<number>, raises: Array<number>, sentences: Array<Sentence>, message: string | null, question: Question | null, source: SourceMarks, };

export type SavedFile = { name: string, text: string, };

export type Screen = { parts: Array<Part>,
/**
 * The quiz, or the reply to a question.
 */
below: Array<Part>, buttons: Array<Button>, theme: Theme, projector: boolean,
/**
 * Whether the view needs the editor's room too.
 */
takes_window: boolean,
/**
 * A refused program has no run.
 */
run: RunState | null, };

export type Sentence = { label: string, text: string, is_notice: boolean, };

export type SourceMarks = { spans: Array<SourceSpan>, breakpoints: Array<Line>, selected: Line | null, };

/**
 * Each end is a line, counted from 1, and a UTF-16 offset in that line.
 */
export type SourceSpan = { file: string, from: [number, number], to: [number, number], role: SpanRole, };

export type SpanRole = "running" | "left-out" | "free" | "bound";

/**
 * The options that the page has controls for.
 */
export type Switches = { strict: boolean, keep_going: boolean, open: boolean, };

export type Theme = "dark" | "light" | "mono" | "system";

/**
 * What the page gets after each slice of work.
 */
export type Tick = { news: Array<News>,
/**
 * How many milliseconds to wait before the next tick.
 */
wait: number, };

export type Uploaded = { name: string, base64: string, };
