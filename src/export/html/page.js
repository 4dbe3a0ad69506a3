
/** @type {(id: string) => HTMLElement} */
const byId = id => document.getElementById(id);
const { words, files, run } = JSON.parse(byId("data").textContent);
const MOST_ROWS = 400;
/** The state on show, and the thread and frame that the reader has picked in it. */
const view = { index: 0, thread: 0, frame: 0 };

/**
 * The version of one thing in the state on show.
 * @param {Array<[number, *]>} versions
 * @returns {{value: *, changed: boolean}}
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

/** @type {(timelines: Array<Array<[number, *]>>) => Array<{key: number, value: *, changed: boolean}>} */
const present = timelines => timelines.map((versions, key) => ({ key, ...current(versions) })).filter(it => it.value !== null);

/** @type {(tag: string, kind: string, ...children: Array<string|Node>) => HTMLElement} */
function make(tag, kind, ...children) {
  const element = document.createElement(tag);
  element.className = kind;
  element.append(...children);
  return element;
}

/** @type {(changed: boolean, text: string) => HTMLElement} */
const marked = (changed, text) => make("div", changed ? "row changed" : "row", (changed ? "* " : "  ") + text);

/** @type {(id: string, title: string, rows: HTMLElement[], used?: boolean) => void} */
function fill(id, title, rows, used = true) {
  const section = byId(id), body = section.lastElementChild;
  section.hidden = !used;
  section.firstElementChild.textContent = title;
  body.replaceChildren(...rows);
  const focus = rows.find(row => row.matches(".selected, .here")) ?? rows.findLast(row => row.matches(".changed")) ?? (id === "store" ? rows.at(-1) : null);
  if (focus && (focus.offsetTop < body.scrollTop || focus.offsetTop + focus.offsetHeight > body.scrollTop + body.clientHeight)) {
    body.scrollTop = focus.offsetTop - body.clientHeight / 2;
  }
}

/** @type {(environment: number) => Array<[string, number|string]>} */
function mappings(environment) {
  const chain = [];
  for (let link = run.environments[environment]; link; link = link[2] > 0 ? run.environments[link[1]] : null) chain.push(link);
  return chain.reduceRight((all, [, , kept, added]) => all.slice(0, kept).concat(added), []);
}

/** @type {(id: number) => {name: string, binding: ?string, references: number[], library: number, remark: ?string, changed: boolean}} */
function variable(id) {
  const { value: [name, binding, references, library, remark], changed } = current(run.variables[id]);
  return { name, binding, references, library, remark, changed };
}

/**
 * A variable's binding, with the library's variables in it replaced by theirs.
 * @type {(id: number, budget?: {left: number}) => ?string}
 */
