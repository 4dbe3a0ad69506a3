// Draws the boxes and arrows that `../diagram` has laid out. A hand-out and the web page both use this.

/**
 * @typedef {[number, number]} Point In characters across, and in units down.
 * @typedef {{at: Point, width: number, text: string, look: string, changed: boolean}} Label
 * @typedef {{points: [Point, Point, Point], shared?: boolean}} Curve It has a head if `shared` is given.
 */

/**
 * The size of a picture follows that of its type, and not that of its pane, so that boxes keep their places.
 * Each label is a group with its position among the items.
 * @param {SVGSVGElement} svg
 * @param {Point} size
 * @param {Array<Label|Curve>} items
 * @returns {void}
 */
export function drawDiagram(svg, [width, height], items) {
  const FONT = 14, CHARACTER = 8.5, UNIT = 5.5, BOX = 4 * UNIT, MARGIN = 8;
  /** @type {(name: string, attributes: Record<string, string|number>, parent: Element) => Element} */
  const add = (name, attributes, parent) => {
    const element = document.createElementNS(svg.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    return parent.appendChild(element);
  };
  /** @type {(point: Point) => Point} */
  const pixels = ([x, y]) => [MARGIN + x * CHARACTER, MARGIN + y * UNIT];
  svg.replaceChildren();
  for (const [position, item] of items.entries()) {
    if ("points" in item) {
      const [from, bend, [x, y]] = item.points.map(pixels);
      add("path", { d: `M${from}Q${bend} ${x},${y}`, class: item.shared ? "again" : "" }, svg);
      const angle = Math.atan2(y - bend[1], x - bend[0]);
      /** @type {(turn: number) => Point} */
      const barb = turn => [x - 8 * Math.cos(angle + turn), y - 8 * Math.sin(angle + turn)];
      if (item.shared !== undefined) add("path", { d: `M${barb(0.45)}L${x},${y}L${barb(-0.45)}` }, svg);
      continue;
    }
    const [x, y] = pixels(item.at), boxed = ["box", "hole", "folded"].includes(item.look);
    const group = add("g", { class: item.look + (item.changed ? " changed" : ""), "data-row": position }, svg);
    if (boxed) add("rect", { x, y, width: item.width * CHARACTER, height: BOX, rx: 4 }, group);
    const place = { x: x + item.width * CHARACTER / 2, y: y + BOX / 2, "text-anchor": "middle" };
    add("text", place, group).textContent = item.text;
    if (item.look === "folded") add("title", {}, group).textContent = "Click to open it";
  }
  const [right, bottom] = pixels([width, height]);
  svg.setAttribute("viewBox", `0 0 ${right} ${bottom}`);
  svg.style.width = `${right / FONT}em`;
  svg.style.height = `${bottom / FONT}em`;
}

/**
 * Scrolls a pane, and nothing around the pane, just far enough to show an element.
 * @param {Element} pane
 * @param {Element} element
 * @returns {void}
 */
export function bringIntoView(pane, element) {
  const MARGIN = 24, frame = pane.getBoundingClientRect(), own = element.getBoundingClientRect();
  /** @type {(start: number, end: number, room: number) => number} */
  const needed = (start, end, room) =>
    start < 0 ? start - MARGIN : end > room ? Math.min(end - room + MARGIN, start) : 0;
  pane.scrollTop += needed(own.top - frame.top, own.bottom - frame.top, pane.clientHeight);
  if (own.width < pane.clientWidth) pane.scrollLeft += needed(own.left - frame.left, own.right - frame.left, pane.clientWidth);
}
