// Undo and redo. A design is named by its content, so a state is all that has to be kept.

/** @typedef {{live: any, editor: any}} States of the Live view and of the editor */
/** @typedef {{undo: States[], redo: States[], left?: any}} History `left` is the run as the last edit left it */

const MOST_UNDONE = 100;

/** @param {States} states */
const substance = ({live, editor}) => JSON.stringify([live?.run, editor?.draft.nodes ?? [], editor?.draft.links ?? []]);

/**
 * Notes an edit, unless it changed only a tab, a tool or a selection.
 * @param {History} history
 * @param {States} before
 * @param {States} after
 */
export function record(history, before, after) {
  if (substance(before) === substance(after)) return;
  const editor = before.editor && {...before.editor, preview: null};
  history.undo = [...history.undo, {live: before.live, editor}].slice(-MOST_UNDONE);
  history.redo = [];
  history.left = after.live.run;
}

/**
 * Takes the states to go to, and keeps those of now for the way back.
 * @param {History} history
 * @param {"undo" | "redo"} way
 * @param {States} now
 * @returns {(States & {losesLiveWork: boolean}) | undefined}
 */
export function travel(history, way, now) {
  const then = history[way].pop();
  if (!then) return undefined;
  history[way === "undo" ? "redo" : "undo"].push(now);
  const losesLiveWork = JSON.stringify(history.left) !== JSON.stringify(now.live.run);
  history.left = then.live.run;
  return {...then, losesLiveWork};
}
