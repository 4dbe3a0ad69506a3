// What the editor shows of the run: the statement that is next, the breakpoints and the selected line.

import { countColumn, type EditorState, type Extension, RangeSet, StateEffect, StateField, type Text } from "@codemirror/state";
import { type BlockInfo, Decoration, type DecorationSet, EditorView, gutter, GutterMarker, lineNumbers } from "@codemirror/view";
import type { SourceMarks } from "./protocol";

/** A line that is wrapped goes on this many columns further in, but no further in than the second number. */
const HANG = 2;
const DEEPEST_HANG = 14;

interface Annotations {
  text: DecorationSet;
  signs: RangeSet<GutterMarker>;
}

class Sign extends GutterMarker {
  constructor(override readonly elementClass: string) {
    super();
  }
}

const [NEXT, STOP] = [new Sign("next"), new Sign("stop")];
const replace = StateEffect.define<Annotations>();

/** While the user types, the annotations move with the text until the run has caught up. */
const annotations = StateField.define<Annotations>({
  create: () => ({ text: Decoration.none, signs: RangeSet.empty }),
  update: ({ text, signs }, { changes, effects }) =>
    effects.find(effect => effect.is(replace))?.value ?? { text: text.map(changes), signs: signs.map(changes) },
  provide: field => EditorView.decorations.from(field, ({ text }) => text),
});

/** The offset of a column in a line that is counted from 1. A place outside the text gives the nearest one inside. */
export function offsetOf(doc: Text, line: number, column = 0): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  return Math.min(from + column, to);
}

export function annotate({ doc }: EditorState, file: string, marks: SourceMarks): StateEffect<Annotations> {
  const text = [];
  const signs = marks.breakpoints.filter(it => it.file === file).map(({ line }) => STOP.range(offsetOf(doc, line)));
  for (const { from, to, role } of marks.spans.filter(span => span.file === file)) {
    const start = offsetOf(doc, ...from);
    // As in the terminal, only the first line of a statement is filled in. Its other lines are shaded.
    const end = role === "running" ? Math.min(offsetOf(doc, ...to), doc.lineAt(start).to) : offsetOf(doc, ...to);
    if (start < end) text.push(Decoration.mark({ class: role }).range(start, end));
    if (role !== "running") continue;
    signs.push(NEXT.range(offsetOf(doc, from[0])));
    for (let line = from[0]; line <= Math.min(to[0], doc.lines); line++) {
      text.push(Decoration.line({ class: "running-line" }).range(offsetOf(doc, line)));
    }
  }
  if (marks.selected?.file === file) text.push(Decoration.line({ class: "selected-line" }).range(offsetOf(doc, marks.selected.line)));
  return replace.of({ text: Decoration.set(text, true), signs: RangeSet.of(signs, true) });
}

/** A tab stop is measured from the edge of the line's box, so the hang is a whole number of them in a line with tabs. */
function hangingIndents({ state, viewport }: EditorView): DecorationSet {
  const lines = [];
  for (let at = viewport.from; at <= viewport.to; at = state.doc.lineAt(at).to + 1) {
    const { from, text } = state.doc.lineAt(at);
    const indent = countColumn(text, state.tabSize, Math.max(text.search(/\S/), 0));
    const hang = text.includes("\t") ? state.tabSize * (indent < state.tabSize ? 1 : 2) : Math.min(indent + HANG, DEEPEST_HANG);
    lines.push(Decoration.line({ attributes: { style: `--hang: ${hang}ch` } }).range(from));
  }
  return Decoration.set(lines);
}

/** `clicked` gets the number of a line whose gutter was clicked. */
export function annotated(clicked: (line: number) => void): Extension {
  const domEventHandlers = {
    // The editor must not take the keys, or bring up a phone's keyboard.
    mousedown: (): boolean => true,
    click: ({ state }: EditorView, { from }: BlockInfo): boolean => {
      clicked(state.doc.lineAt(from).number);
      return true;
    },
  };
  return [
    annotations,
    lineNumbers({ domEventHandlers }),
    gutter({ class: "signs", markers: ({ state }) => state.field(annotations).signs, renderEmptyElements: true, domEventHandlers }),
    EditorView.decorations.of(hangingIndents),
  ];
}
