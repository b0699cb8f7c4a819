// The message at the top of the page.
import {all, byId} from "./dom.mjs";

const SHOWN_FOR = 10000; // milliseconds
let hiding = 0;
const canceller = Object.assign(document.createElement("button"), {textContent: "Cancel"});

/**
 * @param {string} text nothing hides the message
 * @param {boolean} isLasting whether it stays until the next one
 * @param {() => void} [cancel] gets a button
 */
export function say(text, isLasting = false, cancel) {
  clearTimeout(hiding);
  const place = all("dialog[open] .status")[0] ?? byId("message"); // a dialog covers the page
  for (const other of all("#message, dialog .status")) if (other !== place) other.textContent = other.id ? text : "";
  // The button stays in place while the text changes, or a click could fall between two.
  if (cancel && canceller.parentNode === place) canceller.previousSibling?.replaceWith(text);
  else place.replaceChildren(...text ? [text] : [], ...cancel ? [canceller] : []);
  canceller.onclick = cancel ?? null;
  if (text && !isLasting) hiding = setTimeout(() => say(""), SHOWN_FOR);
}
