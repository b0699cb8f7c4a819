// Pointing at a thing picks out, in every map and panel, all that answers to its first key.
// A term says what it means when it is pointed at, touched or reached with the keyboard.
import {all, byId} from "./dom.mjs";

const TREMOR = 5; // pixels that a hand at rest may move the mouse
const REST = 4000; // milliseconds after which a mouse that has not moved points at nothing

let pointedKey = "";
let mouse = {x: -Infinity, y: -Infinity};
/** @type {typeof mouse | null} where the mouse was when the screen last changed, until it moves on */
let resting = null;
let restTimer = 0;

export const pointed = () => pointedKey;

/** @param {string} keys separated by spaces; none points at nothing */
function point(keys = "") {
  const [key] = keys.split(" ");
  if (key === pointedKey) return;
  pointedKey = key;
  for (const element of all("[data-keys], [data-pointed]")) {
    const own = element.dataset.keys?.split(" ") ?? [];
    element.toggleAttribute("data-pointed", Boolean(key) && own.includes(key));
  }
  dispatchEvent(new Event("pointed"));
}

/**
 * The mouse has moved over something, or with no arguments off it.
 * @param {string} [keys]
 * @param {string} [text] for a tooltip
 * @param {MouseEvent} [event]
 */
export function hover(keys = "", text = "", event = undefined) {
  clearTimeout(restTimer);
  point(resting ? "" : keys);
  tip(resting ? "" : text, event);
  if (keys) restTimer = setTimeout(letGo, REST);
}

/** Points at nothing until the mouse really moves: something else may have landed under it. */
export function letGo() {
  resting = mouse;
  point();
  if (!document.activeElement?.matches(".term")) tip();
}

/**
 * Shows a tooltip beside the mouse, or hides it.
 * @param {string} [text]
 * @param {{clientX?: number, clientY?: number}} [at]
 */
function tip(text = "", {clientX, clientY} = {}) {
  const box = byId("tip") ?? document.body.appendChild(document.createElement("div"));
  Object.assign(box, {id: "tip", role: "tooltip", popover: "manual", hidden: !text || clientX === undefined, textContent: text});
  box.togglePopover(false);
  if (!text || clientX === undefined || clientY === undefined) return;
  box.togglePopover(true); // over any menu or dialog
  box.style.left = `${Math.max(Math.min(clientX + 14, innerWidth - box.offsetWidth - 8), 4)}px`;
  box.style.top = `${Math.min(clientY + 16, innerHeight - box.offsetHeight - 4)}px`;
}

/** @param {EventTarget | null} target says what it means if it is a term */
function ask(target) {
  const term = target instanceof Element ? target.closest(".term") : null;
  const box = term?.getBoundingClientRect();
  tip(term?.getAttribute("data-tip") ?? "", box && {clientX: box.left - 14, clientY: box.bottom - 10});
  return Boolean(term);
}

// Only a mouse points, and not a finger.
document.addEventListener("pointermove", event => {
  const target = /** @type {Element} */ (event.target);
  if (event.pointerType !== "mouse") return;
  mouse = {x: event.clientX, y: event.clientY};
  if (resting && Math.hypot(mouse.x - resting.x, mouse.y - resting.y) <= TREMOR) return;
  resting = null;
  if (target.closest(".canvas")) return;
  const [keys, text] = ["data-keys", "data-tip"].map(name => target.closest(`[${name}]`)?.getAttribute(name) ?? "");
  hover(keys, text, event);
}, true);

document.addEventListener("pointerdown", () => tip());
document.addEventListener("focusin", ({target}) => ask(target));
document.addEventListener("focusout", () => tip());
addEventListener("click", event => {
  letGo();
  if (ask(event.target)) event.preventDefault(); // in a label, it would go on to the field
}, true);
addEventListener("keydown", () => {
  letGo();
  tip();
}, true);
