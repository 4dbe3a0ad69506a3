// The tabs, the slider, the buttons, and the sentences that say what a step did.

import { element, fill, make } from "./dom";
import type { Button, Order, Pressable, RunState, Screen, Sentence } from "./protocol";

const TAB_KEYS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

function sentence({ label, text, is_notice }: Sentence): HTMLElement {
  return make("p", "", make("b", "", `${label} `), make("span", is_notice ? "notice" : "", text));
}

function positionOf({ step, last, goes_on }: RunState): string {
  return `step ${step} of ${last}${goes_on ? "+" : ""}`;
}

export class Controls {
  private readonly slider = element<HTMLInputElement>("slider");
  private readonly tabs = [...element("tabs").querySelectorAll("button")];
  private run: RunState | null = null;
  /** Whether the slider has been moved, and the worker has not yet answered. */
  private isSliding = false;
  /** Where it has been moved since. Only the latest place is sent, so a long drag builds no queue. */
  private wanted?: number;

  /** `clicked` is called after a click with a mouse or a finger, so that the keys go to the steps again. */
  constructor(
    private readonly send: (order: Order) => void,
    private readonly clicked: () => void,
  ) {
    for (const button of document.querySelectorAll<HTMLElement>("[data-press]")) {
      button.onclick = this.sending({ kind: "press", control: button.dataset.press as Pressable });
    }
    this.slider.oninput = (): void => {
      this.wanted = Number(this.slider.value);
      if (!this.isSliding) this.settle();
    };
    element("tabs").onkeydown = (event): void => {
      if (!(event.key in TAB_KEYS)) return;
      event.preventDefault();
      const next = this.tabs.at((this.tabs.indexOf(event.target as HTMLButtonElement) + TAB_KEYS[event.key]) % this.tabs.length);
      next?.focus();
      next?.click();
    };
  }

  show({ run, buttons }: Pick<Screen, "run" | "buttons">): void {
    this.run = run;
    const isDisabled = run === null || run.is_held;
    for (const control of document.querySelectorAll<HTMLButtonElement>("[data-press], #slider")) control.disabled = isDisabled;
    for (const [at, tab] of this.tabs.entries()) {
      const isSelected = tab.dataset.press === run?.view;
      tab.setAttribute("aria-selected", String(isSelected));
      tab.tabIndex = isSelected || (at === 0 && !run?.view) ? 0 : -1;
    }
    element("play").textContent = run?.is_playing ? "Pause" : "Play";
    this.showButtons(buttons);
    this.showWords(run);
    this.slider.max = String(run?.last ?? 0);
    if (!this.isSliding) this.showStep();
    const marks = run && { last: run.last, bookmarks: run.bookmarks, waits: run.waits, raises: run.raises };
    fill(element("marks"), marks, all => (all ? this.marks(all) : []));
  }

  /** The worker has answered every order. */
  settle(): void {
    const { wanted } = this;
    this.wanted = undefined;
    this.isSliding = wanted !== undefined;
    if (wanted === undefined) this.showStep();
    else this.send({ kind: "go-to", step: wanted });
  }

  private sending(order: Order): (event: MouseEvent) => void {
    return ({ detail: clicks }) => {
      this.send(order);
      if (clicks > 0) this.clicked();
    };
  }

  private showStep(): void {
    this.slider.value = String(this.run?.step ?? 0);
    this.slider.setAttribute("aria-valuetext", this.run ? positionOf(this.run) : "no steps");
  }

  private showWords(run: RunState | null): void {
    element("position").textContent = run ? positionOf(run) : "";
    const sentences = element("sentences");
    // A screen reader could not keep up with automatic play.
    sentences.setAttribute("aria-live", run?.is_playing ? "off" : "polite");
    fill(sentences, [run?.step, run?.remarks ?? [], run?.sentences ?? []] as const, ([step, remarks, all]) => [
      make("span", "unseen", step === undefined ? "The program does not run." : `Step ${step}. `),
      ...remarks.map(remark => make("span", "remark", `${remark} `)),
      ...all.map(sentence),
    ]);
    fill(element("message"), run?.message ?? "", text => (text ? [text] : []));
  }

  /** The button that has the focus keeps it, if it is still offered. */
  private showButtons(buttons: Button[]): void {
    const holder = element("buttons");
    const focused = holder.contains(document.activeElement) ? document.activeElement?.getAttribute("aria-keyshortcuts") : undefined;
    const button = ({ label, key, key_name, is_urgent }: Button): HTMLElement => {
      const shortcut = make("kbd", key_name.length > 1 ? "long" : "", key_name);
      const made = make("button", is_urgent ? "urgent" : "", label, shortcut);
      shortcut.setAttribute("aria-hidden", "true");
      made.setAttribute("aria-keyshortcuts", `${key.control ? "Control+" : ""}${key.key}`);
      made.onclick = this.sending({ kind: "key", ...key });
      return made;
    };
    if (!fill(holder, buttons, all => all.map(button)) || !focused) return;
    const same = [...holder.querySelectorAll("button")].find(it => it.getAttribute("aria-keyshortcuts") === focused);
    if (same) same.focus();
    else this.clicked();
  }

  private marks({ last, bookmarks, waits, raises }: Pick<RunState, "last" | "bookmarks" | "waits" | "raises">): HTMLElement[] {
    const at = (mark: HTMLElement, share: number): HTMLElement => {
      mark.style.left = `${100 * share}%`;
      return mark;
    };
    const bookmark = ([step, note]: [number, string]): HTMLElement => {
      const button = make("button", "");
      button.title = `Bookmark at step ${step}${note && ": "}${note}`;
      button.setAttribute("aria-label", button.title);
      button.onclick = this.sending({ kind: "go-to", step });
      return at(button, step / Math.max(last, 1));
    };
    const tick = (kind: string) => (share: number): HTMLElement => at(make("span", kind), share);
    return [...waits.map(tick("wait")), ...raises.map(tick("raise")), ...bookmarks.map(bookmark)];
  }
}
