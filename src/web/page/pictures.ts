// The values and the chart of the threads, drawn as in a hand-out.

import { drawDiagram } from "../../export/html/diagram.js";
import { make } from "./dom";
import type { Picture } from "./protocol";

const SVG = "http://www.w3.org/2000/svg";

type Values = Extract<Picture, { kind: "values" }>;
type Chart = Extract<Picture, { kind: "chart" }>;

/** A screen reader gets the words, and not the drawing. */
export function drawPicture(picture: Picture): Element[] {
  const drawn = picture.kind === "values" ? drawValues(picture) : drawChart(picture);
  return [...drawn, make("div", "unseen", picture.words)];
}

/**
 * The element of a drawn picture that must be in view: the selected one, or else what has changed, or else
 * the last name of the innermost call.
 */
export function pointOfInterest(drawn: Element): Element | undefined {
  const last = (selector: string): Element | undefined => [...drawn.querySelectorAll(selector)].at(-1);
  return last(".is-selected") ?? last(".cursor") ?? last("g.changed") ?? (last("g.title") && last("g.name"));
}

function drawValues({ size, items, selected }: Values): Element[] {
  const svg = document.createElementNS(SVG, "svg");
  svg.classList.add("picture");
  svg.setAttribute("aria-hidden", "true");
  drawDiagram(svg, size, JSON.parse(items));
  svg.querySelector(`[data-row="${selected}"]`)?.classList.add("is-selected");
  return [svg];
}

function drawChart({ svg, notes, cursor, is_selected, past }: Chart): Element[] {
  const holder = make("div", "");
  // The Rust code has escaped every text in it.
  holder.innerHTML = svg;
  holder.setAttribute("aria-hidden", "true");
  const rows = [...holder.querySelectorAll("[data-step]")];
  rows.slice(past).forEach(row => row.classList.add("later"));
  rows[past - 1]?.classList.add("now");
  rows[cursor]?.classList.add(is_selected ? "is-selected" : "cursor");
  const chart = holder.querySelector("svg");
  if (chart && rows.length > 0) holder.prepend(splitOffHeads(chart));
  return [holder, make("p", "notes", notes.join(" "))];
}

/** Moves the names of the columns into an element that stays in view. */
function splitOffHeads(chart: SVGSVGElement): HTMLElement {
  const { width, height } = chart.viewBox.baseVal;
  const top = Number(chart.querySelector(".stripe")?.getAttribute("y"));
  const heads = chart.cloneNode(false) as SVGSVGElement;
  heads.append(...chart.querySelectorAll(".heads"));
  heads.firstElementChild?.removeAttribute("class");
  heads.setAttribute("viewBox", `0 0 ${width} ${top}`);
  chart.setAttribute("viewBox", `0 ${top} ${width} ${height - top}`);
  return make("div", "heads", heads);
}
