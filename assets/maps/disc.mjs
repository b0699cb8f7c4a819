// Lets the user drag a disc over a map, from its middle outwards, or place one by keyboard.

/** @typedef {import("./canvas.mjs").Canvas} Canvas */

const SHORTEST_DRAG = 8; // pixels; a shorter one is a click
const CLICKED_RADIUS = 45; // pixels
/** @type {Record<string, number[]>} how far a key moves the disc across and down, and widens it */
const KEYS = {
  "ArrowLeft": [-15, 0, 0], "ArrowRight": [15, 0, 0], "ArrowUp": [0, -15, 0], "ArrowDown": [0, 15, 0],
  "+": [0, 0, 10], "=": [0, 0, 10], "-": [0, 0, -10],
};

/**
 * Covers each canvas with a sheet that takes the next drag.
 * @param {Canvas[]} canvases
 * @param {(middle: Point, rim: Point) => void} done gets both in Cytoscape's coordinates
 * @returns {() => void} what takes the sheets away
 */
export function askForDisc(canvases, done) {
  const sheets = canvases.map(canvas => sheetOver(canvas, done));
  sheets[0].focus();
  return () => sheets.forEach(sheet => sheet.remove());
}

/**
 * @param {Canvas} canvas
 * @param {(middle: Point, rim: Point) => void} done
 */
function sheetOver(canvas, done) {
  const sheet = Object.assign(document.createElement("div"), {className: "disc-sheet", tabIndex: -1});
  const disc = Object.assign(document.createElement("i"), {hidden: true});
  const advice = Object.assign(document.createElement("p"), {textContent: "Drag from the middle of the region outwards, or use the arrows and Enter"});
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

  /** @type {(at: Point, radius: number) => void} */
  const finish = ({x, y}, radius) => done(inCytoscape({x, y}), inCytoscape({x, y: y + radius}));
  /** @type {(at: Point, radius: number) => void} */
  function show({x, y}, radius) {
    disc.hidden = false;
    Object.assign(disc.style, {left: `${x}px`, top: `${y}px`, width: `${2 * radius}px`});
  }

  sheet.addEventListener("pointerdown", event => {
    event.preventDefault(); // or a tap would go on to the map, as a click
    middle = placeOf(event);
    sheet.setPointerCapture(event.pointerId);
  });
  sheet.addEventListener("pointermove", event => middle && show(middle, reach(middle, event)));
  sheet.addEventListener("pointerup", event => {
    if (middle) finish(middle, reach(middle, event) < SHORTEST_DRAG ? CLICKED_RADIUS : reach(middle, event));
  });

  let keyed = [sheet.clientWidth / 2, sheet.clientHeight / 2, CLICKED_RADIUS];
  sheet.addEventListener("keydown", event => {
    if (event.key !== "Enter" && !KEYS[event.key]) return;
    event.preventDefault();
    keyed = keyed.map((length, n) => Math.max(length + (KEYS[event.key]?.[n] ?? 0), SHORTEST_DRAG));
    const [x, y, radius] = keyed;
    (event.key === "Enter" ? finish : show)({x, y}, radius);
  });
  return sheet;
}
