// Sharing, downloading and checking.

import { element } from "./dom";
import type { Order } from "./protocol";

const answer = element<HTMLTextAreaElement>("answer");
const isStates = element<HTMLInputElement>("is-states");

/** Whether a verdict is awaited, and neither the answer nor the program has changed since it was asked for. */
let isVerdictWanted = false;

function open(id: string): void {
  const dialog = element<HTMLDialogElement>(id);
  if (!dialog.open) dialog.showModal();
}

export function listenToDialogs(send: (order: Order) => void): void {
  element("share").onclick = (): void => send({ kind: "share" });
  element("download").onclick = element("safe-copy").onclick = (): void => open("downloads");
  element("checking").addEventListener("input", forgetVerdict);
  element("check").onclick = (): void => open("checking");
  element("judge").onclick = (): void => {
    isVerdictWanted = true;
    showVerdict("", "Checking…");
    send({ kind: "check", answer: answer.value, states: isStates.checked });
  };
  for (const button of document.querySelectorAll<HTMLElement>("[data-format]")) {
    const format = button.dataset.format ?? "";
    button.onclick = (): void =>
      send({ kind: "export", format, bookmarks: element<HTMLInputElement>("only-bookmarks").checked });
  }
  for (const button of document.querySelectorAll<HTMLElement>("[data-copy]")) {
    button.onclick = (): void => {
      const field = element<HTMLInputElement>(button.dataset.copy ?? "");
      field.select();
      const said = (text: string) => (): string => (element("copied").textContent = text);
      // There is no clipboard on a page without HTTPS, and a frame may be refused it.
      const copying = navigator.clipboard?.writeText(field.value) ?? Promise.reject(new Error("no clipboard"));
      copying.then(said("Copied."), said("It is selected: copy it with the keyboard."));
    };
  }
}

export function showLink(fragment: string): void {
  const address = new URL(location.href);
  address.hash = fragment;
  const frame = document.createElement("iframe");
  Object.entries({ src: address.href, width: "960", height: "600", title: "ozstep" }).forEach(([name, value]) =>
    frame.setAttribute(name, value),
  );
  element<HTMLInputElement>("link").value = address.href;
  element<HTMLInputElement>("embedding").value = frame.outerHTML;
  element("copied").textContent = "";
  open("sharing");
}

export function showAnswer(text: string): void {
  const isTaken = answer.value.trim() !== "" && answer.value !== text;
  if (isTaken && !confirm("Replace the answer that you have typed with this file?")) return;
  answer.value = text;
  answer.dispatchEvent(new Event("input"));
  isStates.checked = true;
  forgetVerdict();
  open("checking");
}

/** A verdict is only about the answer and the program that it was given for. */
export function forgetVerdict(): void {
  showVerdict("", "");
  isVerdictWanted = false;
}

export function showVerdict(verdict: string, text: string): void {
  if (!isVerdictWanted) return;
  const shown = element("verdict");
  shown.dataset.verdict = verdict;
  shown.textContent = text;
}
