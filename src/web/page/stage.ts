// The place where the panes stand. It reports its size in characters, and the Rust code lays the panes out.

import { element, fill } from "./dom";
import { PartView } from "./part";
import type { Order, Part, Screen } from "./protocol";

/** A projector shows about this many characters. */
const PROJECTED = { columns: 82, rows: 19 };
const SMALLEST_FONT = 12;
const LINE_HEIGHT = 1.4;
/** The columns that each pane has beside its text, for a scroll bar. */
const SPARE = 2;

export class Stage {
  private readonly stage = element("stage");
  private readonly below = element("below");
  /** The views of the parts on the stage and under it, in order, by their keys. */
  private views = new Map<string, PartView>();
  private viewsBelow = new Map<string, PartView>();
  private size = { columns: 0, rows: 0, has_editor: true };
  private characterWidth = 1;
  private isProjected = false;
  /** The text that the keys scroll, if one is open. */
  prose?: HTMLElement;

  constructor(private readonly send: (order: Order) => void) {
    new ResizeObserver(() => this.fit()).observe(element("frame"));
  }

  focus(): void {
    (this.prose ?? this.stage).focus({ preventScroll: true });
  }

  show({ parts, below, projector, run }: Pick<Screen, "parts" | "below" | "projector" | "run">): void {
    const hadFocus = element("views").contains(document.activeElement);
    const wasProse = this.prose !== undefined;
    this.views = this.update(this.stage, this.views, parts);
    this.viewsBelow = this.update(this.below, this.viewsBelow, below);
    const views = [...this.views.values()];
    parts.forEach((part, at) => this.place(views[at].element, part));
    this.prose = parts[0]?.is_prose ? views[0].body : undefined;
    const hasOpened = this.prose && !wasProse && document.activeElement === this.stage;
    if (hasOpened || (hadFocus && !element("views").contains(document.activeElement))) this.focus();
    views.forEach(view => view.scroll(run?.step));
    const spoken = below.length > 0 ? this.below.textContent : views.map(view => view.selection).join(" ");
    fill(element("selection"), spoken ?? "", text => [text]);
    if (projector === this.isProjected) return;
    this.isProjected = projector;
    document.body.classList.toggle("projector", projector);
    this.fit();
  }

  /** Chooses the size of type, and reports the room if it has changed. */
  fit(): void {
    const { clientWidth: width, clientHeight: height } = element("frame");
    const { style } = element("views");
    style.removeProperty("--size");
    let font = parseFloat(getComputedStyle(this.stage).fontSize);
    const measure = (): number => element("ruler").getBoundingClientRect().width / 10;
    if (this.isProjected) {
      const fitting = Math.min((font * width) / (PROJECTED.columns * measure()), height / (PROJECTED.rows * LINE_HEIGHT));
      font = Math.max(Math.floor(fitting), SMALLEST_FONT);
      style.setProperty("--size", `${font}px`);
    }
    const row = Math.round(font * LINE_HEIGHT);
    const rows = Math.max(Math.floor(height / row), 1);
    this.characterWidth = measure();
    style.setProperty("--row", `${row}px`);
    // The pixels that are left over are shared among the rows of the layout.
    style.setProperty("--pitch", `${height / rows}px`);
    const size = { columns: Math.max(Math.floor(width / this.characterWidth) - SPARE, 1), rows, has_editor: !element("editor").hidden };
    style.setProperty("--columns", String(size.columns + SPARE));
    if (JSON.stringify(size) !== JSON.stringify(this.size)) this.send({ kind: "resize", ...size });
    this.size = size;
  }

  private place({ style }: HTMLElement, { area: [left, top, width, height] }: Part): void {
    style.left = `calc(100% * ${left} / var(--columns))`;
    style.width = `calc(100% * ${width + SPARE} / var(--columns))`;
    style.top = `calc(var(--pitch) * ${top})`;
    style.height = `calc(var(--pitch) * ${height})`;
  }

  /** A pane that stays keeps its element, and so its focus and its place of scrolling. */
  private update(holder: HTMLElement, old: Map<string, PartView>, parts: Part[]): Map<string, PartView> {
    const views = new Map<string, PartView>();
    for (const [at, part] of parts.entries()) {
      const key = views.has(part.key) ? `${part.key} ${at}` : part.key;
      const focused = (): void => {
        const position = holder === this.stage ? [...this.views.keys()].indexOf(key) : -1;
        if (position >= 0) this.send({ kind: "focus", part: position });
      };
      const view = old.get(key) ?? new PartView(part, this.send, focused, () => this.characterWidth);
      view.show(part);
      views.set(key, view);
    }
    old.forEach((view, key) => views.has(key) || view.element.remove());
    for (const [at, { element: own }] of [...views.values()].entries()) {
      if (holder.children[at] !== own) holder.insertBefore(own, holder.children[at] ?? null);
    }
    return views;
  }
}
