// The field in which the user answers a question, such as the note for a bookmark.
//
// The Rust code has the text too, since keys that are typed fast reach it before the field is there. The field takes
// that text only when no order is under way, so that it loses no key.

import { element } from "./dom";
import { isComposing, orderOf } from "./keys";
import type { Order, Question } from "./protocol";

const MOST_ROWS = 6;

export class QuestionField {
  private readonly field = element<HTMLTextAreaElement>("typed");
  private question: Question | null = null;
  /** After Enter, it is not yet known where the next keys belong, so they all go to the Rust code. */
  private isHandedOver = false;
  private isBeingComposed = false;

  /** `closed` is called if the field has the focus when it goes away. */
  constructor(
    private readonly send: (order: Order) => void,
    private readonly closed: () => void,
  ) {
    this.field.oninput = (): void => send({ kind: "typed", text: this.field.value });
    this.field.onkeydown = (event): void => this.pressed(event);
    this.field.addEventListener("compositionstart", () => (this.isBeingComposed = true));
    this.field.addEventListener("compositionend", () => (this.isBeingComposed = false));
  }

  show(question: Question | null): void {
    this.question = question;
  }

  /** The worker has answered every order. */
  settle(): void {
    const { question, field } = this;
    const holder = element("question");
    const opens = holder.hidden && question !== null;
    this.isHandedOver = false;
    if (!question && document.activeElement === field) this.closed();
    holder.hidden = question === null;
    if (!question) return;
    element("asked").textContent = question.label;
    field.placeholder = question.invitation;
    field.rows = Math.min(question.text.split("\n").length, MOST_ROWS);
    if (field.value !== question.text && !this.isBeingComposed) field.value = question.text;
    if (opens) field.focus();
  }

  private pressed(event: KeyboardEvent): void {
    const order: Order | undefined = this.completes(event) ? { kind: "key", key: "Tab" } : orderOf(event);
    if (!order || !(this.isHandedOver || this.isCommand(event))) return;
    event.preventDefault();
    this.isHandedOver = true;
    this.send(order);
  }

  /** Elsewhere than after a name, Tab leaves the field as usual. */
  private completes(event: KeyboardEvent): boolean {
    const { value, selectionStart } = this.field;
    const isAfterName = selectionStart === value.length && /[\w.]$/.test(value);
    return event.key === "Tab" && !event.shiftKey && !isComposing(event) && isAfterName && this.question?.is_code === true;
  }

  /** Whether a key does something else than to edit the text. */
  private isCommand({ key, shiftKey, ctrlKey, altKey }: KeyboardEvent): boolean {
    const { value, selectionStart } = this.field;
    switch (key) {
      case "Enter":
        return !(shiftKey && this.question?.is_code);
      case "ArrowUp":
        return !value.slice(0, selectionStart).includes("\n");
      case "ArrowDown":
        return !value.slice(selectionStart).includes("\n");
      default:
        return ["Escape", "Tab", "PageUp", "PageDown"].includes(key) || (ctrlKey && !altKey && key.length === 1);
    }
  }
}
