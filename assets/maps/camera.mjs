// The arithmetic of cameras, as in lcsvne/drawing/camera.py.
//
// A picture is laid out for one camera. Until the next one comes, Cytoscape's own zoom and pan
// magnify it, to show what another camera would see.

/** @typedef {{zoom: number, pan: Point}} Magnifier */

/**
 * @typedef {object} Sheet what a picture was laid out for
 * @property {Camera} camera
 * @property {number} width in units
 * @property {number} height
 */

/**
 * @typedef {object} Glass what it is shown on
 * @property {number} width in pixels
 * @property {number} height
 * @property {number} unit pixels to a unit
 */

/**
 * @param {Camera} seen
 * @param {Sheet} sheet
 * @param {Glass} glass
 * @returns {Magnifier}
 */
export function magnifierFor([x, y, scale], sheet, glass) {
  const [drawnX, drawnY, drawnScale] = sheet.camera;
  const zoom = glass.unit * scale / drawnScale;
  const middle = {x: (x - drawnX) * drawnScale + sheet.width / 2, y: (y - drawnY) * drawnScale + sheet.height / 2};
  return {zoom, pan: {x: glass.width / 2 - zoom * middle.x, y: glass.height / 2 - zoom * middle.y}};
}

/**
 * The inverse of `magnifierFor`.
 * @param {Magnifier} magnifier
 * @param {Sheet} sheet
 * @param {Glass} glass
 * @returns {Camera}
 */
export function cameraOf({zoom, pan}, sheet, glass) {
  const middle = {x: (glass.width / 2 - pan.x) / zoom, y: (glass.height / 2 - pan.y) / zoom};
  const {x, y} = onPlane(middle, sheet);
  return [x, y, sheet.camera[2] * zoom / glass.unit];
}

/**
 * From a place in a picture to the map's plane.
 * @param {Point} place
 * @param {Sheet} sheet
 * @returns {Point}
 */
export function onPlane(place, {camera: [x, y, scale], width, height}) {
  return {x: x + (place.x - width / 2) / scale, y: y + (place.y - height / 2) / scale};
}

/**
 * A camera on the way between two. The width in view changes evenly, so all moves in straight lines.
 * @param {Camera} from
 * @param {Camera} to
 * @param {number} share of the time, from 0 to 1
 * @returns {Camera}
 */
export function between(from, to, share) {
  const eased = share * share * (3 - 2 * share);
  /** @type {(a: number, b: number) => number} */
  const mix = (a, b) => a + (b - a) * eased;
  return [mix(from[0], to[0]), mix(from[1], to[1]), 1 / mix(1 / from[2], 1 / to[2])];
}

/**
 * @param {Camera} one
 * @param {Camera} other
 */
export const isSame = (one, other) => one.every((number, index) => number === other[index]);
