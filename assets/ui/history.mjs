// A tab's history of changes. A design is named by its content, so states are all that it keeps.

/** @typedef {{live: any, editor?: any, plan?: any}} States of the views, by name */
/** @typedef {States & {change: string}} Entry the states on the far side of a change, and its words */
/** @typedef {{version: 2, undo: Entry[], redo: Entry[]}} History */
/** @typedef {"undo" | "redo"} Way */

const MOST_CHANGES = 100;

/**
 * @param {History} history
 * @param {string} change
 * @param {States} before
 */
export function record(history, change, before) {
  history.undo = [...history.undo, {...before, change}].slice(-MOST_CHANGES);
  history.redo = [];
}

/**
 * Goes over some changes, and keeps the states of now for the way back.
 * @param {History} history
 * @param {Way} way
 * @param {number} steps at least 1, and no more than there are
 * @param {States} now
 * @returns {Entry} where that leads
 */
export function travel(history, way, steps, now) {
  const then = /** @type {Entry} */ (history[way].pop());
  history[way === "undo" ? "redo" : "undo"].push({...now, change: then.change});
  return steps > 1 ? travel(history, way, steps - 1, then) : then;
}

/**
 * The history that a tab has stored. Before version 2, only edits were in it; the runs that lessons
 * had set aside, and the scenario before an applied plan, were kept apart.
 * @param {(name: string) => any} stored
 * @returns {History}
 */
export function storedHistory(stored) {
  const [old, live, plan] = ["history", "live", "plan"].map(stored);
  if (old?.version === 2) return old;
  /** @param {States[]} entries */
  const worded = (entries = []) => entries.map(entry => ({...entry, change: "an edit"}));
  const undo = worded(old?.undo);
  const setAside = (stored("set_aside") ?? []).filter(Boolean);
  const upgraded = plan?.applied && [...setAside, live].find(state => state?.run.scenario === plan.applied.after);
  if (upgraded) {
    const before = {...upgraded, run: {...upgraded.run, scenario: plan.applied.before}};
    undo.push({live: before, plan: {...plan, applied: null}, change: "apply the plan"});
  }
  for (const aside of setAside) undo.push({live: aside, change: "leave your own run"});
  return {version: 2, undo, redo: worded(old?.redo)};
}
