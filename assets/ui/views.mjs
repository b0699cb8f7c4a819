// Which view is on screen, and where an action goes. Back and Forward move between the views.
import {behaviourOf} from "./behaviour.mjs";
import {all, byId} from "./dom.mjs";
import {fill} from "./panels.mjs";
import {letGo} from "./pointing.mjs";
import {memory} from "./storage.mjs";

/**
 * @typedef {object} View
 * @property {() => Keys} keys
 * @property {(subject?: any) => void} enter asks for its first frame
 * @property {() => void} [refresh] after an undo or a redo
 * @property {() => boolean} [isExclusive] whether it takes no keys but its own
 * @property {() => void} [leave]
 * @property {(action: string, value: any, control?: HTMLElement | null) => void} act
 * @property {import("../maps/map.mjs").SiteMap} [map]
 * @property {() => any} [state]
 * @property {(state: any, change: string) => void} [adopt] takes the state of a link or a page
 */

/** @type {Record<string, View>} */
let views = {};
let currentName = "";

/** @typedef {(value: any, control: HTMLElement | null) => void} Handler */
/** @type {Map<string, {handle: Handler, repeat?: "again"}>} */
const actions = new Map();

/**
 * Declares an action that the browser carries out by itself, in any view.
 * @param {string} name
 * @param {Handler} handle
 * @param {"again"} [repeat] without it, a double click acts once
 */
export function declare(name, handle, repeat) {
  actions.set(name, {handle, repeat});
}

/** @param {string} action */
export const repeats = action => Boolean((actions.get(action) ?? behaviourOf(currentName, action)).repeat);

/** @type {(() => Keys | null)[]} lessons, talks and presenting add their keys to every view's */
export const moreKeys = [];

/** @returns {Keys} */
export const keys = () => Object.assign({}, currentView()?.keys(), ...currentView()?.isExclusive?.() ? [] : moreKeys.map(more => more()));

/** The name of the view that is on screen, or will be when its first reply is in. */
export const current = () => currentName;

/** @returns {View | undefined} */
export const currentView = () => views[currentName];

/** @param {Record<string, View>} named */
export function startViews(named) {
  views = named;
  const last = memory.get("view");
  switchTo("live");
  if (Object.hasOwn(views, last) && last !== "live") switchTo(last);
  addEventListener("popstate", ({state}) => {
    if (Object.hasOwn(views, state?.view) && state.view !== currentName) switchTo(state.view);
  });
}

/**
 * Makes a view the current one, with no new command.
 * @param {string} name
 */
export function takeOver(name) {
  currentView()?.leave?.();
  currentName = name;
  memory.set("view", name);
}

/**
 * @param {string} name
 * @param {any} [subject] what it should show
 */
export function switchTo(name, subject) {
  takeOver(name);
  views[name].enter(subject);
}

/**
 * Shows a view in a state that a link or a page holds.
 * @param {string} name
 * @param {any} state nothing for Live, whose state is set apart
 */
export function visit(name, state) {
  if (state) views[name].adopt?.(state, "");
  switchTo(name);
}

/** The state of the view on screen under its name, if a link or a page can hold it beside Live's. */
export const visited = () => (["debugger", "plan"].includes(currentName) ? {[currentName]: views[currentName].state?.()} : null);

/** After a fault, the view that is on screen stays, and stands still. */
export const stay = () => takeOver(document.body.dataset.view ?? "live");

/**
 * Shows the current view, with the panels of its reply.
 * @param {Record<string, import("./panels.mjs").Tree>} panels by id
 */
export function paint(panels) {
  if (document.body.dataset.view !== currentName) reveal(currentName);
  letGo();
  fill(Object.entries(panels).map(([id, tree]) => [byId(id), tree]));
}

/** @param {string} name */
function reveal(name) {
  document.body.dataset.view = name;
  for (const view of all(".view")) view.toggleAttribute("data-shown", view.id === name);
  for (const tab of all("nav button")) {
    tab.ariaPressed = String(tab.dataset.value === name);
    if (tab.dataset.value === name) byId("view_name").textContent = tab.textContent;
  }
  if (!history.state?.view) history.replaceState({view: name}, "");
  else if (history.state.view !== name) history.pushState({view: name}, "");
  dispatchEvent(new Event("revealed"));
}

/**
 * Shows on a view's tab how far its work in the background has got.
 * @param {string} name
 * @param {number | null} share null if there is none
 */
export function showProgress(name, share) {
  for (const tab of all(`nav [data-value=${name}]`)) tab.dataset.progress = share === null ? "" : ` ${Math.floor(100 * share)}%`;
}

/**
 * @param {string} action
 * @param {any} value
 * @param {HTMLElement | null} control the button, if one was clicked
 */
export function act(action, value = null, control = null) {
  const common = actions.get(action);
  if (common) common.handle(value, control);
  else currentView()?.act(action, value, control);
}

declare("fit", () => currentView()?.map?.aim("whole"));
declare("follow", () => currentView()?.map?.toggleFollowing());
declare("zoom", way => currentView()?.map?.zoom(way), "again");
