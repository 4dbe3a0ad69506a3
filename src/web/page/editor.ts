// The code editor, with a tab for each file of the program.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { element } from "./dom";
import type { Mark, SavedFile } from "./protocol";

export class Editor {
  private readonly view = new EditorView({ parent: element("code") });
  /** The tab that is shown has its current state in `view`, not here. */
  private tabs: { name: string; state: EditorState }[] = [];
  private shown = 0;
  private marks: Mark[] = [];

  constructor(
    private readonly changed: () => void,
    private readonly left: () => void,
  ) {}

  get files(): SavedFile[] {
    const text = (at: number): string => (at === this.shown ? this.view : this.tabs[at]).state.doc.toString();
    return this.tabs.map(({ name }, at) => ({ name, text: text(at) }));
  }

  open(files: SavedFile[], shown: number): void {
    this.tabs = files.map(({ name, text }) => ({ name, state: this.stateOf(text) }));
    this.marks = [];
    this.show(shown);
  }

  mark(marks: Mark[]): void {
    this.marks = marks;
    const { doc } = this.view.state;
    const own = marks.filter(mark => mark.file === this.tabs[this.shown]?.name && mark.line <= doc.lines);
    const inside = own.map(({ line, from, to, severity, message }) => {
      const at = (column: number): number => Math.min(doc.line(line).from + column, doc.line(line).to);
      return { from: at(from), to: at(to), severity, message };
    });
    this.view.dispatch(setDiagnostics(this.view.state, inside));
    for (const tab of element("tabs").children) {
      tab.classList.toggle("faulty", marks.some(mark => mark.file === tab.textContent && mark.severity === "error"));
    }
  }

  goTo(file: string, line: number): void {
    const at = this.tabs.findIndex(({ name }) => name === file);
    if (at >= 0) this.switchTo(at);
    const { doc } = this.view.state;
    const anchor = doc.line(Math.min(Math.max(line, 1), doc.lines)).from;
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.view.focus();
  }

  private switchTo(at: number): void {
    this.tabs[this.shown].state = this.view.state;
    this.show(at);
  }

  private show(shown: number): void {
    this.shown = shown;
    this.view.setState(this.tabs[shown].state);
    const button = ({ name }: { name: string }, at: number): HTMLElement => {
      const made = document.createElement("button");
      made.textContent = name;
      made.ariaPressed = String(at === shown);
      made.onclick = (): void => this.switchTo(at);
      return made;
    };
    element("tabs").replaceChildren(...this.tabs.map(button));
    this.mark(this.marks);
  }

  private stateOf(doc: string): EditorState {
    const leave = (): boolean => {
      this.left();
      return true;
    };
    return EditorState.create({
      doc,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        indentUnit.of("   "),
        placeholder("Type a program here."),
        keymap.of([{ key: "Escape", run: leave }, ...defaultKeymap, ...historyKeymap, indentWithTab]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The program" }),
        // A file that is dropped is opened, not inserted.
        EditorView.domEventHandlers({ drop: event => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of(update => update.docChanged && this.changed()),
      ],
    });
  }
}
