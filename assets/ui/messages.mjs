// The message at the top of the page.
import {byId} from "./dom.mjs";

const SHOWN_FOR = 10000; // milliseconds
let hiding = 0;

/**
 * @param {string} text nothing hides the message
 * @param {boolean} isLasting whether it stays until the next one
 */
export function say(text, isLasting = false) {
  clearTimeout(hiding);
  byId("message").textContent = text;
  if (text && !isLasting) hiding = setTimeout(() => say(""), SHOWN_FOR);
}
