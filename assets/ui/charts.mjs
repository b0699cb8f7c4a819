// Draws Plotly figures. dcc.Graph would add a round through Dash to every frame.
import {byId, unit} from "./dom.mjs";
import {themed} from "./theme.mjs";

const CONFIG = {displayModeBar: false, showSendToCloud: false};

/** @type {Map<HTMLElement, {figure: string, drawn: string}>} */
const charts = new Map();

/** @type {Promise<unknown> | null} */
let loading = null;

/** Plotly takes a second to load, so that waits for the first chart, and until the rest is painted. */
function loadPlotly() {
  loading ??= new Promise(onload => requestAnimationFrame(() => {
    const {requests_pathname_prefix: root} = JSON.parse(byId("_dash-config").textContent ?? "");
    const {site} = document.documentElement.dataset;
    const src = site ? `${site}/lib/plotly.min.js` : `${root}_dash-component-suites/plotly/package_data/plotly.min.js`;
    const onerror = () => { loading = null; }; // the next frame tries again
    document.head.append(Object.assign(document.createElement("script"), {src, onload, onerror}));
  }));
  return loading;
}

/**
 * Draws a chart if it is on show, and its figure, its size or the theme has changed.
 * @param {HTMLElement} element
 */
async function draw(element) {
  const chart = charts.get(element);
  const {offsetWidth: width, offsetHeight: height} = element;
  if (!chart || !width || !height) return;
  const scale = unit();
  const figure = themed(chart.figure);
  const wanted = [figure, width, height, scale].join();
  if (chart.drawn === wanted) return;
  chart.drawn = wanted;
  const {data, layout} = JSON.parse(figure, (key, value) => {
    if (key === "font" && value.size) value.size *= scale;
    if (key === "margin") for (const side of "lrtb") value[side] *= scale;
    return value;
  });
  await Plotly.react(element, data, {...layout, width, height}, CONFIG);
}

const resizer = new ResizeObserver(entries => {
  for (const {target} of entries) draw(/** @type {HTMLElement} */ (target));
});

addEventListener("themed", () => charts.forEach((_, element) => draw(element)));

/**
 * @param {string} id
 * @param {object} figure
 * @param {(point: any) => void} [clicked] gets the point that the user clicks
 */
export async function plot(id, figure, clicked) {
  await loadPlotly();
  const element = /** @type {HTMLElement & {on?: Function}} */ (byId(id));
  const chart = charts.get(element);
  charts.set(element, {figure: JSON.stringify(figure), drawn: chart?.drawn ?? ""});
  await draw(element);
  if (chart) return;
  if (clicked) element.on?.("plotly_click", (/** @type {any} */ {points}) => clicked(points[0]));
  resizer.observe(element);
}
