// The dialog that makes exercises.
import {address, reach} from "../saving/address.mjs";
import {all, byId} from "../ui/dom.mjs";
import {declare} from "../ui/views.mjs";
import {teaching} from "./talks.mjs";

const dialog = () => /** @type {HTMLDialogElement} */ (byId("exercises"));

declare("exercises", () => {
  byId("reach").textContent = reach();
  dialog().showModal();
});

declare("exercise", action => {
  const form = /** @type {HTMLFormElement} */ (all("form", dialog())[0]);
  if (action === "try") dialog().close();
  teaching.send(action, {order: Object.fromEntries(new FormData(form)), address: address()});
});
