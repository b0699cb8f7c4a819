// The Plan view: follows a survey or a plan, and shows the replies of dashboard/plan/view.py.
import {live} from "../live/view.mjs";
import {SiteMap} from "../maps/map.mjs";
import {plot} from "../ui/charts.mjs";
import {all, byId, download, targetOf, when} from "../ui/dom.mjs";
import {memory} from "../ui/storage.mjs";
import {current, declare, paint, showProgress, stay, switchTo} from "../ui/views.mjs";
import {connect} from "../ui/wire.mjs";

const POLL = 500; // milliseconds between two looks at work that is under way

/** @type {any} */
let state = memory.get("plan");
let timer = 0;
let shownForm = "";

const channel = connect("plan", {
  context: () => ({state: {live: live.state(), plan: state}, screen: map.screen("keep")}),
  fault: stay,
  show,
});
const refresh = () => when(live.isCurrent, () => channel.send(current() === "plan" ? "show" : "watch"));
const map = new SiteMap(["plan_map"], {refresh: () => current() === "plan" && refresh()});
if (state?.goal) refresh();

const fields = () => /** @type {HTMLInputElement[]} */ (all("#plan_goal [name]"));
const form = () => (shownForm ? Object.fromEntries(fields().map(({name, value}) => [name, value])) : state?.form ?? {});

/** @param {any} next */
function keep(next) {
  state = next;
  memory.set("plan", state);
}

export const plan = {
  map,
  /** @returns {Keys} */
  keys: () => ({"Escape": ["view", "live"], "l": ["view", "live"], "p": ["present"], "0": ["fit"]}),
  /** @param {object} [choices] such as the question to open on */
  enter: choices => when(live.isCurrent, () => channel.send("enter", choices ?? null)),
  state: () => state,
  /** @param {any} next */
  adopt(next) {
    channel.abandon();
    state = next;
  },

  /** @param {any} earlier a state from the history, whose plan comes back */
  restore: ({goal, subject, applied, form: typed}) => keep({...state, goal, subject, applied, form: typed}),

  /** @type {View["act"]} */
  act: (action, value) => channel.send(action, action === "make" ? form() : value),
};

declare("report", () => {
  if (current() !== "plan") switchTo("plan");
  when(live.isCurrent, () => channel.send("report", form()));
});

// The set-up in the header and Undo change Live's run, which is this view's too.
live.watchers.push((before, after) => {
  if (current() === "plan" && JSON.stringify([before?.run, before?.position]) !== JSON.stringify([after.run, after.position])) setTimeout(refresh);
});

/** @type {(reply: Reply, command: Command) => void} */
function show(reply, {action, screen}) {
  if (!reply.state) return void (current() === "plan" && switchTo("live"));
  if (reply.onward) live.map.setFollowing(true);
  if (reply.live) live.adopt(reply.live, reply.change); // first, so that the history gets the old plan
  keep(reply.state);
  showProgress("plan", reply.progress);
  clearTimeout(timer); // the work goes on for as long as a tab keeps asking
  if (reply.progress !== null || reply.busy) timer = setTimeout(refresh, POLL);
  if (reply.download) download(reply.download);
  if (reply.onward) return switchTo("live");
  if (current() !== "plan" || !reply.panels) return;
  if (action !== "customer" && Object.hasOwn(state, action)) byId("plan_body").scrollTop = 0; // another question, or ranking
  for (const field of fields()) field.closest("label")?.toggleAttribute("hidden", reply.hidden.includes(field.name));
  byId("plan").toggleAttribute("data-working", reply.busy);
  for (const section of all("#plan [data-chart]")) section.hidden = !reply.charts[section.dataset.chart ?? ""];
  showForm();
  paint(reply.panels);
  map.show(reply.map, screen);
  for (const [id, figure] of Object.entries(reply.charts)) plot(id, figure);
}

/** What the user has typed stays, until the state's own form changes. */
function showForm() {
  if (shownForm === JSON.stringify(state.form)) return;
  shownForm = JSON.stringify(state.form);
  for (const field of fields()) field.value = state.form[field.name] ?? "";
}

document.addEventListener("change", event => {
  const {id, value} = targetOf(event);
  if (id === "among") channel.send("among", value);
});

document.addEventListener("keydown", event => {
  if (event.key !== "Enter" || !targetOf(event).matches("#plan_goal input")) return;
  event.preventDefault(); // or the menu's button, which gets the focus back, would open it again
  byId("prices").hidePopover();
  plan.act("make", null);
});
