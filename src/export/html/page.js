import { bringIntoView, drawDiagram } from "./diagram.js";

/**
 * @template T
 * @typedef {Array<[number, ?T]>} Versions Each with the index of the state from which it holds.
 */
/**
 * @typedef {string[]} Row Each text starts with the letter of its class.
 * @typedef {[number, number, number, number, number]} Place A file, and the line and column of both ends.
 * @typedef {[statement: number, environment: number, below: ?number, place: ?Place, call: ?number]} Frame
 * @typedef {{step: number, thread: number, done?: string, next?: string, note?: string, end?: [string, string],
 *   stores: number, calls: number, diagram: number, opened?: number, same?: boolean}} State
 * @typedef {{threads: Versions<[name: string, doing: string]>[], tops: Versions<number>[], frames: Frame[], environments: [string, number[]][],
 *   substituted: Versions<number>[], calls: Versions<number>[], values: Versions<number>[]}} Stacks
 */

/** @type {(id: string) => HTMLElement} */
const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
/**
 * A number that stands for a row, a list or a drawing is its index in the pool.
 * @type {{words: {stack: string, environment: ?string, output: string}, stores: string[], substituted: boolean,
 *   depth: number, files: {name: string, lines: Row[]}[], states: State[], stacks: Stacks,
 *   output: Versions<string>[], pool: any[]}}
 */
const data = JSON.parse(byId("data").textContent ?? "");
const { words, states, stacks, pool } = data;
const MOST_ROWS = 400;
/** The state on show, the thread and frame that the reader has picked in it, and how it is shown. */
const view = { index: 0, thread: 0, frame: 0, name: "machine", substituted: data.substituted, isOpened: false };

/**
 * The version of one thing in the state on show.
 * @template T
 * @param {Versions<T>} versions
 * @returns {{value: ?T, changed: boolean}}
 */
function current(versions) {
  let low = 0, high = versions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (versions[middle][0] <= view.index) low = middle + 1; else high = middle;
  }
  const [since, value] = versions[low - 1] ?? [-1, null];
  return { value, changed: since === view.index && since > 0 };
}

/**
 * The items of a list, which may take stretches of an earlier one.
 * @type {(id: ?number) => any[]}
 */
function list(id) {
  if (id === null) return [];
  /** @type {[?number, ...Array<number|[number, number]>]} */
  const [base, ...parts] = pool[id];
  const before = list(base);
  return parts.flatMap(part => (typeof part === "number" ? [pool[part]] : before.slice(part[0], part[0] + part[1])));
}

/** @type {(versions: Versions<number>) => Row} */
const currentRow = versions => pool[current(versions).value ?? -1] ?? [];

/** @type {(tag: string, kind: string, ...children: Array<string|Node>) => HTMLElement} */
function make(tag, kind, ...children) {
  const element = document.createElement(tag);
  element.className = kind;
  element.append(...children);
  return element;
}

/** @type {(row: Row) => HTMLElement[]} */
const spans = row => row.map(piece => make("span", piece[0], piece.slice(1)));

/** A change has a sign as well as a colour. @type {(row: Row) => HTMLElement} */
const signed = row => make("div", "row", ...spans([row.some(piece => piece[0] === "c") ? "c* " : "p  ", ...row]));

/** @type {(id: string, title: string, rows: HTMLElement[], used?: boolean) => void} */
function fill(id, title, rows, used = true) {
  const section = byId(id), [heading, body] = section.children;
  section.hidden = !used;
  heading.textContent = title;
  body.replaceChildren(...rows);
  const focus = rows.find(row => row.matches(".selected, .here")) ?? rows.findLast(row => row.querySelector(".c"))
    ?? (id === "calls" ? undefined : rows.at(-1));
  if (focus && (focus.offsetTop < body.scrollTop || focus.offsetTop + focus.offsetHeight > body.scrollTop + body.clientHeight)) {
    body.scrollTop = focus.offsetTop - body.clientHeight / 2;
  }
}

/** @type {(place?: ?Place) => void} */
function showSource(place) {
  const [index, firstLine, firstColumn, lastLine, lastColumn] = place ?? [0, -1, 0, -1, 0];
  const rows = data.files[index].lines.map((pieces, line) => {
    const number = make("span", "f", (line === firstLine ? "▶" : " ") + String(line + 1).padStart(3) + " ");
    const row = make("div", line === Math.max(firstLine, 0) ? "row here" : "row", number);
    const from = line < firstLine || line > lastLine ? Infinity : line === firstLine ? firstColumn : 0;
    const to = line === lastLine ? lastColumn : Infinity;
    let column = 0;
    for (const piece of pieces) {
      const text = piece.slice(1), [start, end] = [Math.max(from - column, 0), Math.max(to - column, 0)];
      row.append(make("span", piece[0], text.slice(0, start), make("span", "running", text.slice(start, end)), text.slice(Math.max(start, end))));
      column += text.length;
    }
    return row;
  });
  fill("source", `Source · ${data.files[index].name}`, rows);
}

/** @type {(thread: number) => ?number} */
const topOf = thread => current(stacks.tops[thread - 1] ?? []).value;

