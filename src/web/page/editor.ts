// The code editor, with a tab for each file of the program. It is the source pane.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, placeholder, type ViewUpdate } from "@codemirror/view";
import { annotate, annotated, offsetOf } from "./annotations";
import { element, make } from "./dom";
import { isLis, languageOf } from "./languages";
import type { Line, Mark, SavedFile, SourceMarks } from "./protocol";

/** Emacs saves Oz files with tabs that are this wide, and indents by the other. */
const TAB_WIDTH = 8;
const INDENT = "   ";
const NO_RUN: SourceMarks = { spans: [], breakpoints: [], selected: null };

export interface Listener {
  /** `isReplaced` says that nothing is left of the old text. */
  changed(isReplaced: boolean): void;
  /** The user has pressed Escape, with the caret in this line. */
  left(line: Line): void;
  breakpoint(line: Line): void;
}

export class Editor {
  private readonly view = new EditorView({ parent: element("code") });
  /** The tab that is shown has its current state in `view`, not here. */
  private tabs: { name: string; state: EditorState }[] = [];
  private shown = 0;
  private messages: Mark[] = [];
  private run = NO_RUN;

  constructor(private readonly listener: Listener) {}

  get files(): SavedFile[] {
    const text = (at: number): string => (at === this.shown ? this.view : this.tabs[at]).state.doc.toString();
    return this.tabs.map(({ name }, at) => ({ name, text: text(at) }));
  }

  open(files: SavedFile[], shown: number): void {
    this.tabs = files.map(({ name, text }) => ({ name, state: this.stateOf(name, text) }));
    this.messages = [];
    this.run = NO_RUN;
    element("options").hidden = isLis(files[shown].name);
    this.show(shown);
  }

  /** Renames the file that is shown, within its language. */
  rename(name: string): void {
    this.tabs[this.shown].name = name;
    element("files").children[this.shown].textContent = name;
  }

  showMessages(messages: Mark[]): void {
    this.messages = messages;
    const { doc } = this.view.state;
    const own = messages.filter(mark => mark.file === this.tabs[this.shown]?.name && mark.line <= doc.lines);
    const inside = own.map(({ line, from, to, ...rest }) => ({ ...rest, from: offsetOf(doc, line, from), to: offsetOf(doc, line, to) }));
    this.view.dispatch(setDiagnostics(this.view.state, inside));
    for (const tab of element("files").children) {
      tab.classList.toggle("faulty", messages.some(mark => mark.file === tab.textContent && mark.severity === "error"));
    }
  }

  /** Without a run, only the breakpoints stay. */
  showRun(marks: SourceMarks = { ...NO_RUN, breakpoints: this.run.breakpoints }): void {
    if (this.tabs.length === 0 || JSON.stringify(marks) === JSON.stringify(this.run)) return;
    const [before, place] = [placeOf(this.run), placeOf(marks)];
    this.run = marks;
    // The editor follows the run, unless the user is typing in it.
    const follows = place && JSON.stringify(place) !== JSON.stringify(before) && !this.view.hasFocus;
    if (follows) this.switchTo(place.file);
    const { state } = this.view;
    const scroll = follows ? [EditorView.scrollIntoView(offsetOf(state.doc, place.line), { yMargin: 40 })] : [];
    this.view.dispatch({ effects: [annotate(state, this.tabs[this.shown].name, marks), ...scroll] });
  }

  goTo(file: string, line: number): void {
    this.switchTo(file);
    this.view.dispatch({ selection: { anchor: offsetOf(this.view.state.doc, line) }, scrollIntoView: true });
    this.view.focus();
  }

  private switchTo(file: string): void {
    const at = this.tabs.findIndex(({ name }) => name === file);
    if (at < 0 || at === this.shown) return;
    this.tabs[this.shown].state = this.view.state;
    this.show(at);
  }

  private show(shown: number): void {
    this.shown = shown;
    this.view.setState(this.tabs[shown].state);
    const button = ({ name }: { name: string }, at: number): HTMLElement => {
      const made = make("button", "", name);
      made.setAttribute("aria-pressed", String(at === shown));
      made.onclick = (): void => {
        this.switchTo(this.tabs[at].name);
        (element("files").children[at] as HTMLElement).focus();
      };
      return made;
    };
    element("files").replaceChildren(...this.tabs.map(button));
    this.showMessages(this.messages);
    this.view.dispatch({ effects: annotate(this.view.state, this.tabs[shown].name, this.run) });
  }

  private stateOf(name: string, doc: string): EditorState {
    const lineAt = (line: number): Line => ({ file: this.tabs[this.shown].name, line });
    const leave = ({ state }: EditorView): boolean => {
      this.listener.left(lineAt(state.doc.lineAt(state.selection.main.head).number));
      return true;
    };
    return EditorState.create({
      doc,
      extensions: [
        annotated(line => this.listener.breakpoint(lineAt(line))),
        languageOf(name),
        history(),
        indentUnit.of(INDENT),
        EditorState.tabSize.of(TAB_WIDTH),
        placeholder("Type or paste a program here. It runs as you type."),
        keymap.of([{ key: "Escape", run: leave }, ...defaultKeymap, ...historyKeymap, indentWithTab]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The program", "aria-describedby": "editor-hint", tabindex: "0" }),
        // A file that is dropped is opened, not inserted.
        EditorView.domEventHandlers({ drop: event => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of(update => update.docChanged && this.listener.changed(replacesAll(update))),
      ],
    });
  }
}

/** The line to keep in view. */
function placeOf({ selected, spans }: SourceMarks): Line | undefined {
  const running = spans.find(({ role }) => role === "running");
  return selected ?? (running && { file: running.file, line: running.from[0] });
}

function replacesAll({ changes }: ViewUpdate): boolean {
  let kept = 0;
  changes.iterGaps((_before, _after, length) => (kept += length));
  return kept === 0;
}
