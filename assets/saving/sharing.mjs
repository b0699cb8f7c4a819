// Links, saved files, and this tab's copies of its own designs: see dashboard/saving/view.py.
import {changes} from "../live/undo.mjs";
import {live} from "../live/view.mjs";
import {isSite} from "../site/engine.mjs";
import {byId, dialogById, download, fieldById, given, when} from "../ui/dom.mjs";
import {fill} from "../ui/panels.mjs";
import {memory} from "../ui/storage.mjs";
import {current, declare, visit, visited} from "../ui/views.mjs";
import {connect, isSettled} from "../ui/wire.mjs";

const MOST_CHARACTERS = 2e6; // of all copies
const LOOPBACK = /^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])$/;

/** @type {Record<string, string>} the oldest first */
let copies = memory.get("copies") ?? {};

export const files = connect("files", {
  context: () => ({state: live.state()}),
  show(reply, {action, value}) {
    if (reply.download) download(reply.download);
    if (action === "copy") keepCopy(value, reply.copy ?? "");
    if ("link" in reply) showLink(reply.link, reply.most);
    if (action === "qr") fill([[byId("qr"), reply.qr ?? "This link is too long for a QR code."]]);
    if (reply.moment) goTo(reply.moment);
  },
});

// If the server's disk loses a design, the tab has it.
live.watchers.push((_, {run: {scenario}}) => {
  if (scenario.startsWith("own-") && !(scenario in copies)) files.send("copy", scenario);
});

/**
 * @param {string} name
 * @param {string} copy
 */
function keepCopy(name, copy) {
  const named = JSON.stringify([memory.get("own"), changes]); // in the menu, or the history
  const kept = [...Object.entries(copies).filter(([other]) => other !== name && named.includes(other)), [name, copy]];
  while (kept.length > 1 && JSON.stringify(kept).length > MOST_CHARACTERS) kept.shift();
  copies = Object.fromEntries(kept);
  memory.set("copies", copies);
}

/** The address that links start with: see dashboard/saving/address.py. */
export function address() {
  const {public: known, room} = given().address;
  return known || (LOOPBACK.test(location.hostname) && room) || `${location.origin}${location.pathname}`;
}

/** Whether commands stay on this machine. */
export const isOwnMachine = () => isSite || LOOPBACK.test(location.hostname);

/** What to say of links that others cannot open; nothing if they can. */
export function reach() {
  if (!LOOPBACK.test(new URL(address()).hostname)) return "";
  if (isSite) return "Links open on this machine alone, until the site is published.";
  return "Links open on this machine alone. To let the room in, start the dashboard with --host 0.0.0.0, " +
    "or give it its public address with --public-url.";
}

declare("share", () => when(isSettled, () => files.send("share", visited())));

/**
 * @param {string | null} code nothing if the link would be too long
 * @param {number} most characters in a link
 */
function showLink(code, most) {
  const link = fieldById("link");
  link.value = code ? `${address()}#${code}` : "";
  fill([[byId("qr"), null]]);
  if (code && !reach()) files.send("qr", link.value);
  link.hidden = !code;
  Object.assign(byId("copy_link"), {hidden: !code, textContent: "Copy"});
  byId("link_note").textContent = code
    ? "The link holds the scenario, the algorithm, your failures, the moment and the selection." +
      (current() === "live" || visited() ? " " : " It opens the run of the Live view. ") + reach()
    : `This scenario is too large for a link of ${most.toLocaleString("en")} characters. A replay file holds all of it.`;
  dialogById("share").showModal();
  link.select();
}

// The clipboard's own API is missing on plain HTTP, as in a classroom.
declare("copy_link", () => {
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
  live.adopt(moment.live, "open the link");
  visit(moment.view, moment.view === "live" ? null : moment[moment.view]);
}
