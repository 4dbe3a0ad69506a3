// One pane, or anything else that has a title and rows.

import { bringIntoView } from "../../export/html/diagram.js";
import { fill, make } from "./dom";
import { drawPicture, pointOfInterest } from "./pictures";
import type { Order, Part, Row, Run } from "./protocol";

/** The room before the first character of a row, in characters. */
const PADDING = 0.5;

/** A font leaves gaps between the rows of these, so the style sheet draws them. */
const BARS = [..."▁▂▃▄▅▆▇█"];

function span({ text, classes, cells }: Run): HTMLElement | string {
  if (cells === null) return classes ? make("span", classes, text) : text;
  const eighths = BARS.indexOf(text) + 1;
  const sign = eighths > 0 ? make("span", `${classes} sign bar`) : make("span", `${classes} sign`, text);
  if (eighths > 0) sign.style.setProperty("--fill", `${(100 * eighths) / BARS.length}%`);
  sign.style.width = `${cells}ch`;
  return sign;
}

export class PartView {
  private readonly heading = make("h2", "");
  private readonly earlier = make("button", "", "Rows above");
  private readonly later = make("button", "", "Rows below");
  private readonly head = make("div", "head", this.heading, this.earlier, this.later);
  private readonly rows = make("div", "");
  private readonly picture = make("div", "");
  /** The element that scrolls, and takes the focus. */
  readonly body = make("div", "body", this.rows, this.picture);
  readonly element = make("div", "part", this.head, this.body);
  /** What the pane was last scrolled for. */
  private scrolledFor = "";

  /** `focused` tells the Rust code that this part has the keys. */
  constructor(
    private part: Part,
    private readonly send: (order: Order) => void,
    private readonly focused: () => void,
    private readonly characterWidth: () => number,
  ) {
    this.body.tabIndex = 0;
    this.body.setAttribute("role", "group");
    // A click must be sent before the focus, since a pane that has the focus may show other rows.
    this.body.onfocus = (): void => void (this.body.matches(":focus-visible") && focused());
    this.element.onclick = (event): void => this.clicked(event);
  }

  /** The text of what the user has selected, for a screen reader. */
  get selection(): string {
    return this.rows.querySelector(".is-selected")?.textContent ?? this.picture.querySelector(".is-selected")?.textContent ?? "";
  }

  show(part: Part): void {
    this.part = part;
    this.element.classList.toggle("is-focused", part.is_focused);
    this.head.hidden = part.title === "";
    fill(this.heading, [part.title, part.aside] as const, ([title, aside]) => [title, make("span", "aside", ...aside.map(span))]);
    this.body.setAttribute("aria-label", part.title || "More");
    this.earlier.hidden = !part.has_earlier;
    this.later.hidden = !part.has_later;
    this.showRows(part.rows);
    fill(this.picture, part.picture, picture => (picture ? drawPicture(picture) : []));
  }

  /** Scrolls to the cursor if that, or the step, is new. Otherwise the user's own scrolling stays. */
  scroll(step: number | undefined): void {
    const { cursor, rows, picture } = this.part;
    const target = picture ? pointOfInterest(this.picture) : this.rows.children[cursor ?? -1];
    const reason = JSON.stringify([step, cursor, rows.length, target?.textContent]);
    if (reason === this.scrolledFor) return;
    this.scrolledFor = reason;
    if (target) bringIntoView(this.body, target);
  }

  private showRows(rows: Row[]): void {
    const lines = this.rows.children;
    while (lines.length > rows.length) lines[rows.length].remove();
    while (lines.length < rows.length) this.rows.append(make("div", "row"));
    for (const [at, { runs, is_selected, is_choice }] of rows.entries()) {
      lines[at].classList.toggle("is-selected", is_selected);
      lines[at].classList.toggle("is-choice", is_choice);
      fill(lines[at], runs, all => all.map(span));
    }
  }

  private clicked({ target, clientX }: MouseEvent): void {
    // The user is selecting text.
    if (!(target instanceof Element) || this.element.contains(selectedNode())) return;
    const { rows, left, picture, is_prose } = this.part;
    const item = target.closest<SVGElement>("[data-row], [data-step]")?.dataset;
    const line = target.closest(".row");
    if (target === this.earlier || target === this.later) {
      const half = Math.ceil(rows.length / 2);
      this.send({ kind: "scroll", column: left, row: rows[0]?.at ?? 0, by: target === this.later ? half : -half });
    } else if (item) {
      this.send(item.step ? { kind: "go-to", step: Number(item.step) } : { kind: "value", item: Number(item.row) });
    } else if (line && !picture && !is_prose) {
      const column = Math.max(Math.floor((clientX - line.getBoundingClientRect().left) / this.characterWidth() - PADDING), 0);
      this.send({ kind: "click", column: left + Math.min(column, this.part.area[2] - 1), row: rows[[...this.rows.children].indexOf(line)].at });
    } else {
      this.focused();
    }
  }
}

function selectedNode(): Node | null {
  const selection = getSelection();
  return selection?.isCollapsed === false ? selection.anchorNode : null;
}
