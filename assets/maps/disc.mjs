// Lets the user drag a disc over a map, from its middle outwards.

/** @typedef {import("./camera.mjs").Point} Point */
/** @typedef {import("./canvas.mjs").Canvas} Canvas */

const SHORTEST_DRAG = 8; // pixels; a shorter one is a click
const CLICKED_RADIUS = 45; // pixels

/**
 * Covers each canvas with a sheet that takes the next drag.
 * @param {Canvas[]} canvases
 * @param {(middle: Point, rim: Point) => void} done gets both in Cytoscape's coordinates
 * @returns {() => void} what takes the sheets away
 */
export function askForDisc(canvases, done) {
  const sheets = canvases.map(canvas => sheetOver(canvas, done));
  return () => sheets.forEach(sheet => sheet.remove());
}

/**
 * @param {Canvas} canvas
 * @param {(middle: Point, rim: Point) => void} done
 */
function sheetOver(canvas, done) {
  const sheet = Object.assign(document.createElement("div"), {className: "disc-sheet"});
  const disc = Object.assign(document.createElement("i"), {hidden: true});
  const advice = Object.assign(document.createElement("p"), {textContent: "Drag from the middle of the region outwards"});
  sheet.append(disc, advice);
  canvas.frame.append(sheet);
  /** @type {Point | null} */
  let middle = null;

  /** @param {PointerEvent} event */
  function placeOf({clientX, clientY}) {
    const {left, top} = sheet.getBoundingClientRect();
    return {x: clientX - left, y: clientY - top};
  }

  /** @type {(from: Point, event: PointerEvent) => number} */
  const reach = (from, event) => Math.hypot(placeOf(event).x - from.x, placeOf(event).y - from.y);

  /** @param {Point} pixel */
  function inCytoscape({x, y}) {
    const pan = canvas.cy.pan();
    return {x: (x - pan.x) / canvas.cy.zoom(), y: (y - pan.y) / canvas.cy.zoom()};
  }

  sheet.addEventListener("pointerdown", event => {
    middle = placeOf(event);
    sheet.setPointerCapture(event.pointerId);
  });
  sheet.addEventListener("pointermove", event => {
    if (!middle) return;
    disc.hidden = false;
    Object.assign(disc.style, {left: `${middle.x}px`, top: `${middle.y}px`, width: `${2 * reach(middle, event)}px`});
  });
  sheet.addEventListener("pointerup", event => {
    if (!middle) return;
    const dragged = reach(middle, event);
    const radius = dragged < SHORTEST_DRAG ? CLICKED_RADIUS : dragged;
    done(inCytoscape(middle), inCytoscape({x: middle.x, y: middle.y + radius}));
  });
  return sheet;
}
