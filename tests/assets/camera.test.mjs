import assert from "node:assert/strict";
import test from "node:test";
import {between, cameraOf, isSame, magnifierFor, onPlane} from "../../assets/maps/camera.mjs";

const SHEET = {camera: [10, -4, 2], width: 800, height: 600};
const GLASS = {width: 900, height: 500, unit: 1.5};
const CAMERAS = [[10, -4, 2], [0, 0, 1], [-30, 55, 17.5]];

function assertClose(actual, expected) {
  expected.forEach((number, index) => assert.ok(Math.abs(actual[index] - number) < 1e-9, `${actual} is not ${expected}`));
}

test("a magnified picture puts each point where the other camera would", () => {
  const place = {x: 123, y: 456};
  const point = onPlane(place, SHEET);
  for (const [x, y, scale] of CAMERAS) {
    const {zoom, pan} = magnifierFor([x, y, scale], SHEET, GLASS);
    const expected = [450 + (point.x - x) * scale * 1.5, 250 + (point.y - y) * scale * 1.5];
    assertClose([place.x * zoom + pan.x, place.y * zoom + pan.y], expected);
  }
});

test("a camera is found again from its zoom and pan", () => {
  for (const camera of CAMERAS) assertClose(cameraOf(magnifierFor(camera, SHEET, GLASS), SHEET, GLASS), camera);
});

test("a glide starts and ends on its cameras, and widens evenly", () => {
  const [from, to] = [[0, 0, 1], [8, 4, 4]];
  assert.ok(isSame(between(from, to, 0), from));
  assert.ok(isSame(between(from, to, 1), to));
  assert.ok(!isSame(from, to));
  assertClose(between(from, to, 0.5), [4, 2, 1.6]);
});
