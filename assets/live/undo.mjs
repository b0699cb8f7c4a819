// Undo and redo, for every change to the run and from every view.

import {editor} from "../editor/view.mjs";
import {plan} from "../plan/view.mjs";
import {all, when} from "../ui/dom.mjs";
import {record, storedHistory, travel} from "../ui/history.mjs";
import {say} from "../ui/messages.mjs";
import {memory} from "../ui/storage.mjs";
import {currentView, declare, moreKeys} from "../ui/views.mjs";
import {isSettled} from "../ui/wire.mjs";
import {live} from "./view.mjs";

/** @typedef {import("../ui/history.mjs").Way} Way */

const WORDS = {undo: {verb: "Undo", done: "Undone", keys: "U"}, redo: {verb: "Redo", done: "Redone", keys: "Shift U"}};
const WAYS = /** @type {Way[]} */ (Object.keys(WORDS));

export const changes = storedHistory(memory.get);

/**
 * The history moves only once the server has shown that state, so a refusal leaves it as it is.
 * @param {Way} way
 * @param {number} steps
 * @param {boolean} isQuiet
 */
export function go(way, steps = 1, isQuiet = false) {
  const then = changes[way].at(-steps);
  if (then) live.act("restore", {live: then.live, way, steps, isQuiet});
  else say(`There is nothing to ${way}.`);
}

/** @type {import("./view.mjs").Watcher} */
function noteChange(before, _, {change, restored}) {
  if (!before || !(change || restored)) return;
  const now = {live: before, editor: editor.snapshot(), plan: plan.state()};
  if (restored) {
    const then = travel(changes, restored.way, restored.steps, now);
    if ("editor" in then) editor.restore(then.editor);
    if (then.plan?.goal) plan.restore(then.plan);
    if (!restored.isQuiet) say(`${WORDS[/** @type {Way} */ (restored.way)].done}: ${then.change}.`);
    currentView()?.refresh?.();
  } else if (change) {
    record(changes, change, now);
  }
  showButtons();
}

function showButtons() {
  memory.set("history", changes);
  for (const way of WAYS) {
    const change = changes[way].at(-1)?.change;
    const text = change ? `${WORDS[way].verb}: ${change}` : WORDS[way].verb;
    for (const button of all(`[data-action=${way}]`)) {
      const words = Object.assign(document.createElement("small"), {textContent: change ?? ""});
      button.replaceChildren(WORDS[way].verb, words);
      Object.assign(button, {ariaLabel: text, ariaDisabled: String(!change), title: `${text} (${WORDS[way].keys})`});
    }
  }
}

export function startUndo() {
  for (const way of WAYS) declare(way, () => when(isSettled, () => go(way)), "again");
  moreKeys.push(() => ({"u": ["undo"], "Shift u": ["redo"], "Ctrl z": ["undo"], "Ctrl Shift z": ["redo"], "Ctrl y": ["redo"]}));
  live.watchers.unshift(noteChange);
  showButtons();
}
