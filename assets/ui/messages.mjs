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
  // The button stays in place while the text changes, or a click could fall between two.
  if (cancel && canceller.isConnected) canceller.previousSibling?.replaceWith(text);
  else byId("message").replaceChildren(...text ? [text] : [], ...cancel ? [canceller] : []);
  canceller.onclick = cancel ?? null;
  for (const status of all("dialog .status")) status.textContent = status.closest("[open]") ? text : ""; // it covers the page
  if (text && !isLasting) hiding = setTimeout(() => say(""), SHOWN_FOR);
}
