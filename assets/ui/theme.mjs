// Light or dark. The page follows CSS; maps and charts get their colours swapped.
import {all} from "./dom.mjs";
import {habits} from "./storage.mjs";
import {declare} from "./views.mjs";

/**
 * @typedef {object} Looks
 * @property {any[]} stylesheet Cytoscape's
 * @property {{sea: string, land: string, border: string}} geography
 * @property {Record<string, string>} dark the dark theme's colour for each of the light one's
 */

const root = document.documentElement;
const system = matchMedia("(prefers-color-scheme: dark)");

/** @type {Looks | undefined} */
let parsed;

/** @returns {Looks} what dashboard/shell.py has put in the page */
export function looks() {
  parsed ??= /** @type {Looks} */ (JSON.parse(all("[data-looks]")[0].dataset.looks ?? ""));
  return parsed;
}

/** @param {string} colour */
export const themedColour = colour => (root.dataset.theme === "dark" && looks().dark[colour]) || colour;

/** @param {string} json a stylesheet or a figure */
export const themed = json => json.replace(/(?<=[" ])#[0-9a-f]{6}(?=[",)])/g, themedColour);

function apply(theme = habits.get("theme") ?? (system.matches ? "dark" : "light")) {
  root.dataset.theme = theme;
  dispatchEvent(new Event("themed"));
}

declare("theme", () => {
  const other = root.dataset.theme === "dark" ? "light" : "dark";
  habits.set("theme", other);
  apply(other);
});
system.addEventListener("change", () => apply());
apply();
