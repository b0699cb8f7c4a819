// The Live view: sends the user's actions, and shows the replies of dashboard/live/view.py.
import {endFailover, playFailover} from "../maps/failover.mjs";
import {SiteMap} from "../maps/map.mjs";
import {behaviourOf} from "../ui/behaviour.mjs";
import {plot} from "../ui/charts.mjs";
import {afterPaint, byId, fieldById, when} from "../ui/dom.mjs";
import {say} from "../ui/messages.mjs";
import {fill} from "../ui/panels.mjs";
import {memory} from "../ui/storage.mjs";
import {current, declare, paint, stay, switchTo, visit} from "../ui/views.mjs";
import {connect} from "../ui/wire.mjs";
import {Player} from "./player.mjs";
import {offerScenario, showSetup, watchSetup} from "./setup.mjs";
import {sketch} from "./sketch.mjs";

/**
 * Is told of every new state. `change` words it for Undo, and `restored` is the value of an undo.
 * @typedef {(before: any, after: any, cause: {change?: string, restored?: any}) => void} Watcher
 */

const BREATH = 25; // milliseconds that the next step gets before Dash's callbacks do
const MANY_SITES = 60; // with more, the field that finds a site is always there
const [PAUSE, PAUSE_IN_REPLAY] = [150, 700]; // milliseconds before a node leaves a failed data centre

/** @type {Keys} */
const KEYS = {
  "ArrowRight": ["events", 1], "ArrowLeft": ["events", -1],
  "PageDown": ["events", 1], "PageUp": ["events", -1],
  "Shift ArrowRight": ["arrivals", 1], "Shift ArrowLeft": ["arrivals", -1],
  "ArrowDown": ["hit", 1], "ArrowUp": ["hit", -1],
  " ": ["play"], "+": ["speed", 1], "=": ["speed", 1], "-": ["speed", -1],
  "b": ["run_to", 1], "Shift b": ["run_to", -1], "Home": ["seek", 0], "End": ["seek", 1e9],
  "]": ["facility", 1], "[": ["facility", -1], "Escape": ["escape"], "0": ["fit"],
  "f": ["fail"], "Shift f": ["fail_site"], "o": ["disc"],
  "r": ["repair"], "d": ["explain", 0],
  "l": ["ranking"], "p": ["present"], "z": ["look"], "/": ["search"],
};

/** @type {any} */
let state = memory.get("live");
/** @type {Reply | null} */
let reply = null;
/** @type {string | null} the scenario that the editor has just made another of */
let revised = null;
let isScrubbing = false;
let listedNames = "";

const isOnPage = () => Boolean(state?.lesson && !state.lesson.is_away);

const channel = connect("live", {
  // The camera goes to what the user chooses, and backs off for a step whose subject is out of view.
  context: ({aim = "reveal"}) => ({state, screen: map.screen(player.isPlaying ? "keep" : aim)}),
  fault: stay,
  // Back to what is on screen; after a reload there is nothing, so to the run's start.
  cancelled: () => live.adopt(reply?.state ?? {...state, position: 0, request: null, pin: null, supposed: []}, null),
  show,
});
const player = new Player(channel);
const map = new SiteMap(["substrate", "rival_substrate"], {
  refresh: () => current() === "live" && channel.send("show"),
  tapped: resource => live.act("resource", resource),
});

/**
 * What Live does in the browser alone.
 * @type {Record<string, (value: any) => void>}
 */
const LOCAL_ACTIONS = {
  play() {
    if (!player.isPlaying) channel.send(reply?.ended ? "seek" : "start", reply?.ended ? 0 : null);
    player.set(!player.isPlaying);
  },
  disc() {
    player.set(false);
    map.toggleDisc(byId("flood"), disc => live.act("flood", disc));
  },
  ranking() {
    const isFromPlan = state?.supposed?.length; // then Plan is still on its question
    channel.send("unsuppose");
    switchTo("plan", isFromPlan ? {} : {question: "exposure"});
  },
  speed: steps => player.shift(steps),
  replay: () => playFailover(map.shown, PAUSE_IN_REPLAY),
  look() {
    map.setFollowing(true);
    map.aim("subject");
  },
  search() {
    byId("live").toggleAttribute("data-large", true);
    fieldById("find").select();
  },
  enlarge() {
    byId("enlarge").ariaPressed = String(byId("live").toggleAttribute("data-enlarged"));
    showCharts();
  },
  escape() {
    if (byId("live").hasAttribute("data-enlarged")) live.act("enlarge", null);
    else if (!map.cancelDisc()) live.act("resource", null);
  },
};

export const live = {
  map,
  /** @type {Watcher[]} */
  watchers: [],

  keys: () => KEYS,
  state: () => state,
  isCurrent: () => channel.idle,
  /** @param {object} [run] one of a sweep's */
  enter: run => channel.send(run ? "open" : "show", run ?? null),
  leave() {
    player.set(false);
    map.cancelDisc();
  },

  /** @type {View["act"]} */
  act(action, value) {
    if (!reply) return;
    if (Object.hasOwn(LOCAL_ACTIONS, action)) return LOCAL_ACTIONS[action](value);
    const {pauses, follows} = behaviourOf("live", action);
    map.cancelDisc();
    if (pauses) player.set(false);
    if (follows) map.setFollowing(true);
    channel.send(action, value);
  },

  /**
   * Takes a state that the editor, a file or a link has made.
   * @param {any} next
   * @param {string | null} change what Undo would take back; null shows even the same state again
   * @param {boolean} isRevision whether its scenario takes the last one's place in the menu
   */
  adopt(next, change, isRevision = false) {
    if (change === "" && JSON.stringify(next) === JSON.stringify(state)) return;
    channel.abandon();
    revised = isRevision ? revised ?? state?.run.scenario : null;
    become(next, {change: change ?? ""});
    channel.send("adopt");
  },
};