/** @type {() => void} */
function showThreads() {
  const all = stacks.threads.map((versions, key) => ({ thread: key + 1, ...current(versions) }));
  const wanted = all.filter(({ thread, value, changed }) => value && (changed || thread === view.thread || value[1] !== "ended"));
  fill("threads", "Threads", wanted.slice(0, MOST_ROWS).map(({ thread, value, changed }) => {
    const row = signed([`${changed ? "c" : "p"}${thread} ${value?.join(" ")}`]);
    row.classList.toggle("selected", thread === view.thread);
    if (topOf(thread) !== null) row.onclick = () => show(view.index, thread);
    return row;
  }), all.length > 1);
}

/** @type {(top: ?number) => Frame | undefined} the selected frame */
function showStack(top) {
  const ids = [], rows = [];
  let at = top;
  for (; at !== null && ids.length < data.depth; at = stacks.frames[at][2]) ids.push(at);
  const frames = ids.map(id => stacks.frames[id]), hasCalls = frames.some(frame => frame[4] !== null);
  for (const [position, [statement, environment, , , call]] of frames.entries()) {
    if (hasCalls && call !== frames[position - 1]?.[4]) {
      rows.push(make("div", "row", ...spans(call === null ? ["ftop level"] : currentRow(stacks.calls[call]))));
    }
    const text = view.substituted ? currentRow(stacks.substituted[ids[position]]) : pool[statement];
    const name = make("span", "f", view.substituted ? "" : stacks.environments[environment][0]);
    const row = make("div", position === view.frame ? "row frame selected" : "row frame", make("span", "", position === 0 ? "▶ " : "  ", ...spans(text)), name);
    row.onclick = () => show(view.index, view.thread, position);
    rows.push(row);
  }
  if (at !== null) rows.push(make("div", "row f", "  … more frames below"));
  fill("stack", words.stack + (stacks.threads.length > 1 ? ` · thread ${view.thread}` : ""), rows);
  return frames[view.frame];
}

/** @type {(frame?: Frame) => void} */
function showEnvironment(frame) {
  const [name, ids] = frame ? stacks.environments[frame[1]] : ["", []];
  /** @type {Array<[string, ?string, number, ?string]>} */
  const mappings = ids.map(id => pool[id]);
  const widest = Math.min(12, Math.max(...mappings.map(([identifier]) => identifier.length)));
  const rows = mappings.map(([identifier, variable, value, meaning]) => signed([
    (meaning === null ? "p" : "g") + identifier.padEnd(widest), "f → ", variable === null ? "p" : `p${variable}  `,
    ...currentRow(stacks.values[value]), meaning ? `f  ${meaning}` : "p",
  ]));
  fill("environment", `${words.environment} ${name}`, rows, words.environment !== null);
}

/** @type {(state: State) => void} */
function showData(state) {
  /** @type {Array<[string, number, number]>} */
  const stores = pool[state.stores];
  for (const [position, title] of data.stores.entries()) {
    const [, rows, unreachable] = stores.find(([symbol]) => title.endsWith(symbol)) ?? ["", null, 0];
    fill(`store${position}`, title + (unreachable > 0 ? ` · and ${unreachable} unreachable` : ""), list(rows).map(signed));
  }
  const lines = data.output.map(current).filter(({ value }) => value !== null).slice(-MOST_ROWS);
  fill("output", words.output, lines.map(({ value, changed }) => signed([(changed ? "c" : "p") + value])), data.output.length > 0);
  fill("calls", "Calls", list(state.calls).map(row => make("div", "row", ...spans(row))));
  const [width, height, items] = pool[(view.isOpened ? state.opened : undefined) ?? state.diagram];
  const svg = byId("diagram").querySelector("svg");
  if (!svg?.parentElement) return;
  drawDiagram(svg, [width, height], list(items));
  const changed = [...svg.querySelectorAll(".changed")].at(-1);
  if (changed) bringIntoView(svg.parentElement, changed);
}

const charts = [...byId("chart").querySelectorAll("figure")];

/** @type {(chart: HTMLElement) => SVGGElement[]} */
const rowsOf = chart => [...chart.querySelectorAll("g")].filter(group => group.dataset.step);

/** Shows the chart that has the state on show, and marks its row. @type {(step: number) => void} */
function showChart(step) {
  const own = charts.find(chart => Number(chart.dataset.last) >= view.index);
  for (const chart of charts) chart.hidden = chart !== own;
  const rows = own ? rowsOf(own) : [], now = rows.findLast(row => Number(row.dataset.step) <= step);
  for (const row of rows) {
    row.classList.toggle("now", row === now);
    row.classList.toggle("later", Number(row.dataset.step) > step);
  }
  if (view.name === "told") now?.scrollIntoView({ block: "nearest" });
}

/** Two branches can have a state with the same number; the later ones get `-2`, `-3`, … */
const links = (() => {
  /** @type {Map<number, number>} */
  const seen = new Map();
  return states.map(({ step }) => {
    const count = (seen.get(step) ?? 0) + 1;
    seen.set(step, count);
    return `#step-${step}` + (count > 1 ? `-${count}` : "");
  });
})();
const marks = states.flatMap((state, index) => (state.note === undefined ? [] : [index]));
/** The end of a link to each view. @type {Record<string, string>} */
const ENDINGS = { machine: "", values: "/values", told: "/threads" };

