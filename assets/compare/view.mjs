// The Compare view: starts a sweep, follows it, and shows the replies of dashboard/compare/view.py.
import {POOL} from "../live/setup.mjs";
import {live} from "../live/view.mjs";
import {isSite} from "../site/engine.mjs";
import {plot} from "../ui/charts.mjs";
import {all, byId, download, fieldById, targetOf, when} from "../ui/dom.mjs";
import {memory} from "../ui/storage.mjs";
import {current, paint, showProgress, stay, switchTo} from "../ui/views.mjs";
import {connect} from "../ui/wire.mjs";

const POLL = 900; // milliseconds between two looks at a running sweep

/** @type {any} */
let state = memory.get("compare");
let timer = 0;

const channel = connect("compare", {context: () => ({state}), fault: stay, show});
if (state?.status === "running") channel.send("watch");

const form = () => /** @type {HTMLFormElement} */ (byId("sweep_form"));
const against = () => /** @type {HTMLSelectElement} */ (byId("sweep_against"));

function formValues() {
  const ticked = /** @type {HTMLInputElement[]} */ (all("[name=algorithms]:checked", form()));
  const isPooling = fieldById("sweep_pool").checked;
  const algorithms = ticked.flatMap(({value, dataset}) => (isPooling && !dataset.pooled ? [value, value + POOL] : [value]));
  return {...Object.fromEntries(new FormData(form())), algorithms};
}

const enter = () => when(live.isCurrent, () => channel.send("enter", live.state()?.run ?? null));

/** @type {View} */
export const compare = {
  keys: () => ({Escape: ["view", "live"]}),
  enter,
  refresh: enter,

  act(action, value) {
    if (action === "image") saveImage(value);
    else if (action === "download") channel.send(action, {name: value, against: against().value});
    else channel.send(action, action === "run" ? formValues() : value);
  },
};

/** @type {(reply: Reply, command: Command) => void} */
function show(reply, {action}) {
  const isAnotherNetwork = reply.state.form.scenario !== state?.form.scenario;
  state = reply.state;
  memory.set("compare", state);
  const isRunning = state.status === "running";
  showProgress("compare", isRunning ? reply.progress : null);
  // The sweep goes on for as long as a tab keeps asking, from whichever view.
  clearTimeout(timer);
  if (isRunning) timer = setTimeout(() => channel.send(current() === "compare" ? "show" : "watch"), POLL);
  if (current() !== "compare" || !reply.panels) return;
  if (action === "enter") offer(reply.networks);
  if (action === "enter" || isAnotherNetwork) showForm();
  for (const chart of all(`.sheet.${state.tab} figure`)) chart.hidden = !reply.charts[all(".plot", chart)[0].id];
  byId("compare").dataset.tab = state.tab;
  paint(reply.panels);
  for (const [id, figure] of Object.entries(reply.charts)) plot(id, figure, openRun);
  offerAgainst(reply.algorithms);
  if (reply.download) save(reply.download);
}

/** @param {string[]} names of the sweep's algorithms */
function offerAgainst(names) {
  const menu = against(), chosen = menu.value;
  if (String([...menu.options].map(option => option.value)) === String(names)) return; // it may be open
  menu.replaceChildren(...names.map(name => new Option(name, name, false, name === chosen)));
  menu.disabled = names.length < 2;
}

/** @param {{name: string, text?: string, base64?: string}} file */
function save({name, text, base64 = ""}) {
  download({name, text: text ?? Uint8Array.from(atob(base64), byte => byte.charCodeAt(0))});
}

/** @param {Record<string, string>} networks the titles of the user's own, by their names */
function offer(networks) {
  for (const option of all("option[value^=own-]", form())) option.remove();
  all("select", form())[0].prepend(...Object.entries(networks).map(([name, title]) => new Option(title, name)));
}

function showForm() {
  const isPooling = state.form.algorithms.some((/** @type {string} */ name) => name.endsWith(POOL));
  Object.assign(byId("sweep_pool"), {checked: isPooling, disabled: isSite});
  for (const field of /** @type {HTMLInputElement[]} */ (all("[name]", form()))) {
    field.disabled = isSite; // it has one sweep
    if (field.type === "checkbox") field.checked = state.form.algorithms.includes(field.value);
    else field.value = state.form[field.name] ?? field.defaultValue;
  }
}

document.addEventListener("change", event => targetOf(event).closest("#sweep_form") && channel.send("form", formValues()));
document.addEventListener("keydown", event => {
  if (event.key === "Enter" && targetOf(event).closest("#sweep_form")) compare.act("run", null);
});

/** @param {any} point of a chart */
function openRun({customdata, data, x}) {
  if (!customdata) return;
  const {scenario, requests, delay_stretch, mtbf, link_mtbf, site_mtbf, mttr} = state.form;
  const workload = {requests, delay_stretch, mtbf, link_mtbf, site_mtbf, mttr};
  switchTo("live", {scenario, ...workload, algorithm: data.name, load: x, seed: customdata[0]});
}

/** @param {string} wish a chart's name and a format, such as "blocking svg" */
function saveImage(wish) {
  const [filename, format] = wish.split(" ");
  const chart = byId(`sweep_${filename}`);
  const size = {width: chart.offsetWidth, height: chart.offsetHeight, scale: format === "png" ? 3 : 1};
  if (window.Plotly) Plotly.downloadImage(chart, {format, filename, ...size});
}
