// The grid of cells: it shows rows, and reports keys, the mouse and its size.

import { element } from "./dom";
import type { Gesture, Order, Run } from "./protocol";

/** The smallest size that the screen is laid out for. A projector shows about this much. */
const COLUMNS = 80;
const ROWS = 24;
const USUAL_FONT = 14;
const SMALLEST_FONT = 9;
const PIXELS_PER_NOTCH = 40;
/** With Ctrl, these keys are left to the browser. */
const BROWSER_CHORDS = /^([^a-z]|[clnqrtvwx])$/i;
const NAMED = /^(Arrow\w+|Page(Up|Down)|Home|End|Enter|Escape|Tab|Backspace|Delete|F(1|5|10|11))$/;

function span({ text, cells, front, back, classes }: Run): HTMLElement {
  const made = document.createElement("span");
  made.textContent = text;
  made.className = classes;
  made.style.width = `${cells}ch`;
  if (front) made.style.setProperty("--front", front);
  if (back) made.style.setProperty("--back", back);
  return made;
}

export class Screen {
  private readonly frame = element("screen");
  private readonly grid = element("grid");
  /** Text is read from a field, so that AltGr, Option, dead keys and input methods work. */
  private readonly keys = element<HTMLTextAreaElement>("keys");
  private cell = { width: 1, height: 1 };
  private size = "";
  private isProjected = false;
  private dragged?: string;
  private scrolled = 0;

  constructor(private readonly send: (order: Order) => void) {
    new ResizeObserver(() => this.fit()).observe(this.frame);
    this.fit();
    this.listenToKeys();
    this.listenToMouse();
  }

  focus(): void {
    this.keys.focus({ preventScroll: true });
  }

  show(height: number, rows: [number, Run[]][]): void {
    const lines = this.grid.children;
    while (lines.length > height) lines[height].remove();
    while (lines.length < height) this.grid.append(document.createElement("div"));
    for (const [row, runs] of rows) lines[row].replaceChildren(...runs.map(span));
  }

  project(isProjected: boolean): void {
    if (isProjected === this.isProjected) return;
    this.isProjected = isProjected;
    this.fit();
  }

  private measure(font: number): { width: number; height: number } {
    this.frame.style.fontSize = `${font}px`;
    this.frame.style.setProperty("--row", `${Math.floor(font * 1.2)}px`);
    const { width, height } = element("ruler").getBoundingClientRect();
    return { width: width / COLUMNS, height };
  }

  private fit(): void {
    const { clientWidth: width, clientHeight: height } = this.grid;
    const usual = this.measure(USUAL_FONT);
    const scale = Math.min(width / (COLUMNS * usual.width), height / (ROWS * usual.height));
    const font = Math.floor(USUAL_FONT * (this.isProjected ? scale : Math.min(scale, 1)));
    this.cell = this.measure(Math.max(font, SMALLEST_FONT));
    const columns = Math.floor(width / this.cell.width);
    const rows = Math.floor(height / this.cell.height);
    if (this.size !== `${columns}x${rows}`) this.send({ kind: "resize", columns, rows });
    this.size = `${columns}x${rows}`;
  }

  private listenToKeys(): void {
    const typed = (): void => {
      for (const key of this.keys.value) this.send({ kind: "key", key });
      this.keys.value = "";
    };
    this.keys.addEventListener("input", event => (event as InputEvent).isComposing || typed());
    this.keys.addEventListener("compositionend", typed);
    this.keys.addEventListener("paste", event => {
      event.preventDefault();
      this.send({ kind: "paste", text: event.clipboardData?.getData("text") ?? "" });
    });
    this.keys.addEventListener("keydown", event => {
      const { key, ctrlKey: control, altKey: alt, shiftKey: shift } = event;
      const isChord = control && !alt && !shift && key.length === 1 && !BROWSER_CHORDS.test(key);
      const isNamed = NAMED.test(key) && (!alt || key === "Enter");
      if (event.isComposing || event.metaKey || !(isChord || isNamed)) return;
      event.preventDefault();
      this.send({ kind: "key", key, control, alt, shift });
    });
  }

  private listenToMouse(): void {
    const place = (event: MouseEvent): { column: number; row: number } => {
      const { left, top } = this.grid.getBoundingClientRect();
      const column = Math.floor((event.clientX - left) / this.cell.width);
      const row = Math.floor((event.clientY - top) / this.cell.height);
      return { column: Math.max(column, 0), row: Math.max(row, 0) };
    };
    const point = (gesture: Gesture, event: MouseEvent): void => {
      this.send({ kind: "pointer", gesture, ...place(event) });
    };
    this.frame.addEventListener("mousedown", event => {
      // As in a terminal, Shift selects text.
      if (event.button !== 0 || event.shiftKey) return;
      event.preventDefault();
      this.focus();
      this.dragged = JSON.stringify(place(event));
      point("click", event);
    });
    addEventListener("mousemove", event => {
      if (event.buttons !== 1) this.dragged = undefined;
      if (this.dragged === undefined || this.dragged === JSON.stringify(place(event))) return;
      this.dragged = JSON.stringify(place(event));
      point("drag", event);
    });
    const wheel = (event: WheelEvent): void => {
      if (event.ctrlKey) return;
      event.preventDefault();
      // A touchpad sends many small movements.
      this.scrolled += event.deltaMode === event.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * PIXELS_PER_NOTCH;
      if (Math.abs(this.scrolled) < PIXELS_PER_NOTCH) return;
      point(this.scrolled > 0 ? "wheel-down" : "wheel-up", event);
      this.scrolled = 0;
    };
    this.frame.addEventListener("wheel", wheel, { passive: false });
  }
}
