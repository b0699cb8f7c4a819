// The debugger: sends the user's actions, and shows the replies of dashboard/debugger/view.py.
import {live} from "../live/view.mjs";
import {SiteMap} from "../maps/map.mjs";
import {afterPaint, byId, download, fieldById, targetOf, when} from "../ui/dom.mjs";
import {resetFields} from "../ui/input.mjs";
import {say} from "../ui/messages.mjs";
import {memory} from "../ui/storage.mjs";
import {act, current, paint, stay, switchTo} from "../ui/views.mjs";
import {connect} from "../ui/wire.mjs";
import {keepProgress, showStudent, signed, withProgress} from "./homework.mjs";

/** @type {Keys} */
const KEYS = {
  "ArrowRight": ["steps", 1], "ArrowLeft": ["steps", -1],
  "Shift ArrowRight": ["phases", 1], "Shift ArrowLeft": ["phases", -1],
  "PageDown": ["steps", 1], "PageUp": ["steps", -1],
  "Home": ["go", -1], "End": ["go", 1e9], "0": ["fit"],
  "b": ["run_to", 1], "Shift b": ["run_to", -1],
  "s": ["pane", "substrate"], "m": ["pane", "matrix"], "w": ["pane", "what_if"],
  "d": ["view", "live"], "p": ["present"], "Escape": ["view", "live"],
};

const HOMEWORK_KEYS = Object.fromEntries(Object.entries(KEYS).filter(([, [action]]) => ["steps", "go", "fit"].includes(action)));

/** @type {any} */
let state = memory.get("debugger");
/** @type {Reply | null} */
let reply = null;
/** @type {boolean | null} in a window with room for one pane: is it the graph? null follows the step */
let wantsGraph = null;
let asked = "";

const channel = connect("debugger", {
  context: ({aim = "reveal"}) => ({state: withProgress(state), screen: map.screen(aim)}),
  fault: stay,
  show,
});
const map = new SiteMap(["step_map"], {
  refresh: () => current() === "debugger" && channel.send("show"),
  tapped(resource) {
    const link = (resource ?? -1) - map.resources.sites;
    if (reply?.drawing && link >= 0) channel.send("choose", link);
  },
});

/** The solver's answer counts only if the request on screen is still the one that was asked about. */
const question = () => JSON.stringify([state?.run, state?.request, state?.changes]);

const solver = connect("solver", {
  inBackground: true,
  context: () => ({state}),
  fault: () => byId("debugger").removeAttribute("data-solving"),
  show({finding}) {
    byId("debugger").toggleAttribute("data-solving", false);
    if (finding && asked === question()) channel.send("found", finding);
  },
});

export const debuggerView = {
  map,
  keys: () => (state?.homework ? HOMEWORK_KEYS : KEYS),
  state: () => state,
  refresh: () => act("explain", 0),
  isExclusive: () => Boolean(state?.homework),

  /**
   * The request that is open already keeps its step and its what-if.
   * @param {{run: object, request: number, beside?: string}} [subject]
   */
  enter(subject) {
    if (subject && JSON.stringify(subject) !== JSON.stringify({run: state?.run, request: state?.request})) {
      debuggerView.adopt(subject);
    } else if (subject) {
      state = {...state, beside: subject.beside};
    }
    channel.send("open");
  },

  /** @param {any} next */
  adopt(next) {
    channel.abandon();
    state = next;
    wantsGraph = null;
    memory.set("debugger", state);
  },

  /** @type {View["act"]} */
  act(action, value) {
    if (action === "ask") return ask();
    if (action === "shrink") say("Shrinking…", true);
    if (action === "stop") return when(() => channel.idle && live.isCurrent(), () => runTo(value));
    if (action === "graph" || action === "pane") wantsGraph = action === "graph";
    if (action === "graph") return showPane();
    if (action !== "forbid") return channel.send(action, value);
    const [index, site] = value.split(" ");
    channel.send("edit", {what: action, index, value: site});
  },
};

/**
 * Goes to this request's next step of a kind, or else has Live find the next request.
 * @param {{when: string, which: string, way: number}} stop
 */
function runTo(stop) {
  /** @type {number[]} */
  const steps = (stop.when === "step" && reply?.stops[stop.which]) || [];
  const ahead = steps.filter(step => (step - state.step) * stop.way > 0);
  const run = {...state.run, algorithm: reply?.algorithm}; // the header may have another than the run
  if (ahead.length) channel.send("go", ahead.at(stop.way > 0 ? 0 : -1));
  else live.act("run_to", {...stop, debugged: {run, request: state.request}});
}

function ask() {
  if (!solver.idle) return;
  asked = question();
  byId("debugger").toggleAttribute("data-solving", true);
  solver.send("ask");
}

function showPane() {
  byId("debugger").dataset.pane = reply?.pane;
  byId("debugger").toggleAttribute("data-graph", wantsGraph ?? (reply?.about_graph && !state.pane));
}

/** @type {(reply: Reply, command: Command) => void} */
function show(next, {action, value, screen}) {
  state = next.state;
  memory.set("debugger", state);
  if (state?.homework) keepProgress(state);
  if (next.download) download(state?.homework ? signed(next.download) : next.download);
  if (next.live) live.adopt(next.live, "shrink the case");
  if (current() !== "debugger") return;
  if (!state) return switchTo("live");
  const slider = fieldById("step_slider");
  if (!reply) slider.addEventListener("input", () => debuggerView.act("go", Number(slider.value)));
  if (next.pane !== reply?.pane) byId("sheet").scrollTop = 0;
  if (state.homework && state.step !== reply?.state.step) {
    wantsGraph = null;
    byId("practice").parentElement?.scrollTo(0, 0);
  }
  reply = next;
  showPane();
  byId("debugger").toggleAttribute("data-practising", Boolean(state.practice || state.homework));
  byId("debugger").toggleAttribute("data-homework", Boolean(state.homework));
  paint(next.panels);
  byId("practice").querySelector(".mark")?.scrollIntoView({block: "nearest"});
  if (next.map) map.show(next.map, screen);
  byId("bipartite").querySelector(".rows :is(.focus, .culprit)")?.scrollIntoView({block: "nearest"});
  slider.max = String(next.steps - 1);
  if (!channel.queue.length) slider.value = state.step;
  if (state.homework) return showStudent();
  fieldById("variant").value = next.algorithm;
  resetFields("#sheet [data-edit]");
  afterPaint(() => reply === next && channel.prefetch("steps", action === "steps" ? value : 1));
}

document.addEventListener("change", event => {
  const field = targetOf(event);
  const {edit: what, index} = field.dataset;
  if (!what) return;
  channel.send("edit", {what, index, value: field.value});
  if (field.matches("select")) field.blur();
});