/** @type {(index: number, thread?: number, frame?: number) => void} */
function show(index, thread, frame = 0) {
  view.index = Math.min(Math.max(index, 0), states.length - 1);
  const state = states[view.index], link = links[view.index] + ENDINGS[view.name];
  [view.thread, view.frame] = [thread ?? state.thread, frame];
  document.body.className = view.name;
  for (const name of Object.keys(ENDINGS)) byId(name).classList.toggle("selected", name === view.name);
  byId("notation").classList.toggle("selected", view.substituted);
  byId("link").textContent = `step ${state.step} of ${states[states.length - 1].step}` + (state.end ? ` · ${state.end[0]}` : "");
  byId("link").setAttribute("href", link);
  slider.value = String(view.index);
  byId("done").textContent = state.done ?? "Nothing yet: this is the start state.";
  byId("next").textContent = state.end ? state.end[1].split("\n")[0] || "Nothing: the program has finished." : state.next ?? states[view.index + 1].done ?? "";
  byId("noted").hidden = !state.note;
  byId("note").textContent = state.note ?? "";
  byId("ending").textContent = state.end?.[1] ?? "";
  [...byId("bookmarks").children].forEach((button, position) => button.classList.toggle("selected", marks[position] === view.index));
  showThreads();
  const selected = showStack(topOf(view.thread));
  showSource(selected?.[3]);
  showEnvironment(selected);
  showData(state);
  showChart(state.step);
  if (location.hash !== link) location.replace(link);
}

/** Among the values, a step leads to the next state that looks different. @type {(by: number) => void} */
function step(by) {
  let index = view.index + by;
  while (view.name === "values" && states[index]?.same && states[index].note === undefined) index += by;
  show(index);
}

/** @type {(change: Partial<typeof view>) => void} */
function change(change) {
  Object.assign(view, change);
  show(view.index);
}

/** A step that the page leaves out leads to the next one that it has. @type {() => void} */
function followLink() {
  const name = Object.keys(ENDINGS).findLast(name => location.hash.endsWith(ENDINGS[name])) ?? "machine";
  const wanted = Number(/\d+/.exec(location.hash)?.[0] ?? 0), exact = links.indexOf(location.hash.replace(ENDINGS[name], ""));
  const near = states.findIndex(state => state.step >= wanted);
  if (exact === view.index && name === view.name && byId("link").textContent) return;
  view.name = name;
  show(exact >= 0 ? exact : near >= 0 ? near : Infinity);
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowRight: () => step(1), PageDown: () => step(1), " ": () => step(1), ArrowLeft: () => step(-1), PageUp: () => step(-1),
  Home: () => show(0), End: () => show(Infinity),
  "]": () => show(marks.find(mark => mark > view.index) ?? view.index),
  "[": () => show(marks.findLast(mark => mark < view.index) ?? view.index),
  1: () => change({ name: "machine" }), 2: () => change({ name: "values" }),
  4: () => change({ name: charts.length > 0 ? "told" : view.name }),
  K: () => change({ substituted: !view.substituted, name: "machine" }),
  Enter: () => change({ isOpened: true }), Escape: () => change({ isOpened: false }),
};

document.title = byId("title").textContent = data.files[0].name;
byId("notation").hidden = words.environment === null;
byId("told").hidden = charts.length === 0;
for (const [position, chart] of charts.entries()) {
  // A row leads to the first state at or after its step, among those that its chart is for.
  const first = position > 0 ? Number(charts[position - 1].dataset.last) + 1 : 0;
  for (const row of rowsOf(chart)) {
    row.onclick = () => show(states.findIndex((state, index) => index >= first && state.step >= Number(row.dataset.step)));
  }
}
byId("diagram").onclick = ({ target }) => target instanceof Element && target.closest(".folded") && keys.Enter();
slider.max = String(states.length - 1);
slider.oninput = () => show(Number(slider.value));
for (const [id, key] of Object.entries({ back: "ArrowLeft", forward: "ArrowRight", machine: "1", values: "2", told: "4", notation: "K" })) {
  byId(id).onclick = keys[key];
}
byId("bookmarks").append(...marks.map(index => {
  const { step, note = "" } = states[index];
  const button = make("button", "", `◆ ${step} ${note.length > 40 ? note.slice(0, 39) + "…" : note}`);
  button.onclick = () => show(index);
  return button;
}));
addEventListener("hashchange", followLink);
addEventListener("keydown", event => {
  // Many keyboards type a bracket with Option, or with AltGr, which Windows reports as Ctrl with Alt.
  const isChord = event.metaKey || (event.altKey ? !/^[^a-z0-9]$/i.test(event.key) : event.ctrlKey);
  const isOnControl = event.key === "Enter" && event.target !== document.body;
  if (!Object.hasOwn(keys, event.key) || isChord || isOnControl) return;
  event.preventDefault();
  keys[event.key]();
});
followLink();
