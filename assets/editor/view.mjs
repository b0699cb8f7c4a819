// The Scenario view: sends edits and files, and shows the replies of dashboard/editor/view.py.
import {live} from "../live/view.mjs";
import {SiteMap} from "../maps/map.mjs";
import {byId, targetOf, when} from "../ui/dom.mjs";
import {resetFields} from "../ui/input.mjs";
import {say} from "../ui/messages.mjs";
import {memory} from "../ui/storage.mjs";
import {current, currentView, paint, stay, switchTo, takeOver} from "../ui/views.mjs";
import {connect} from "../ui/wire.mjs";
import {chosen} from "./choices.mjs";

/** @type {any} */
let state = memory.get("editor");
/** @type {import("./choices.mjs").Upload | null} the files on preview, and what is said of them */
let upload = memory.get("upload");
let openedFrom = "live";

const MOST_KEPT = 1_000_000; // characters

const channel = connect("editor", {
  context: ({aim}) => ({state: {live: live.state(), editor: state}, screen: map.screen(aim)}),
  fault: stay,
  show,
});
const map = new SiteMap(["editor_map"], {
  refresh: () => current() === "editor" && channel.send("show"),
  tapped(resource, {x, y}) {
    if (state?.preview) return;
    const {sites} = map.resources;
    if (resource === null) channel.send("tap", {x, y});
    else if (resource < sites) channel.send("tap", {what: "site", index: resource});
    else channel.send("tap", {what: "link", index: resource - sites});
  },
  dropped: (index, {x, y}) => channel.send("move", {index, x, y}),
});

const selection = () => [state?.site, state?.link, state?.group].join();
const refresh = () => when(live.isCurrent, () => channel.send("show"));

export const editor = {
  map,
  /** @returns {Keys} */
  keys: () => ({"Escape": ["cancel"], "0": ["fit"], "Delete": ["delete"]}),
  enter: refresh,
  refresh,
  snapshot: () => state && {...state, preview: null},
  /** @param {any} earlier a snapshot; a file on preview stays */
  restore(earlier) {
    state = {...earlier, preview: state?.preview ?? null};
    memory.set("editor", state);
  },
  leave: () => map.cancelDisc(),
  isPreviewing: () => current() === "editor" && Boolean(state?.preview),

  /** @param {{title: string, files: Record<string, string>}} files */
  open(files) {
    if (!editor.isPreviewing()) openedFrom = current();
    currentView()?.leave?.();
    when(live.isCurrent, () => channel.send("upload", files));
  },

  /** @type {View["act"]} */
  act(action, value, control = null) {
    if (action === "disc" && control) return map.toggleDisc(control, disc => channel.send("region", disc));
    map.cancelDisc();
    if (action !== "delete") return channel.send(action, valueFor(action, value, control));
    const kind = ["site", "link"].find(each => state[each] !== null);
    if (kind) channel.send(`remove_${kind}`, state[kind]);
  },
};

/**
 * @param {string} action
 * @param {any} value
 * @param {HTMLElement | null} control
 */
function valueFor(action, value, control) {
  if (action === "add_site") { // in view, and clear of the last one
    const turn = 2.4 * map.resources.sites;
    return map.pointAt(0.5 + 0.25 * Math.cos(turn), 0.5 + 0.25 * Math.sin(turn));
  }
  if (!["add_link", "add_new_link", "add_wire", "allow"].includes(action)) return value;
  const menus = control?.parentElement?.querySelectorAll("select") ?? [];
  const [index, other] = action === "allow" ? value.split(" ") : [...menus].map(end => end.value);
  return {index, other, text: control?.parentElement?.querySelector("input")?.value};
}

/** @type {(reply: Reply, command: Command) => void} */
function show(reply, {action, value, screen}) {
  if (!reply.state) return void (action === "show" && switchTo("live"));
  const [wasPreviewing, wasSelected] = [state?.preview, selection()];
  live.adopt(reply.live, reply.change, reply.revised); // first, so that the history gets the old draft
  state = reply.state;
  memory.set("editor", state);
  if (action === "upload" && !channel.queue.length) upload = value;
  if (action === "upload" || !state.preview) keepUpload();
  const isPreviewOver = wasPreviewing && !state.preview;
  if (reply.onward || (isPreviewOver && openedFrom !== "editor")) return switchTo("live");
  if (action === "upload") takeOver("editor");
  if (current() !== "editor") return;
  const form = byId("editor_form");
  if (byId("editor").dataset.mode !== reply.mode || action === "open_request") form.scrollTop = 0;
  Object.assign(byId("editor").dataset, {mode: reply.mode, tool: state.tool, mapped: Boolean(reply.map)});
  paint(reply.panels);
  if (reply.map) map.show(reply.map, screen, true);
  map.canvases[0].cy.autoungrabify(["preview", "request", "groups"].includes(reply.mode));
  if (selection() !== wasSelected) form.querySelector(".chosen")?.scrollIntoView({block: "nearest"});
  if (!channel.queue.length) resetFields("#editor [data-set]");
}

/** So that the choices can still be changed after a reload, unless the files would fill the tab's storage. */
function keepUpload() {
  const size = Object.values(upload?.files ?? {}).reduce((sum, code) => sum + code.length, 0);
  memory.set("upload", state.preview && size < MOST_KEPT ? upload : null);
}

document.addEventListener("input", event => {
  const field = targetOf(event);
  if (field.dataset.set === "find") channel.send("find", {text: field.value});
});

document.addEventListener("change", event => {
  const field = targetOf(event);
  const {set: what, index, allow, choice, column, member} = field.dataset;
  if (what && what !== "find") channel.send("set", {what, index, text: String(field.type === "checkbox" ? field.checked : field.value)});
  if ((choice || column) && !upload) say("Open the file again to change that.");
  if ((choice || column) && upload) {
    upload = chosen(upload, field.dataset, field.value);
    channel.send("upload", upload);
  }
  if (!(member || allow) || !field.value) return;
  if (member) channel.send("member", field.value);
  else channel.send("allow", {index: allow, other: field.value});
  field.value = "";
});

/**
 * Enter goes down the column, as in a spreadsheet.
 * @param {HTMLInputElement} field
 */
function goDown(field) {
  const below = field.closest("tr")?.nextElementSibling?.querySelector(`[data-set="${field.dataset.set}"]`);
  field.blur();
  if (below instanceof HTMLInputElement) below.select();
  (below instanceof HTMLInputElement ? below : field).focus();
}

document.addEventListener("keydown", event => {
  if (event.key === "Enter" && targetOf(event).dataset.set) goDown(targetOf(event));
});
