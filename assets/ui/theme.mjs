// Light or dark. The page follows CSS; maps and charts get their colours swapped.
import {given} from "./dom.mjs";
import {habits} from "./storage.mjs";
import {declare} from "./views.mjs";

const root = document.documentElement;
const system = matchMedia("(prefers-color-scheme: dark)");

/** @param {string} colour */
export const themedColour = colour => (root.dataset.theme === "dark" && given().dark[colour]) || colour;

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
