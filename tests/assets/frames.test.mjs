import assert from "node:assert/strict";
import test from "node:test";
import {changes} from "../../assets/maps/changes.mjs";
import {heldKeys, partsOf, tipOf} from "../../assets/maps/parts.mjs";

const node = (id, more) => ({id, classes: "ring", at: [0, 0], data: {width: 9}, ...more});
const edge = (id, ...ends) => ({id, classes: "link", ends, data: {}});
const frame = (...elements) => new Map(elements.map(element => [element.id, element]));
const ids = elements => elements.map(({id}) => id);

test("only what differs between two frames is touched", () => {
  const before = frame(...["same", "moved", "classed", "sized", "named", "gone"].map(id => node(id)));
  const after = frame(node("same"), node("moved", {at: [0, 1]}), node("classed", {classes: "dot"}),
    node("sized", {data: {width: 3}}), node("named", {data: {width: 9, text: "a"}}), node("new"));
  const {added, moved, restyled, removed} = changes(before, after);
  assert.deepEqual([ids(added), ids(moved), removed], [["new"], ["moved"], ["gone"]]);
  assert.deepEqual(ids(restyled), ["classed", "sized", "named"]);
});

test("an edge with another end is replaced", () => {
  const {added, removed} = changes(frame(edge("e", "a", "b")), frame(edge("e", "a", "c")));
  assert.deepEqual([ids(added), removed], [["e"], ["e"]]);
});

test("a part is sent once, and the least recently used is dropped", () => {
  assert.deepEqual(partsOf({geography: "europe"}, {geography: "coasts"}), {geography: "coasts"});
  for (let count = 0; count < 20; count++) {
    const parts = partsOf({geography: "europe", backdrop: `b${count}`}, {backdrop: [count]});
    assert.deepEqual(parts, {geography: "coasts", backdrop: [count]});
  }
  assert.equal(heldKeys().length, 8);
  assert.equal(partsOf({backdrop: "b0"}, {}), null);
});

test("a tooltip says what is free, or that a site has no data centre", () => {
  const resources = {sites: 2, names: ["A", "B", "A–B"], sizes: [1200, 0, 0]};
  const tips = [0, 1, 2].map(resource => tipOf(resources, [0.125, 0, 0], resource));
  assert.deepEqual(tips, ["A: 0.125 of 1,200 free", "B: no data centre", "A–B: 0 of 0 free"]);
});
