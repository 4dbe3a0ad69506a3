// Which presses of keys are for the steps, and which are for the browser.

import type { Order } from "./protocol";

/** With Ctrl, only these letters are for the steps. */
const CHORDS = /^[dfgopsu]$/;
const NAMED = /^(Arrow\w+|Page(Up|Down)|Home|End|Enter|Escape|Backspace|Delete|F(1|5|10|11))$/;
const SCROLLING = /^(Arrow(Up|Down)|Page(Up|Down)|Home|End| )$/;
/** Where the user types, or chooses from a list. */
const FIELDS = "dialog, .cm-editor, select, textarea";
/** What Enter and the space bar press. */
const PRESSABLE = "button, summary, [type=checkbox]";
/** The code of a key that an input method has taken. Safari reports the Enter that ends a composition only by this. */
const INPUT_METHOD = 229;

export function isComposing(event: KeyboardEvent): boolean {
  return event.isComposing || event.keyCode === INPUT_METHOD;
}

/** The order for a key, unless the key is the browser's. */
export function orderOf(event: KeyboardEvent): Order | undefined {
  const { key, ctrlKey: control, altKey: alt, shiftKey: shift } = event;
  const isCharacter = [...key].length === 1;
  // Windows reports AltGr as Ctrl with Alt. Option and AltGr type other characters than letters and digits.
  const isTyped = isCharacter && (alt ? !/[a-z\d]/i.test(key) : !control);
  const isChord = control && !alt && !shift && CHORDS.test(key);
  const isNamed = NAMED.test(key) && (!alt || key === "Enter");
  const isOurs = !isComposing(event) && !event.metaKey && (isTyped || isChord || isNamed);
  return isOurs ? { kind: "key", key, control, alt, shift } : undefined;
}

/** `prose` gives the text that is open, if there is one. The browser scrolls that. */
export function listenToKeys(send: (order: Order) => void, prose: () => HTMLElement | undefined): void {
  const isIn = ({ target }: Event, selector: string): boolean => target instanceof Element && target.closest(selector) !== null;
  addEventListener("keydown", event => {
    // A zoomed pane has no other beside it, so the Rust code offers Tab. Escape ends that.
    const isZoomedTab = event.key === "Tab" && isIn(event, "#stage") && document.querySelector("[aria-keyshortcuts=Tab]") !== null;
    const order: Order | undefined = isZoomedTab ? { kind: "key", key: "Tab", shift: event.shiftKey } : orderOf(event);
    const presses = isIn(event, PRESSABLE) && (event.key === "Enter" || event.key === " ");
    if (!order || event.defaultPrevented || presses || isIn(event, FIELDS)) return;
    if (prose() && SCROLLING.test(event.key)) return prose()?.focus({ preventScroll: true });
    event.preventDefault();
    send(order);
  });
}
