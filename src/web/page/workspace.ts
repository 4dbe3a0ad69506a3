// Tracks and stores the program that is open. An example or a link becomes a draft at its first change.

import { forgetVerdict } from "./dialogs";
import { showError, element } from "./dom";
import * as drafts from "./drafts";
import type { Editor } from "./editor";
import type { Engine } from "./engine";
import { isLis } from "./languages";
import type { Listed, Order, SavedFile } from "./protocol";

/** The pause in typing after which the program runs again, in milliseconds. */
const PAUSE = 250;
const FIRST_EXAMPLE = "max";
const BLANK: Record<string, string> = { "new:oz": "program.oz", "new:lis": "program.lis" };

export class Workspace {
  private readonly picker = element<HTMLSelectElement>("programs");
  private readonly answer = element<HTMLTextAreaElement>("answer");
  /** The draft's key in the storage. There is none until the program has been saved as a draft. */
  private key?: string;
  private draft?: drafts.Draft;
  private asked?: Order;
  private example?: string;
  private pause?: number;
  private isStored = true;

  constructor(
    private readonly engine: Engine,
    private readonly editor: Editor,
    chosen: (isBlank: boolean) => void,
  ) {
    this.picker.onchange = (): void => {
      const { value } = this.picker;
      if (!this.mayLeave()) return this.updatePicker();
      this.choose(value);
      chosen(value in BLANK);
    };
    this.answer.oninput = (): void => this.saveDraft();
    element("forget").onclick = (): void => this.forget();
    addEventListener("hashchange", () => this.mayLeave() && this.start());
    addEventListener("beforeunload", event => this.isStored || event.preventDefault());
    addEventListener("storage", ({ key }) => this.followOtherTab(key));
  }

  /** Whether the worker has the text that the editor has. */
  get isSent(): boolean {
    return this.pause === undefined;
  }

  start(): void {
    if (!this.followLink()) this.resume();
  }

  /** Asks first if the program could not be stored. */
  mayLeave(): boolean {
    if (!this.isStored && !confirm(`This browser could not keep ${this.draft?.title}. Leave it, and lose it?`)) return false;
    showError("");
    return true;
  }

  open(order: Order): void {
    if (this.engine.hasProgram) this.flush();
    this.asked = order;
    this.engine.run(order);
  }

  /** The worker has opened what was asked for. */
  opened(files: SavedFile[], fed: number): void {
    const { asked } = this;
    this.asked = undefined;
    this.example = asked?.kind === "example" ? asked.name : undefined;
    this.show(undefined, { title: files[fed - 1].name, files, fed });
    if (this.example) drafts.makeCurrent(`example:${this.example}`);
    if (asked?.kind === "files") this.saveDraft();
    if (asked?.kind !== "link") this.leaveLink();
  }

  /** Handles an error from the worker, after which the program that was asked for may not be open. */
  recover(): void {
    if (this.draft) this.updatePicker();
    else if (this.asked?.kind === "example") this.choose(`example:${FIRST_EXAMPLE}`);
    else this.resume();
  }

