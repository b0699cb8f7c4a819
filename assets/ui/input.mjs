// Turns clicks and keys into actions.
import {all, dialogById, targetOf} from "./dom.mjs";
import {lookUp, valueOf} from "./keys.mjs";
import {say} from "./messages.mjs";
import {act, declare, keys, repeats} from "./views.mjs";

const FIELDS = "input:not([type=range]), select:not(#speed), textarea";

let lastClicked = "";
/** @type {HTMLElement | null} */
let typing = null;

/** @param {HTMLElement} field whether it has text that has not been entered yet */
export const isTyping = field => field === typing;

/**
 * Makes fields show what is in force, except where the user is typing.
 * @param {string} selector
 */
export function resetFields(selector) {
  for (const field of /** @type {HTMLInputElement[]} */ (all(selector))) {
    if (field.type === "checkbox") field.checked = field.dataset.on === "true";
    else if (field.type === "radio") field.checked = field.defaultChecked;
    else if (field.dataset.chosen !== undefined) field.value = field.dataset.chosen; // a menu
    else if (!isTyping(field) && field.value !== field.defaultValue) field.value = field.defaultValue ?? "";
  }
}

document.addEventListener("input", event => { typing = targetOf(event); }, true);
for (const name of ["change", "focusout"]) document.addEventListener(name, () => { typing = null; }, true);

declare("close", (_, control) => control?.closest("dialog")?.close());
declare("help", () => dialogById("help").showModal());

document.addEventListener("click", event => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (target.id === "message") say("");
  if (target instanceof HTMLDialogElement) target.close();
  const control = /** @type {HTMLElement | null} */ (target.closest("[data-action]"));
  const action = control?.dataset.action;
  // The second half of a double click may land on whatever has taken the button's place.
  if (!control || !action || (event.detail > 1 && !(action === lastClicked && repeats(action)))) return;
  lastClicked = action;
  if (control.closest("[popover]")) {
    for (const menu of all(".menu:popover-open")) menu.hidePopover();
  }
  const focused = document.activeElement;
  // After a click, Space is still play and pause.
  if (event.detail && focused instanceof HTMLButtonElement) focused.blur();
  act(action, valueOf(control.dataset.value), control);
});

document.addEventListener("keydown", event => {
  const target = targetOf(event);
  const isForField = event.ctrlKey || event.metaKey ? isTyping(target) : target.closest(FIELDS);
  if (event.altKey || isForField || (target.matches(".disc-sheet") && event.key !== "Escape")) return;
  if (event.key === "?") return dialogById("help").open ? dialogById("help").close() : act("help");
  const isPressingButton = event.key === " " && target.matches("button:focus-visible, summary");
  const isScrolling = /^Arrow(Up|Down)/.test(event.key) && target.matches(".scrolls:focus-visible, select");
  if (document.querySelector("dialog[open], .menu:popover-open") || isPressingButton || isScrolling) return;
  const shortcut = lookUp(keys(), event);
  if (!shortcut) return;
  event.preventDefault();
  event.stopPropagation();
  act(...shortcut);
}, true);

// Once a value is entered, the keys steer the view again.
document.addEventListener("keyup", event => {
  const target = targetOf(event);
  if (event.key === "Enter" && target.matches("input:not([data-set])")) target.blur();
});
