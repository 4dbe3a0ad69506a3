// Connects the parts of the page. What a program means, and what the screen shows, is up to the Rust code.

import worker from "ozstep-worker";
import { Controls } from "./controls";
import { forgetVerdict, listenToDialogs, showAnswer, showLink, showVerdict } from "./dialogs";
import { download, element, showCannotStart, showError } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { Handouts } from "./handouts";
import { listenToKeys } from "./keys";
import type { News, Order, RunState, Screen, Switches } from "./protocol";
import { QuestionField } from "./question";
import { Stage } from "./stage";
import { listenToFiles } from "./uploads";
import { Workspace } from "./workspace";

/** The pause after which the session is kept, in milliseconds. */
const KEEP_DELAY = 300;
const SWITCHES = ["strict", "keep_going", "open"] as const;
const IS_FRAMED = window.top !== window;

async function compile(): Promise<WebAssembly.Module> {
  const packed = atob(element("engine").textContent ?? "");
  const bytes = new Uint8Array(packed.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = packed.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

function switchOf(name: keyof Switches): HTMLInputElement {
  return element(`switch-${name}`);
}

class Page {
  private readonly engine: Engine;
  private readonly handouts: Handouts;
  private readonly stage: Stage;
  private readonly controls: Controls;
  private readonly question: QuestionField;
  private readonly editor: Editor;
  private readonly workspace: Workspace;
  private keeping?: number;
  private run: RunState | null = null;
  /** Whether the user wants the editor, and whether the view needs its room all the same. */
  private wantsEditor = !IS_FRAMED;
  private takesWindow = false;

  constructor(module: Promise<WebAssembly.Module>, itself: string) {
    const script = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));
    const send = (order: Order): void => this.send(order);
    const focus = (): void => this.stage.focus();
    this.engine = new Engine(module, script, {
      receive: (news, isCurrent): void => this.receive(news, isCurrent),
      crashed: (why): void => this.crashed(why),
      cannotStart: showCannotStart,
      busy: (isBusy): void => this.showBusy(isBusy),
    });
    this.handouts = new Handouts(module, script);
    this.stage = new Stage(order => (order.kind === "resize" ? this.engine.send(order) : send(order)));
    this.controls = new Controls(send, focus);
    this.question = new QuestionField(send, focus);
    this.editor = new Editor({
      changed: (isReplaced): void => this.workspace.edited(isReplaced),
      left: (line): void => {
        send({ kind: "select-line", ...line });
        focus();
      },
      breakpoint: (line): void => send({ kind: "breakpoint", ...line }),
    });
    this.workspace = new Workspace(this.engine, this.editor, isBlank => (isBlank ? this.edit("", 1) : focus()));
    listenToKeys(send, () => this.stage.prose);
    listenToDialogs(send);
    listenToFiles(
      () => this.workspace.mayLeave(),
      files => {
        this.workspace.open({ kind: "files", files });
        focus();
      },
    );
    this.listenToBar(itself);
    this.showEditor(this.wantsEditor);
    this.workspace.start();
    // A frame must not take the keys from the slides around it.
    if (!IS_FRAMED) focus();
  }

  private send(order: Order): void {
    this.workspace.flush();
    this.engine.send(order);
    clearTimeout(this.keeping);
    const keep = (): void => void (this.engine.hasProgram && this.engine.send({ kind: "keep" }));
    // Enter may have made a bookmark or a branch.
    if (order.kind === "key" && order.key === "Enter") keep();
    this.keeping = setTimeout(keep, KEEP_DELAY);
  }

  private showBusy(isBusy: boolean): void {
    document.body.classList.toggle("is-busy", isBusy);
    if (isBusy) return;
    this.question.settle();
    this.controls.settle();
  }

  private showEditor(isShown: boolean): void {
    element("editor").hidden = !isShown;
    document.body.classList.toggle("is-bare", !isShown && (IS_FRAMED || this.takesWindow));
    element("toggle").textContent = isShown ? "Hide editor" : "Show editor";
    this.stage.fit();
  }

  private edit(file: string, line: number): void {
    this.showEditor((this.wantsEditor = true));
    this.editor.goTo(file, line);
  }

  private receive(news: News, isCurrent: boolean): void {
    const hasEditorsText = isCurrent && this.workspace.isSent;
    switch (news.kind) {
      case "examples":
        return this.workspace.listExamples(news.examples);
      case "opened":
        return void (isCurrent && this.workspace.opened(news.files, news.fed));
      case "screen":
        if (hasEditorsText) this.editor.showRun(news.run?.source);
        return this.show(news);
      case "marks":
        return void (hasEditorsText && this.editor.showMessages(news.marks));
      case "kept":
        return void (isCurrent && this.workspace.kept(news.fragment, news.unsaved));
      case "link":
        return showLink(news.fragment);
      case "job":
        return this.handouts.make(news.job, this.run?.goes_on === false ? this.run.last : undefined);
      case "download":
        return download(news.name, news.text);
      case "answer":
        return showAnswer(news.text);
      case "verdict":
        return showVerdict(news.verdict, news.text);
      case "edit":
        return this.edit(news.file, news.line);
      case "switches":
        return SWITCHES.forEach(name => (switchOf(name).checked = news[name]));
      case "leave":
        return element(news.choose ? "programs" : "open").focus();
      case "complaint":
        showError(news.text);
        return this.workspace.recover();
    }
  }

  private show(screen: Screen): void {
    this.run = screen.run;
    document.documentElement.dataset.theme = screen.theme;
    this.question.show(screen.run?.question ?? null);
    this.controls.show(screen);
    // This comes last, since it makes the browser lay the page out.
    this.stage.show(screen);
    // A program with an error must not bring the editor back and forth while the user corrects it.
    if (!screen.run || screen.takes_window === this.takesWindow) return;
    this.takesWindow = screen.takes_window;
    this.showEditor(this.wantsEditor && !this.takesWindow);
  }

  private crashed(why: string): void {
    const text =
      "This program is too large for a browser, or nested too deeply. The installed ozstep can run larger programs. " +
      `Your text is kept, and it runs again when you change it. (${why})`;
    showError(text);
    this.show({ parts: [], below: [], buttons: [], theme: "system", projector: false, takes_window: false, run: null });
    showVerdict("", element<HTMLDialogElement>("checking").open ? text : "");
  }

  private listenToBar(itself: string): void {
    element("toggle").onclick = (): void => this.showEditor((this.wantsEditor = Boolean(element("editor").hidden)));
    element("options").onchange = (): void => {
      const [strict, keep_going, open] = SWITCHES.map(name => switchOf(name).checked);
      forgetVerdict();
      this.send({ kind: "switches", strict, keep_going, open });
    };
    element("dismiss").onclick = (): void => showError("");
    element("source").onclick = (): void => this.editor.files.forEach(({ name, text }) => download(name, text));
    element("itself").onclick = (): void => download("ozstep.html", itself);
    // After a dialog, Enter and the space bar are for the steps again, and not for the button that opened it.
    for (const dialog of document.querySelectorAll("dialog")) dialog.onclose = (): void => this.stage.focus();
  }
}

// Nothing has been drawn yet, so this is the file as it was served.
const itself = `<!doctype html>\n${document.documentElement.outerHTML}`;
try {
  new Page(compile(), itself);
} catch (error) {
  showCannotStart(String(error));
}
