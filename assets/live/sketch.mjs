// A small chart of Live, drawn from its Plotly figure without Plotly. That takes a second to load
// and a third of each step to draw, so it waits until the charts are enlarged.
import {byId} from "../ui/dom.mjs";
import {fill} from "../ui/panels.mjs";

/** @typedef {import("../ui/panels.mjs").Tree} Tree */

const SIDE = 1000; // of the square that is stretched over the chart's room

/**
 * A colour of the palette that follows the theme, as `themed` in dashboard/ui/markup.py gives it.
 * @param {string} colour
 */
const themed = colour => `var(--dark-${colour.slice(1)}, ${colour})`;

/**
 * @param {string} id
 * @param {any} figure from dashboard/live/charts.py
 */
export function sketch(id, {data, layout: {xaxis, yaxis, shapes}}) {
  const [low, high] = yaxis.range;
  /** @param {number} x */
  const across = x => Math.round(SIDE * x / xaxis.range[1]);
  /** @param {number} y */
  const down = y => Math.round(SIDE * (high - y) / (high - low));
  /** @type {(name: string, line: any, path: string) => Tree} */
  const stroke = (name, {color, width, dash = "solid"}, path) => ["path", {
    "d": path, "data-name": name, "strokeWidth": width, "style": {stroke: themed(color)},
    "strokeDasharray": dash === "solid" ? null : dash === "dot" ? "1 4" : "4 4",
  }];
  /** @type {number[]} */
  const ticks = yaxis.tickvals;
  const grid = ticks.map(y => stroke("grid", {color: yaxis.gridcolor, width: 1}, `M0 ${down(y)}H${SIDE}`));
  const events = shapes.map((/** @type {any} */ {name, line, x0, y0}) => stroke(name, line, `M${across(x0)} 0V${SIDE * (1 - y0)}`));
  const curves = data.filter((/** @type {any} */ {x}) => x.length).map((/** @type {any} */ {name, line, x, y}) => {
    const points = x.map((/** @type {number} */ at, /** @type {number} */ index) => `${across(at)} ${down(y[index])}`);
    return stroke(name, line, `M${points.join("L")}h0`); // "h0" makes a dot of a single point
  });
  const labels = ticks.map((y, index) => ["span", {style: {top: `${100 * down(y) / SIDE}%`}}, yaxis.ticktext[index]]);
  const box = {"viewBox": `0 0 ${SIDE} ${SIDE}`, "preserveAspectRatio": "none", "aria-hidden": true};
  const span = `over ${(data[0].x.at(-1) ?? 0).toLocaleString("en")} requests`;
  fill([[byId(id), ["", {}, ["div", {}, ["svg", box, ...grid, ...events, ...curves], ...labels], ["p", {}, span]]]]);
}
