import assert from "node:assert/strict";
import {readdirSync, readFileSync} from "node:fs";
import test from "node:test";
import {withScenario} from "../../assets/live/own-scenarios.mjs";
import {eventsDue} from "../../assets/live/pace.mjs";
import {record, storedHistory, travel} from "../../assets/ui/history.mjs";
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

test("undo and redo lead back and forth, and a new change ends the way forth", () => {
  const history = storedHistory(() => null);
  record(history, "fail A", {live: "a"});
  record(history, "fail B", {live: "b"});
  assert.deepEqual(travel(history, "undo", 2, {live: "c"}), {live: "a", change: "fail A"});
  assert.deepEqual(travel(history, "redo", 1, {live: "a"}), {live: "b", change: "fail A"});
  assert.deepEqual(history.redo, [{live: "c", change: "fail B"}]);
  record(history, "fail C", {live: "b"});
  assert.deepEqual([history.undo.map(({change}) => change), history.redo], [["fail A", "fail C"], []]);
});

const frozen = name => JSON.parse(readFileSync(new URL(`../frozen/${name}.json`, import.meta.url), "utf8"));

test("the ways back that a tab stored before there was one history are all in it", () => {
  const tab = frozen("tab-history-v1");
  const {undo} = storedHistory(name => tab[name]);
  assert.deepEqual(undo.map(({change}) => change), ["an edit", "apply the plan", "leave your own run"]);
  assert.deepEqual(undo.map(({live}) => live.run.scenario), [tab.history.undo[0].live.run.scenario, tab.plan.applied.before, tab.set_aside[0].run.scenario]);
});

test("a stored history of version 2 is taken as it is", () => {
  const tab = frozen("tab-history-v2");
  assert.deepEqual(storedHistory(name => tab[name]), tab.history);
});

test("no style needs light-dark(), which Safari lacks before 17.5 and Chrome before 123", () => {
  const assets = new URL("../../assets/", import.meta.url);
  const styles = readdirSync(assets, {recursive: true}).filter(name => name.endsWith(".css"));
  assert.ok(styles.length);
  assert.deepEqual(styles.filter(name => readFileSync(new URL(name, assets), "utf8").includes("light-dark(")), []);
});
