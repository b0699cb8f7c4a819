// The message at the top of the page.
import {all, byId} from "./dom.mjs";

const SHOWN_FOR = 10000; // milliseconds
let hiding = 0;

/**
 * @param {string} text nothing hides the message
 * @param {boolean} isLasting whether it stays until the next one
 */
export function say(text, isLasting = false) {
  clearTimeout(hiding);
  byId("message").textContent = text;
  for (const status of all("dialog .status")) status.textContent = status.closest("[open]") ? text : ""; // it covers the page
  if (text && !isLasting) hiding = setTimeout(() => say(""), SHOWN_FOR);
}
