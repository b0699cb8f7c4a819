// Links, saved files, and this tab's copies of its own designs: see dashboard/saving/view.py.
import {debuggerView} from "../debugger/view.mjs";
import {live} from "../live/view.mjs";
import {plan} from "../plan/view.mjs";
import {latest} from "../ui/channel.mjs";
import {byId, download, fieldById, when} from "../ui/dom.mjs";
import {memory} from "../ui/storage.mjs";
import {actions, current, switchTo} from "../ui/views.mjs";
import {channels, connect} from "../ui/wire.mjs";

const [MOST_COPIES, MOST_CHARACTERS] = [6, 2e6];

/** @type {Record<string, {state: () => any, adopt: (state: any) => void}>} the views that a link holds beside Live */
const LINKED = {debugger: debuggerView, plan};

export const files = connect("files", {
  context: () => ({state: live.state()}),
  show(reply, {action, value}) {
    if (reply.download) download(reply.download);
    if (action === "copy") keepCopy(value, reply.copy ?? "");
    if ("link" in reply) showLink(reply.link, reply.most);
    if (reply.moment) goTo(reply.moment);
  },
});

// If the server's disk loses a design, the tab has it.
live.watchers.push((_, {run: {scenario}}) => {
  if (scenario.startsWith("own-") && !(scenario in (memory.get("copies") ?? {}))) files.send("copy", scenario, latest);
});

/**
 * @param {string} name
 * @param {string} copy
 */
function keepCopy(name, copy) {
  const offered = (memory.get("own") ?? []).map((/** @type {{value: string}} */ option) => option.value);
  const kept = Object.entries(memory.get("copies") ?? {}).filter(([other]) => offered.includes(other));
  const copies = [...kept, [name, copy]].slice(-MOST_COPIES);
  while (copies.length > 1 && JSON.stringify(copies).length > MOST_CHARACTERS) copies.shift();
  memory.set("copies", Object.fromEntries(copies));
}

const isSettled = () => live.isCurrent() && [...channels.values()].every(own => own.client.inBackground || !own.queue.length);

actions.set("share", () => when(isSettled, () => {
  const view = LINKED[current()];
  files.send("share", view ? {[current()]: view.state()} : null);
}));

/**
 * @param {string | null} code nothing if the link would be too long
 * @param {number} most characters in a link
 */
function showLink(code, most) {
  const isLocal = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  const link = fieldById("link");
  link.value = code ? `${location.origin}${location.pathname}#${code}` : "";
  link.hidden = !code;
  Object.assign(byId("copy_link"), {hidden: !code, textContent: "Copy"});
  byId("link_note").textContent = code
    ? "The link holds the scenario, the algorithm, your failures, the moment and the selection." +
      (["live", ...Object.keys(LINKED)].includes(current()) ? "" : " It opens the run of the Live view.") +
      (isLocal ? " This address opens only where lcsvne is running on the same port." : "")
    : `This scenario is too large for a link of ${most.toLocaleString("en")} characters. A replay file holds all of it.`;
  /** @type {HTMLDialogElement} */ (byId("share")).showModal();
  link.select();
}

// The clipboard's own API is missing on plain HTTP, as in a classroom.
actions.set("copy_link", () => {
  fieldById("link").select();
  byId("copy_link").textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl C";
});

/** The link leaves the address bar, so that a reload keeps what the user has done since. */
export function followLink() {
  if (!/^#v\d/.test(location.hash)) return;
  files.send("link", location.hash.slice(1, 20000));
  history.replaceState(null, "", location.pathname);
}
addEventListener("hashchange", followLink);

/** @param {Record<string, any>} moment */
function goTo(moment) {
  history.replaceState({view: moment.view}, "");
  live.map.setFollowing(true);
  live.adopt(moment.live);
  LINKED[moment.view]?.adopt(moment[moment.view]);
  switchTo(moment.view);
}
