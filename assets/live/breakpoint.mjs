// The breakpoint: one condition per tab, for Live and the debugger. See dashboard/live/breakpoints.py.
import {all, byId, fieldById, targetOf} from "../ui/dom.mjs";
import {memory} from "../ui/storage.mjs";
import {act, current, currentView, declare} from "../ui/views.mjs";
import {live} from "./view.mjs";

/** @typedef {{when: string, which: string}} Condition */

/** @type {Condition | null} as the user has set it */
let chosen = memory.get("breakpoint");

/** @returns {Condition} until the user sets one: a block, or side by side a disagreement */
const condition = () => chosen ?? {when: live.state()?.rival ? "differs" : "blocked", which: ""};

/** @param {Condition} condition */
function labelOf({when, which}) {
  const option = all(`#stop_${when} option`).find(each => each.getAttribute("value") === which);
  if (when === "step") return `Next ${option?.textContent}`;
  if (when === "size") return `Next with ${which || "…"} node${which === "1" ? "" : "s"}`;
  if (when === "uses") return `Next using ${which || "…"}`;
  if (when === "differs") return "Next disagreement";
  return which ? `Next blocked: ${which}` : "Next blocked";
}

function showCondition() {
  const {when, which} = condition();
  for (const button of all(".breakpoint [data-action]")) button.textContent = labelOf({when, which});
  if (byId("breakpoint").matches(":popover-open")) return;
  fieldById("stop_when").value = when;
  fieldById(`stop_${when}`).value = which;
  showFields();
}

function showFields() {
  const shown = ["stop_when", `stop_${fieldById("stop_when").value}`];
  for (const field of all("#breakpoint .field")) field.hidden = !shown.includes(all("select, input", field)[0].id);
}

/** @param {Condition | null} next */
function choose(next) {
  chosen = next;
  memory.set("breakpoint", chosen);
  showCondition();
}

function readForm() {
  const when = fieldById("stop_when").value;
  showFields();
  choose({when, which: fieldById(`stop_${when}`).value.trim()});
}

function listPlaces() {
  const names = [currentView()?.map, live.map].map(map => map?.resources.names).find(each => each?.length) ?? [];
  byId("places").replaceChildren(...[...new Set(names)].sort().map(name => new Option(name, name)));
}

/**
 * In the debugger, a step of the request on screen comes before any other request.
 * @param {number} way
 */
function runTo(way) {
  const stop = {...condition(), way};
  if (current() === "debugger") act("stop", stop);
  else live.act("run_to", stop);
}

/** @type {import("./view.mjs").Watcher} */
function follow(before, after) {
  // A disagreement is with whichever algorithm runs beside this one, for as long as one does.
  if (chosen?.when === "differs" && before?.rival !== after.rival) choose(null);
  else showCondition();
}

export function startBreakpoint() {
  const form = byId("breakpoint");
  for (const name of ["input", "change"]) form.addEventListener(name, readForm);
  form.addEventListener("beforetoggle", listPlaces);
  form.addEventListener("toggle", () => {
    const focused = document.activeElement;
    if (!form.matches(":popover-open") && focused?.matches(".opener")) /** @type {HTMLElement} */ (focused).blur();
  });
  form.addEventListener("keydown", event => {
    if (event.key !== "Enter" || !targetOf(event).matches("input")) return;
    event.preventDefault(); // or it would also press the opener, which gets the focus back
    all("button.primary", form)[0].click();
  });
  declare("breakpoint", () => form.showPopover());
  declare("run_to", runTo, "again");
  live.watchers.push(follow);
  showCondition();
}
