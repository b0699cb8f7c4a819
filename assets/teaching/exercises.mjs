// The dialog that makes exercises.
import {address, isOwnMachine, reach} from "../saving/sharing.mjs";
import {all, byId, dialogById, targetOf} from "../ui/dom.mjs";
import {declare} from "../ui/views.mjs";
import {teaching} from "./talks.mjs";

/** Opens it for practice or for homework, or else as it was left. */
declare("exercises", kind => {
  const dialog = dialogById("exercises");
  dialog.dataset.kind = kind ?? dialog.dataset.kind ?? "practice";
  for (const tab of all(".tabs button", dialog)) tab.ariaPressed = String(tab.dataset.value === dialog.dataset.kind);
  Object.assign(byId("reach"), {textContent: reach(), hidden: false});
  byId("my_server").hidden = isOwnMachine();
  if (!dialog.open) dialog.showModal();
});

// Enter in a form must not put its fields, such as the roster, in an address.
document.addEventListener("submit", event => targetOf(event).closest("#exercises") && event.preventDefault());

declare("exercise", action => {
  const form = /** @type {HTMLFormElement} */ (all("#exercises form")[0]);
  if (action === "try") dialogById("exercises").close();
  teaching.send(action, {order: Object.fromEntries(new FormData(form)), address: address()});
});