  edited(isReplaced: boolean): void {
    forgetVerdict();
    if (isReplaced && this.example && !this.key && this.draft) return this.replaceExample(this.draft);
    this.saveDraft();
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.flush(), PAUSE);
  }

  /** Sends what has been typed without waiting for the pause. A worker without a program gets the whole program. */
  flush(): void {
    if (!this.draft || (this.pause === undefined && this.engine.hasProgram)) return;
    if (this.isStored) showError("");
    clearTimeout(this.pause);
    this.pause = undefined;
    const { files, fed, fragment } = this.draft;
    this.engine.run({ kind: "edit", files }, { kind: "draft", files, fed, fragment });
  }

  kept(fragment: string, unsaved: boolean): void {
    if (!this.draft || this.draft.fragment === fragment) return;
    this.draft.fragment = fragment;
    if (unsaved || this.key) this.saveDraft();
  }

  listExamples(examples: Listed[]): void {
    const option = ({ name, summary }: Listed): HTMLElement =>
      Object.assign(new Option(name, `example:${name}`), { title: summary });
    element("examples").replaceChildren(...examples.map(option));
    this.updatePicker();
  }

  /** A text that replaces an example is a new program. It gets neither the example's name nor its step. */
  private replaceExample({ title }: drafts.Draft): void {
    const name = BLANK[isLis(title) ? "new:lis" : "new:oz"];
    clearTimeout(this.pause);
    this.pause = undefined;
    this.editor.rename(name);
    this.draft = { title: name, files: this.editor.files, fed: 1 };
    this.saveDraft();
    this.engine.run({ kind: "draft", files: this.draft.files, fed: 1 });
  }

  private followLink(): boolean {
    const fragment = location.hash.slice(1);
    if (fragment) this.open({ kind: "link", fragment });
    return fragment !== "";
  }

  /** A reload should now lead to what is on show. The browser's Back leads to the link again. */
  private leaveLink(): void {
    if (location.hash) history.pushState(null, "", location.href.split("#")[0]);
  }

  /** Two tabs on one draft share the text and the bookmarks, so that neither writes old ones back. Each keeps its step. */
  private followOtherTab(key: string | null): void {
    if (this.key === undefined || (key !== null && key !== this.key)) return this.updatePicker();
    const other = drafts.load(this.key);
    if (!other) {
      // The other tab has deleted the draft. It becomes a new draft here at the next change.
      this.key = undefined;
      return this.updatePicker();
    }
    const { files, fed, fragment, answer = "" } = other;
    const hasNewText = JSON.stringify(files) !== JSON.stringify(this.draft?.files);
    const hasNewSession = fragment !== this.draft?.fragment;
    if (answer !== this.answer.value) forgetVerdict();
    if (hasNewText) this.show(this.key, other);
    this.draft = other;
    this.answer.value = answer;
    if (hasNewText) this.engine.run({ kind: "edit", files }, { kind: "draft", files, fed, fragment });
    if (hasNewSession && fragment && this.engine.hasProgram) this.engine.send({ kind: "adopt", fragment });
  }

  private resume(): void {
    this.choose(drafts.current() ?? `example:${FIRST_EXAMPLE}`);
  }

  private choose(value: string): void {
    if (value.startsWith("example:")) return this.open({ kind: "example", name: value.slice("example:".length) });
    const blank = BLANK[value];
    const draft = blank ? { title: blank, files: [{ name: blank, text: "" }], fed: 1 } : drafts.load(value);
    if (!draft) return this.updatePicker();
    this.example = undefined;
    this.show(blank ? undefined : value, draft);
    this.leaveLink();
    this.open({ kind: "draft", files: draft.files, fed: draft.fed, fragment: draft.fragment });
  }

  private show(key: string | undefined, draft: drafts.Draft): void {
    clearTimeout(this.pause);
    this.key = key;
    this.draft = draft;
    this.pause = undefined;
    this.isStored = true;
    if (key) drafts.makeCurrent(key);
    this.editor.open(draft.files, draft.fed - 1);
    this.answer.value = draft.answer ?? "";
    forgetVerdict();
    this.updatePicker();
  }

  private saveDraft(): void {
    if (!this.draft) return;
    const isNew = this.key === undefined;
    this.key ??= drafts.newKey();
    const title = isNew ? drafts.freeTitle(this.draft.title) : this.draft.title;
    this.draft = { ...this.draft, title, files: this.editor.files, answer: this.answer.value };
    this.isStored = drafts.store(this.key, this.draft);
    if (!isNew) return;
    drafts.askToKeep();
    drafts.makeCurrent(this.key);
    this.leaveLink();
    this.updatePicker();
  }

  private forget(): void {
    if (!this.key || !confirm(`Delete ${this.draft?.title} from this browser?`)) return;
    drafts.forget(this.key);
    this.key = undefined;
    this.resume();
  }

  private updatePicker(): void {
    const own = drafts.keys().map(key => new Option(drafts.load(key)?.title ?? "(damaged)", key));
    element("drafts").replaceChildren(...own);
    element("drafts").hidden = own.length === 0;
    element("kept").hidden = this.key === undefined;
    this.picker.value = this.key ?? `example:${this.example}`;
    const visitor = element<HTMLOptionElement>("visitor");
    visitor.text = this.draft?.title ?? "";
    visitor.hidden = this.picker.selectedIndex > 0;
    visitor.selected = !visitor.hidden;
    document.title = this.draft ? `${this.draft.title} · ozstep` : "ozstep";
  }
}