/**
 * @param {any} next
 * @param {Parameters<Watcher>[2]} cause
 */
function become(next, cause) {
  const before = state;
  state = next;
  memory.set("live", state);
  for (const watcher of live.watchers) watcher(before, state, cause);
}

/** @type {(reply: Reply, command: Command) => void} */
function show(next, {action, value, screen}) {
  if (!reply) setUp();
  const isAnotherMoment = JSON.stringify(next.state) !== JSON.stringify(state);
  reply = next;
  const restored = action === "restore" && !next.refused && value;
  if (restored) revised = state.run.scenario;
  become(next.state, {change: next.change, restored});
  offerScenario(state.run.scenario, next.title, revised);
  revised = null;
  if (!channel.queue.some(wish => wish.action === "configure")) showSetup(state, next.generated);
  document.body.toggleAttribute("data-customers", next.only_customers);
  if (next.only_customers && byId("live").hasAttribute("data-enlarged")) LOCAL_ACTIONS.enlarge(null);
  if (next.ranking) return switchTo("plan", next.ranking);
  document.body.toggleAttribute("data-lesson", isOnPage());
  fill(["setup_summary", "lesson", "prose"].map(id => [byId(id), next.panels[id]])); // these are in every view
  if (next.visit && (next.visit[1] || (current() !== "live" && !restored))) visit(next.visit[0], next.visit[1]);
  if (current() !== "live") return;
  if (isAnotherMoment) endFailover();
  showFrame(next, next.screen ?? screen); // a site's first frame was laid out for a room of its own
  const isForward = behaviourOf("live", action).animates && (action === "hit" || !(value < 0));
  const isSupposed = action === "adopt" && state.supposed.length;
  if (next.failing && ((isAnotherMoment && isForward) || isSupposed)) playFailover(map.shown, PAUSE);
  if (player.isPlaying && (next.ended || next.refused)) player.set(false);
  afterPaint(() => {
    player.tick();
    if (reply !== next) return;
    setTimeout(() => publish(next), BREATH);
    channel.prefetch(action, value);
  });
}

/**
 * Puts the frame on screen in the store that ordinary Dash callbacks listen to.
 * @param {Reply} frame
 */
function publish(frame) {
  if (frame !== reply) return;
  dash_clientside.set_props("live_frame", {data: {state, arrivals: frame.arrivals, requests: frame.requests}});
}

/**
 * @param {Reply} frame
 * @param {any} screen
 */
function showFrame(frame, screen) {
  const view = byId("live");
  view.toggleAttribute("data-paired", Boolean(state.rival));
  view.toggleAttribute("data-lesson", isOnPage());
  view.dataset.tab = state.tab;
  view.toggleAttribute("data-chartless", frame.arrivals < 2);
  if (frame.map.keys.resources !== listedNames) view.toggleAttribute("data-large", frame.sites > MANY_SITES);
  paint(frame.panels);
  map.show(frame.map, screen);
  if (frame.map.keys.resources !== listedNames) listNames();
  listedNames = frame.map.keys.resources;
  showCharts();
  const slider = fieldById("timeline");
  slider.max = frame.requests;
  if (!isScrubbing && !channel.queue.length) slider.value = frame.arrivals;
}

function showCharts() {
  for (const [id, figure] of Object.entries(reply?.charts ?? {})) {
    if (byId("live").hasAttribute("data-enlarged")) plot(id, figure);
    sketch(`${id}_sketch`, figure);
  }
}

/** Offers the names of the sites in the field that finds one. */
function listNames() {
  const {names, sites} = map.resources;
  byId("names").replaceChildren(...[...new Set(names.slice(0, sites))].sort().map(name => new Option(name, name)));
}

function setUp() {
  const slider = fieldById("timeline");
  slider.addEventListener("input", () => live.act("seek", Number(slider.value)));
  slider.addEventListener("pointerdown", () => { isScrubbing = true; });
  document.addEventListener("pointerup", () => { isScrubbing = false; });
  const finder = fieldById("find");
  finder.addEventListener("change", () => finder.value.trim() && live.act("find", finder.value));
  player.setUp();
  watchSetup(changes => channel.send("configure", changes));
}

/** @param {number} side 1 for the algorithm beside the run's own */
function explain(side) {
  when(live.isCurrent, () => {
    if (!reply?.requests && current() === "debugger") return switchTo("live"); // after an undo
    if (!reply?.requests) return say("This scenario has no request to explain.");
    const run = side && state.rival ? {...state.run, algorithm: state.rival} : state.run;
    switchTo("debugger", {run, request: reply.request, beside: (side && state.rival ? state.run.algorithm : state.rival) ?? undefined});
  });
}

declare("explain", explain);
declare("view", name => {
  if (name === current()) return;
  say("");
  if (name === "debugger") explain(0);
  else switchTo(name);
});
