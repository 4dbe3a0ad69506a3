// Connects the parts of the page. What a program means, and what the screen shows, is up to the Rust code.

import worker from "ozstep-worker";
import { Workspace } from "./workspace";
import { listenToDialogs, showAnswer, showLink, showVerdict } from "./dialogs";
import { showError, download, element } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import type { News, Order, Switches, Uploaded } from "./protocol";
import { Screen } from "./screen";

/** The pause after which the session is kept, in milliseconds. */
const KEEP_DELAY = 300;
/** The width below which the style sheet puts the editor over the screen. */
const NARROW = 760;
const SWITCHES = ["strict", "keep_going", "open"] as const;
/** A byte more than the largest file that can be opened. */
const TOO_MANY_BYTES = (64 << 20) + 1;

async function compile(): Promise<WebAssembly.Module> {
  const packed = atob(element("engine").textContent ?? "");
  const bytes = new Uint8Array(packed.length).map((_, at) => packed.charCodeAt(at));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

function read(file: File): Promise<Uploaded> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = (): void => resolve({ name: file.name, base64: String(reader.result).split(",")[1] ?? "" });
    reader.onerror = (): void => reject(new Error(`${file.name} cannot be read. Is it a folder?`));
    reader.readAsDataURL(file.slice(0, TOO_MANY_BYTES));
  });
}

function switchOf(name: keyof Switches): HTMLInputElement {
  return element(`switch-${name}`);
}

function showEditor(isShown: boolean): void {
  element("editor").hidden = !isShown;
  element("toggle").ariaPressed = String(isShown);
}

class Page {
  private readonly engine: Engine;
  private readonly screen: Screen;
  private readonly editor: Editor;
  private readonly workspace: Workspace;
  private keeping?: number;
  private isProjected = false;

  constructor(module: WebAssembly.Module, itself: string) {
    this.engine = new Engine(module, URL.createObjectURL(new Blob([worker], { type: "text/javascript" })), {
      receive: (news, isCurrent): void => this.receive(news, isCurrent),
      crashed: (why): void => this.crashed(why),
      busy: (isBusy): void => void (document.body.ariaBusy = String(isBusy)),
    });
    this.editor = new Editor(
      () => this.workspace.edited(),
      () => this.screen.focus(),
    );
    this.workspace = new Workspace(this.engine, this.editor, isBlank => (isBlank ? this.edit("", 1) : this.screen.focus()));
    this.screen = new Screen(order => (order.kind === "resize" ? this.engine.send(order) : this.send(order)));
    listenToDialogs(order => this.send(order));
    this.listenToBar(itself);
    this.listenToFiles();
    showEditor(window.top === window && !(location.hash && innerWidth < NARROW));
    this.workspace.start();
    // A frame must not take the keys from the slides around it.
    if (window.top === window) this.screen.focus();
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

  private edit(file: string, line: number): void {
    showEditor(true);
    this.editor.goTo(file, line);
  }

  private receive(news: News, isCurrent: boolean): void {
    switch (news.kind) {
      case "examples":
        return this.workspace.listExamples(news.examples);
      case "opened":
        return void (isCurrent && this.workspace.opened(news.files, news.fed));
      case "screen":
        document.documentElement.dataset.theme = news.theme;
        this.project(news.projector);
        return this.screen.show(news.height, news.rows);
      case "marks":
        return void (isCurrent && this.workspace.isSent && this.editor.mark(news.marks));
      case "kept":
        return void (isCurrent && this.workspace.kept(news.fragment, news.unsaved));
      case "link":
        return showLink(news.fragment);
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

  /** The projector's layout takes the whole window. */
  private project(isProjected: boolean): void {
    if (isProjected !== this.isProjected) showEditor(!isProjected && window.top === window);
    this.isProjected = isProjected;
    this.screen.project(isProjected);
  }

  private crashed(why: string): void {
    const text =
      "This is nested too deeply, or is too large, for a browser; the installed ozstep can go further. " +
      `What you typed is kept, and runs again when you change it. (${why})`;
    showError(text);
    this.screen.show(0, []);
    showVerdict("", element<HTMLDialogElement>("checking").open ? text : "");
  }

  private listenToBar(itself: string): void {
    for (const button of document.querySelectorAll<HTMLElement>("[data-key]")) {
      button.onclick = (): void => {
        this.send({ kind: "key", key: button.dataset.key ?? "" });
        this.screen.focus();
      };
    }
    for (const dialog of document.querySelectorAll("dialog")) dialog.onclose = (): void => this.screen.focus();
    element("toggle").onclick = (): void => showEditor(Boolean(element("editor").hidden));
    element("switches").onchange = (): void => {
      const [strict, keep_going, open] = SWITCHES.map(name => switchOf(name).checked);
      this.send({ kind: "switches", strict, keep_going, open });
    };
    element("dismiss").onclick = (): void => showError("");
    element("source").onclick = (): void => this.editor.files.forEach(({ name, text }) => download(name, text));
    element("itself").onclick = (): void => download("ozstep.html", itself);
  }

  private listenToFiles(): void {
    const chooser = element<HTMLInputElement>("chooser");
    const open = (files: FileList | null | undefined): void => {
      if (!files?.length || !this.workspace.mayLeave()) return;
      Promise.all([...files].map(read)).then(
        all => {
          this.workspace.open({ kind: "files", files: all });
          this.screen.focus();
        },
        (error: Error) => showError(error.message),
      );
    };
    element("open").onclick = (): void => chooser.click();
    chooser.onchange = (): void => {
      open(chooser.files);
      chooser.value = "";
    };
    addEventListener("dragover", event => event.dataTransfer?.types.includes("Files") && event.preventDefault());
    addEventListener("drop", event => {
      if (event.dataTransfer?.files.length) event.preventDefault();
      open(event.dataTransfer?.files);
    });
  }
}

// Nothing has been drawn yet, so this is the file as it was served.
const itself = `<!doctype html>\n${document.documentElement.outerHTML}`;
compile()
  .then(module => new Page(module, itself))
  .catch((error: unknown) => showError(`ozstep cannot start in this browser: ${String(error)}`));
