// The user's own programs, in the browser's storage. Each has its own key, so nothing overwrites another.

import { showError } from "./dom";
import type { SavedFile } from "./protocol";

const PREFIX = "ozstep.draft.";
const CURRENT = "ozstep.current";

/** Browsers keep these fields by name: a new one must be optional. */
export interface Draft {
  title: string;
  files: SavedFile[];
  fed: number;
  /** The session as a link has it, from the last time that the program ran. */
  fragment?: string;
  /** What was typed to be checked. */
  answer?: string;
}

/** A browser may refuse its storage, as it can in a frame or a private window. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function load(key: string): Draft | undefined {
  return attempt(() => {
    const draft = JSON.parse(localStorage.getItem(key) ?? "") as Draft;
    const isText = (file: SavedFile): boolean => typeof file.name === "string" && typeof file.text === "string";
    return draft.files.every(isText) && draft.files[draft.fed - 1] ? draft : undefined;
  });
}

/** The keys of all drafts, oldest first. */
export function keys(): string[] {
  return (attempt(() => Object.keys(localStorage)) ?? []).filter(key => key.startsWith(PREFIX)).sort();
}

export function newKey(): string {
  return `${PREFIX}${Date.now()}.${Math.random().toString(36).slice(2)}`;
}

export function freeTitle(wanted: string): string {
  const taken = new Set(keys().map(key => load(key)?.title));
  let title = wanted;
  for (let number = 2; taken.has(title); number++) title = `${wanted} (${number})`;
  return title;
}

export function store(key: string, draft: Draft): boolean {
  try {
    localStorage.setItem(key, JSON.stringify(draft));
    return true;
  } catch {
    showError("This browser cannot keep your program: its storage is full or turned off. Download it before you leave.");
    return false;
  }
}

/** Safari deletes a site's storage after seven days without a visit, unless it is asked not to. It may still refuse. */
export function askToKeep(): void {
  attempt(() => navigator.storage.persist().catch(() => false));
}

export function forget(key: string): void {
  attempt(() => localStorage.removeItem(key));
}

/** The draft or example that this tab had, or else the last draft that any had. */
export function current(): string | undefined {
  const noted = attempt(() => [sessionStorage.getItem(CURRENT), localStorage.getItem(CURRENT)]) ?? [];
  const exists = (key: string | null): key is string => key !== null && (!key.startsWith(PREFIX) || load(key) !== undefined);
  return [...noted, ...keys().reverse()].find(exists);
}

export function makeCurrent(key: string): void {
  attempt(() => sessionStorage.setItem(CURRENT, key));
  if (key.startsWith(PREFIX)) attempt(() => localStorage.setItem(CURRENT, key));
}
