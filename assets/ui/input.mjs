// Turns clicks and keys into actions.
import {byId, targetOf} from "./dom.mjs";
import {lookUp, valueOf} from "./keys.mjs";
import {say} from "./messages.mjs";
import {act, actions, keys} from "./views.mjs";

const TYPING = "input:not([type=range]), select:not(#speed), textarea";
// The second half of a double click on these would land on what took the button's place.
const ONCE = ["fail", "fail_under", "repair", "take_back", "keep", "foresee", "make", "cancel", "apply", "check", "question", "talk_remove"];

actions.set("close", (_, control) => control?.closest("dialog")?.close());
actions.set("help", () => {
  const help = /** @type {HTMLDialogElement} */ (byId("help"));
  if (help.open) help.close();
  else help.showModal();
});

document.addEventListener("click", event => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (target.id === "message") say("");
  if (target instanceof HTMLDialogElement) target.close();
  const control = /** @type {HTMLElement | null} */ (target.closest("[data-action]"));
  const action = control?.dataset.action;
  if (!control || !action || (event.detail > 1 && ONCE.includes(action))) return;
  if (control.closest("[popover]")) {
    for (const menu of document.querySelectorAll(":popover-open")) /** @type {HTMLElement} */ (menu).hidePopover();
  }
  const focused = document.activeElement;
  // After a click, Space is still play and pause.
  if (event.detail && focused instanceof HTMLButtonElement) focused.blur();
  act(action, valueOf(control.dataset.value), control);
});

document.addEventListener("keydown", event => {
  const target = targetOf(event);
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest(TYPING)) return;
  if (event.key === "?") return act("help");
  const isPressingButton = event.key === " " && target.matches("button:focus-visible, summary");
  const isScrolling = /^Arrow(Up|Down)/.test(event.key) && target.matches(".scrolls:focus-visible");
  if (document.querySelector("dialog[open], :popover-open") || isPressingButton || isScrolling) return;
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
