// A failover in motion: the node travels along its arrow, and then its new path appears.
import {noteMotion, prefersStillness} from "../ui/dom.mjs";

const TRAVEL = 900; // milliseconds

/** @type {(() => void)[]} */
let endings = [];

/** Puts any failover that is in motion at its end. */
export function endFailover() {
  for (const end of endings) end();
  endings = [];
}

/**
 * @param {import("./canvas.mjs").Canvas[]} canvases which show the failover's end already
 * @param {number} pause milliseconds for which the node first stays on the failed data centre
 */
export function playFailover(canvases, pause) {
  endFailover();
  for (const canvas of canvases) {
    const journeys = [...canvas.elements.values()].flatMap(({journey}) => (journey?.guests ? [journey] : []));
    if (journeys.length) endings.push(travel(canvas, journeys, pause));
  }
}

/**
 * @param {import("./canvas.mjs").Canvas} canvas
 * @param {NonNullable<import("./changes.mjs").Element["journey"]>[]} journeys
 * @param {number} pause
 * @returns {() => void} what ends it
 */
function travel(canvas, journeys, pause) {
  const {cy} = canvas;
  const awaited = cy.$(".active").addClass("awaited");
  const tokens = journeys.map(({guests}) =>
    Object.assign(document.createElement("span"), {className: "traveller", textContent: guests}));
  canvas.frame.append(...tokens);
  const start = performance.now() + pause;
  let frame = 0;

  /** @param {number} site */
  const facility = site => (canvas.elements.get(`f${site}`) ?? canvas.elements.get(`s${site}`))?.at ?? [0, 0];

  function end() {
    cancelAnimationFrame(frame);
    awaited.removeClass("awaited");
    for (const token of tokens) token.remove();
    noteMotion(canvas, false);
  }

  // The camera may be gliding too, so each frame reads Cytoscape's zoom and pan afresh.
  function advance() {
    const time = Math.max(performance.now() - start, 0) / TRAVEL;
    if (time >= 1) return end();
    const share = prefersStillness() ? 0 : time * time * (3 - 2 * time);
    journeys.forEach(({sites, control}, index) => {
      const [from, to] = sites.map(facility);
      const [x, y] = [0, 1].map(axis =>
        (1 - share) ** 2 * from[axis] + 2 * share * (1 - share) * control[axis] + share ** 2 * to[axis]);
      tokens[index].style.translate = `${x * cy.zoom() + cy.pan().x}px ${y * cy.zoom() + cy.pan().y}px`;
    });
    frame = requestAnimationFrame(advance);
  }

  noteMotion(canvas, true);
  advance();
  return end;
}
