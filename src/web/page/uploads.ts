// Reads the files that the user chooses, or drops on the page.

import { element, showError } from "./dom";
import type { Uploaded } from "./protocol";

/** A byte more than the largest file that can be opened. */
const TOO_MANY_BYTES = (64 << 20) + 1;

function read(file: File): Promise<Uploaded> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = (): void => resolve({ name: file.name, base64: String(reader.result).split(",")[1] ?? "" });
    reader.onerror = (): void => reject(new Error(`${file.name} cannot be read. Is it a folder?`));
    reader.readAsDataURL(file.slice(0, TOO_MANY_BYTES));
  });
}

export function listenToFiles(mayOpen: () => boolean, opened: (files: Uploaded[]) => void): void {
  const chooser = element<HTMLInputElement>("chooser");
  const open = (files: FileList | null | undefined): void => {
    if (files?.length && mayOpen()) Promise.all([...files].map(read)).then(opened, (error: Error) => showError(error.message));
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
