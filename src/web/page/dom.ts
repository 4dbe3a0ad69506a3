export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page lacks #${id}`);
  return found as T;
}

export function make(tag: string, className: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** What each element was last filled from. */
const sources = new WeakMap<Element, string>();

/** Fills an element, unless it shows this data already. So a selection, the focus and a live region are left alone. */
export function fill<T>(target: Element, data: T, children: (data: T) => (string | Node)[]): boolean {
  const source = JSON.stringify(data);
  if (sources.get(target) === source) return false;
  sources.set(target, source);
  target.replaceChildren(...children(data));
  return true;
}

/** Shows a message under the bar until it is dismissed. An empty one clears it. */
export function showError(text: string): void {
  element("complaint-text").textContent = text;
  element("complaint").hidden = text === "";
}

export function showCannotStart(why: string): void {
  showError(`ozstep cannot start in this browser: ${why}. Your programs are still kept.`);
  element("retry").hidden = false;
  element("retry").onclick = (): void => location.reload();
}

export function download(name: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
