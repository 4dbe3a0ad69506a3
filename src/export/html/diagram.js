
"use strict";

/**
 * @typedef {{key: string, text: string, kind: string, targets: string[]}} Box
 */

/**
 * Draws boxes in columns by their distance from the roots, with an arrow for each reference.
 * @param {SVGSVGElement} svg
 * @param {Box[]} roots
 * @param {(key: string) => Box} boxOf
 * @returns {void}
 */
function drawDiagram(svg, roots, boxOf) {
  const MOST = 80, CHARACTER = 8.5, HEIGHT = 26, ROW = 36, GAP = 56;
  /** @type {(name: string, attributes: Object<string, string|number>, parent: Element) => Element} */
  const add = (name, attributes, parent) => {
    const element = document.createElementNS(svg.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    return parent.appendChild(element);
  };
  const placed = new Map();
  let column = roots.slice(0, MOST / 2).map((box, row) => ({ box, row })), x = 8, rows = 1;
  while (column.length > 0) {
    let widest = 0, free = 0;
    for (const { box, row } of column) {
      const text = box.text.length > 44 ? box.text.slice(0, 43) + "…" : box.text;
      const own = Math.max(row, free), width = text.length * CHARACTER + 16;
      placed.set(box.key, { box, text, x, row: own, y: 6 + own * ROW, width });
      [widest, free] = [Math.max(widest, width), own + 1];
    }
    const next = new Map();
    for (const { box } of column) {
      for (const key of box.targets) {
        if (!placed.has(key) && !next.has(key) && placed.size + next.size < MOST) {
          next.set(key, { box: boxOf(key), row: placed.get(box.key).row });
        }
      }
    }
    [column, x, rows] = [[...next.values()], x + widest + GAP, Math.max(rows, free)];
  }
  svg.replaceChildren();
  svg.setAttribute("width", String(x));
  svg.setAttribute("height", String(rows * ROW + 12));
  for (const from of placed.values()) {
    for (const to of from.box.targets.map(key => placed.get(key)).filter(Boolean)) {
      // An arrow that does not go forward comes round to the right side of its target.
      const back = to.x <= from.x, side = back ? 1 : -1;
      const [x1, y1] = [from.x + from.width, from.y + HEIGHT / 2];
      const [x2, y2] = [back ? to.x + to.width : to.x, to.y + HEIGHT / 2 + (back ? 7 : 0)];
      const bend = back ? Math.max(x1, x2) + 34 : x2 - 30;
      const curve = `M${x1} ${y1}C${back ? bend : x1 + 30} ${y1} ${bend} ${y2} ${x2} ${y2}`;
      add("path", { d: `${curve}m${7 * side} -4L${x2} ${y2}l${7 * side} 4` }, svg);
    }
  }
  for (const { box, text, x, y, width } of placed.values()) {
    const group = add("g", { class: box.kind }, svg);
    add("title", {}, group).textContent = box.text;
    add("rect", { x, y, width, height: HEIGHT, rx: 5 }, group);
    add("text", { x: x + 8, y: y + 18 }, group).textContent = text;
  }
}
