// Pointing at a thing picks out, in every map and panel, all that answers to its first key.
import {all, byId} from "./dom.mjs";

let pointedKey = "";

export const pointed = () => pointedKey;

/** @param {string} [keys] separated by spaces; none points at nothing */
export function point(keys = "") {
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
 * Shows a tooltip beside the mouse, or hides it.
 * @param {string} [text]
 * @param {{clientX?: number, clientY?: number}} [at]
 */
export function tip(text = "", {clientX, clientY} = {}) {
  const box = byId("tip") ?? document.body.appendChild(document.createElement("div"));
  Object.assign(box, {id: "tip", hidden: !text || clientX === undefined, textContent: text});
  if (!text || clientX === undefined || clientY === undefined) return;
  box.style.left = `${Math.min(clientX + 14, innerWidth - box.offsetWidth - 8)}px`;
  box.style.top = `${Math.min(clientY + 16, innerHeight - box.offsetHeight - 4)}px`;
}

// Only a mouse that moves points: not a finger, and not one at rest that something lands under.
document.addEventListener("pointermove", event => {
  const target = /** @type {Element} */ (event.target);
  if (event.pointerType !== "mouse" || target.closest(".canvas")) return;
  point(target.closest("[data-keys]")?.getAttribute("data-keys") ?? "");
  tip(target.closest("[data-tip]")?.getAttribute("data-tip") ?? "", event);
});

document.addEventListener("pointerdown", () => tip());
for (const name of ["click", "keydown"]) {
  addEventListener(name, () => {
    point();
    tip();
  }, true);
}
