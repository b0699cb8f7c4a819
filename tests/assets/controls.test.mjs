import assert from "node:assert/strict";
import test from "node:test";
import {record, travel} from "../../assets/editor/history.mjs";
import {withScenario} from "../../assets/live/own-scenarios.mjs";
import {eventsDue} from "../../assets/live/pace.mjs";
import {lookUp, valueOf} from "../../assets/ui/keys.mjs";

test("Shift counts only where the table has an entry for it", () => {
  const table = {"b": "next", "Shift b": "previous", "+": "faster"};
  const presses = [["b", false], ["B", false], ["B", true], ["+", true], ["constructor", false]];
  const found = presses.map(([key, shiftKey]) => lookUp(table, {key, shiftKey}));
  assert.deepEqual(found, ["next", "next", "previous", "faster", undefined]);
});

test("only a whole number in a control becomes a number", () => {
  assert.deepEqual(["-1", "3 4", "n0", "", undefined].map(valueOf), [-1, "3 4", "n0", "", null]);
});

/** The events that each frame shows in ten seconds of play. */
function played(speed, frameTime) {
  const counts = [];
  for (let now = 0, due = 0; now <= 10000; now += frameTime) {
    const next = eventsDue(due, now, speed);
    counts.push(next.count);
    due = next.due;
  }
  return counts;
}

test("fast play keeps its speed on a slow server, and slow play skips nothing", () => {
  const total = counts => counts.reduce((sum, count) => sum + count);
  for (const frameTime of [10, 250]) assert.equal(total(played(100, frameTime)), 1001);
  assert.equal(total(played(2, 10)), 21);
  assert.equal(Math.max(...played(5, 1000)), 1);
});

test("an edited scenario takes its own place in the menu, and a namesake gets a number", () => {
  const first = withScenario([], "own-1", "Ring", null);
  assert.equal(withScenario(first, "nobel-eu", "Europe", null), first);
  assert.deepEqual(withScenario(first, "own-2", "Ring", "own-1").map(({value}) => value), ["own-2"]);
  assert.deepEqual(withScenario(first, "own-2", "Ring", null).map(({label}) => label), ["Ring (2)", "Ring"]);
});

test("undo and redo go through edits, and not through changes of tab", () => {
  const states = (run, tab) => ({live: {run}, editor: {tab, draft: {}, preview: null}});
  const history = {undo: [], redo: []};
  record(history, states("a", "sites"), states("a", "links"));
  assert.equal(travel(history, "undo", states("a", "links")), undefined);
  record(history, states("a", "links"), states("b", "links"));
  assert.deepEqual(travel(history, "undo", states("b", "links")), {...states("a", "links"), losesLiveWork: false});
  assert.deepEqual(travel(history, "redo", states("c", "links")), {...states("b", "links"), losesLiveWork: true});
});
