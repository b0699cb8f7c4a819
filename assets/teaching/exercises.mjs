// The dialog that makes exercises.
import {address, reach} from "../saving/sharing.mjs";
import {all, byId, dialogById} from "../ui/dom.mjs";
import {declare} from "../ui/views.mjs";
import {teaching} from "./talks.mjs";

declare("exercises", () => {
  byId("reach").textContent = reach();
  dialogById("exercises").showModal();
});

declare("exercise", action => {
  const form = /** @type {HTMLFormElement} */ (all("#exercises form")[0]);
  if (action === "try") dialogById("exercises").close();
  teaching.send(action, {order: Object.fromEntries(new FormData(form)), address: address()});
});