function binding(id, budget = { left: 60 }) {
  let text = variable(id).binding;
  for (const other of text?.startsWith("(proc") ? [] : variable(id).references) {
    const { name, library, binding: inner } = variable(other);
    if (!library || inner === null || budget.left-- <= 0) continue;
    const value = binding(other, budget), bare = !/[|#]/.test(value) || text === name || text.endsWith("|" + name);
    const pattern = new RegExp(`(?<![\\p{L}\\p{N}_])${name.replace(/[^\p{L}\p{N}′]/gu, ".")}(?![₀-₉])`, "gu");
    text = text.replace(pattern, () => (bare ? value : `(${value})`));
  }
  return text;
}

/** @type {(place: ?number[]) => void} */
function showSource(place) {
  const [index, firstLine, firstColumn, lastLine, lastColumn] = place ?? [0, -1, 0, -1, 0];
  const rows = files[index].lines.map((runs, line) => {
    const row = make("div", line === firstLine ? "row here" : "row", make("span", "faint", (line === firstLine ? "▶" : " ") + String(line + 1).padStart(3) + "  "));
    const from = line < firstLine || line > lastLine ? Infinity : line === firstLine ? firstColumn : 0;
    const to = line === lastLine ? lastColumn : Infinity;
    let column = 0;
    for (const [kind, text] of runs) {
      const [start, end] = [Math.max(from - column, 0), Math.max(to - column, 0)];
      row.append(make("span", kind, text.slice(0, start), make("span", "running", text.slice(start, end)), text.slice(Math.max(start, end))));
      column += text.length;
    }
    return row;
  });
  fill("source", `Source · ${files[index].name}`, rows);
}

/** @type {() => ?Array} the selected frame */
function showStack() {
  const threads = present(run.threads), frames = [];
  const rows = threads.slice(0, MOST_ROWS).map(({ key, value, changed }) => {
    const row = marked(changed, `${key + 1}  ${value[1]}`);
    row.classList.toggle("selected", key + 1 === view.thread);
    row.onclick = () => show(view.index, key + 1);
    return row;
  });
  fill("threads", "Threads", rows, run.threads.length > 1);
  const top = threads.find(({ key }) => key + 1 === view.thread)?.value[0] ?? null;
  for (let at = top; at !== null && frames.length < MOST_ROWS; at = run.frames[at][2]) frames.push(run.frames[at]);
  fill("stack", words.stack + (run.threads.length > 1 ? ` · thread ${view.thread}` : ""), frames.map(([statement, environment], position) => {
    const text = (position === 0 ? "▶ " : "  ") + run.statements[statement];
    const row = make("div", position === view.frame ? "row selected" : "row", make("span", "", text), make("span", "faint", run.environments[environment][0]));
    row.onclick = () => show(view.index, view.thread, position);
    return row;
  }));
  return frames[view.frame] ?? null;
}

/** @type {(frame: ?Array) => void} */
function showStores(frame) {
  const environment = frame ? mappings(frame[1]) : [];
  const line = ([identifier, entity]) => typeof entity === "string"
    ? marked(false, `${identifier} → ${entity}`)
    : marked(variable(entity).changed, `${identifier} → ${variable(entity).name}   ${binding(entity) ?? "_"}`);
  fill("environment", `${words.environment} ${frame ? run.environments[frame[1]][0] : ""}`, environment.map(line), words.environment !== null);

  const own = present(run.variables).filter(({ value }) => !value[3]);
  const shown = own.filter(({ changed }, position) => changed || position >= own.length - MOST_ROWS).slice(-2 * MOST_ROWS);
  const rows = shown.map(({ key, changed }) => {
    const { name, remark } = variable(key), text = binding(key);
    return marked(changed, name + (text === null ? "" : ` = ${text}`) + (remark ? ` (${remark})` : ""));
  });
  if (shown.length < own.length) rows.unshift(make("div", "row faint", `  … ${own.length - shown.length} older`));
  fill("store", words.store, rows);
  for (const id of ["triggers", "mutable", "output"]) {
    fill(id, words[id], present(run[id]).slice(-MOST_ROWS).map(({ value, changed }) => marked(changed, value)), run[id].length > 0);
  }

  /** @type {(key: string) => Box} */
  const boxOf = key => {
    const { name, binding, references, changed } = variable(Number(key));
    const kind = (binding === null ? "unbound " : "") + (changed ? "changed" : "");
    return { key, kind, text: binding === null ? name : `${name} = ${binding}`, targets: references.map(String) };
  };
  const roots = environment.map(([identifier, entity]) => typeof entity === "string"
    ? { key: "E" + identifier, kind: "identifier", text: `${identifier} → ${entity}`, targets: [] }
    : { key: "E" + identifier, kind: "identifier", text: identifier, targets: [String(entity)] });
  // After the environment come the newest variables that nothing else refers to, structures first.
  const referred = new Set(shown.flatMap(({ key }) => variable(key).references.filter(other => other !== key)));
  environment.forEach(([, entity]) => referred.add(entity));
  const tops = shown.filter(({ key }) => !referred.has(key)).map(({ key }) => boxOf(String(key)));
  const [linked, single] = [true, false].map(wanted => tops.filter(box => box.targets.length > 0 === wanted).slice(-12));
  byId("diagram").firstElementChild.textContent = `${words.store}, as boxes and arrows`;
  drawDiagram(document.querySelector("svg"), [...roots, ...linked, ...single], boxOf);
}

/** Two branches can have a state with the same number; the later ones get `-2`, `-3`, … */
const links = (() => {
  const seen = new Map();
  return run.states.map(({ step }) => {
    seen.set(step, (seen.get(step) ?? 0) + 1);
    return `#step-${step}` + (seen.get(step) > 1 ? `-${seen.get(step)}` : "");
  });
})();
const marks = run.states.flatMap((state, index) => (state.note === undefined ? [] : [index]));

/** @type {(index: number, thread?: number, frame?: number) => void} */
function show(index, thread, frame = 0) {
  view.index = Math.min(Math.max(index, 0), run.states.length - 1);
  const state = run.states[view.index];
  [view.thread, view.frame] = [thread ?? state.thread, frame];
  byId("link").textContent = `step ${state.step} of ${run.states.at(-1).step} · ${state.end?.[0] ?? "running"}`;
  byId("link").href = links[view.index];
  byId("slider").value = view.index;
  byId("done").textContent = state.done ?? "Nothing yet: this is the start state.";
  byId("next").textContent = state.end ? state.end[1].split("\n")[0] || "Nothing: the program has finished." : state.next ?? run.states[view.index + 1].done;
  byId("noted").hidden = !state.note;
  byId("note").textContent = state.note ?? "";
  byId("ending").textContent = state.end?.[1] ?? "";
  [...byId("bookmarks").children].forEach((button, position) => button.classList.toggle("selected", marks[position] === view.index));
  const selected = showStack();
  showSource(selected?.[3]);
  showStores(selected);
  if (location.hash !== links[view.index]) location.replace(links[view.index]);
}

/** A step that the page leaves out leads to the next one that it has. @type {() => void} */
function followLink() {
  const step = Number(/\d+/.exec(location.hash)?.[0] ?? 0), exact = links.indexOf(location.hash);
  const near = run.states.findIndex(state => state.step >= step);
  if (exact !== view.index || !byId("link").textContent) show(exact >= 0 ? exact : near >= 0 ? near : Infinity);
}

document.title = byId("title").textContent = files[0].name;
byId("slider").max = run.states.length - 1;
byId("slider").oninput = event => show(Number(event.target.value));
byId("back").onclick = () => show(view.index - 1);
byId("forward").onclick = () => show(view.index + 1);
byId("bookmarks").append(...marks.map(index => {
  const { step, note } = run.states[index];
  const button = make("button", "", `◆ ${step} ${note.length > 40 ? note.slice(0, 39) + "…" : note}`);
  button.onclick = () => show(index);
  return button;
}));
addEventListener("hashchange", followLink);
addEventListener("keydown", event => {
  const { index } = view;
  const target = {
    ArrowRight: index + 1, PageDown: index + 1, " ": index + 1, ArrowLeft: index - 1, PageUp: index - 1, Home: 0, End: Infinity,
    "]": marks.find(mark => mark > index), "[": marks.findLast(mark => mark < index),
  }[event.key];
  if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(target);
});
followLink();
