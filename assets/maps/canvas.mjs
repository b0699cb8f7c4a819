// One Cytoscape graph over its geography.
//
// Going through the component's props would restyle every element with every frame, so frames
// are applied to the Cytoscape instance, and only where they differ from the last.
import {byId, given, unit} from "../ui/dom.mjs";
import {hover, pointed} from "../ui/pointing.mjs";
import {themed} from "../ui/theme.mjs";
import {changes} from "./changes.mjs";
import {Geography} from "./geography.mjs";
import {instanceIn, PATCHES} from "./patches.mjs";

/** @typedef {import("./changes.mjs").Element} Element */

/**
 * @typedef {object} Listener
 * @property {(resource: number | null, at: Point) => void} tapped
 * @property {(site: number, at: Point) => void} dropped
 * @property {(canvas: Canvas) => void} moved by the user's zoom or pan
 */

const REACH = 13; // units around a site within which a click is meant for it

/** @type {Map<string, Canvas>} */
export const canvases = new Map();

export class Canvas {
  /** @type {Map<string, Element>} */
  elements = new Map();
  /** @type {Geography | null} */
  geography = null;
  /** @type {(resource: number) => string} */
  tipOf = () => "";
  #isPointing = false;

  /**
   * @param {string} id
   * @param {Listener} listener
   */
  constructor(id, listener) {
    this.id = id;
    this.listener = listener;
    canvases.set(id, this);
  }

  get isMounted() {
    return Boolean(instanceIn(byId(this.id)));
  }

  get cy() {
    return /** @type {import("cytoscape").Core} */ (instanceIn(byId(this.id)));
  }

  get frame() {
    return /** @type {HTMLElement} */ (byId(this.id).parentElement);
  }

  /** @returns {import("./camera.mjs").Glass} */
  get glass() {
    return {width: this.frame.clientWidth, height: this.frame.clientHeight, unit: unit()};
  }

  /** @param {Element[]} elements of two with one id, the later counts */
  show(elements) {
    const wanted = new Map(elements.map(element => [element.id, element]));
    const {cy} = this;
    if (!this.geography) this.#attach();
    const {removed, added, moved, restyled} = changes(this.elements, wanted);
    cy.batch(() => {
      this.#drawn(removed).remove();
      cy.add(added.map(definition));
      for (const {id, at = [0, 0]} of moved) cy.getElementById(id).position({x: at[0], y: at[1]});
      for (const element of restyled) restyle(cy.getElementById(element.id), element, this.elements.get(element.id));
    });
    this.elements = wanted;
    this.#point();
  }

  /** Takes on the size of its frame. */
  resize() {
    const {width, height} = this.glass;
    if (width !== this.cy.width() || height !== this.cy.height()) this.cy.resize();
  }

  /** @param {string[]} ids */
  #drawn(ids) {
    const found = this.cy.collection();
    for (const id of ids) found.merge(this.cy.getElementById(id));
    return found;
  }

  #attach() {
    const {cy} = this;
    this.geography = new Geography(this.frame);
    for (const patch of Object.values(PATCHES)) patch(cy);
    const style = () => cy.style().fromJson(JSON.parse(themed(JSON.stringify(given().stylesheet)))).update();
    style();
    addEventListener("themed", style);
    addEventListener("pointed", () => this.#point());
    cy.on("tap", ({target, position, originalEvent}) => {
      if (originalEvent?.detail > 1) return; // a double click acts once
      const hit = target === cy ? undefined : this.elements.get(target.id());
      this.listener.tapped((hit?.at ? hit : this.#siteNear(position) ?? hit)?.resource ?? null, position);
    });
    cy.on("dragpan scrollzoom pinchzoom", () => this.listener.moved(this));
    this.#watchHovering();
    this.#watchDragging();
  }

  /**
   * A small site is hard to hit, above all with a finger.
   * @param {Point} place
   */
  #siteNear({x, y}) {
    /** @param {Element} element */
    const distance = ({at = [0, 0]}) => Math.hypot(at[0] - x, at[1] - y);
    const near = [...this.elements.values()].filter(each => isSite(each) && distance(each) <= REACH);
    return near.sort((one, other) => distance(one) - distance(other))[0];
  }

  #watchHovering() {
    /** @type {(element?: Element, event?: MouseEvent) => void} */
    const over = (element, event) => {
      this.frame.style.cursor = element?.resource === undefined ? "" : "pointer";
      hover(element?.keys, element?.resource === undefined ? "" : this.tipOf(element.resource), event);
    };
    this.cy.on("mousemove", "node, edge", event => over(this.elements.get(event.target.id()), event.originalEvent));
    this.cy.on("mouseout", "node, edge", () => over());
    this.frame.addEventListener("mouseleave", () => over());
  }

  /** A site takes along all that is drawn of it. The next frame puts each where it belongs. */
  #watchDragging() {
    /** @type {{element: Element, from: [number, number]}[]} */
    let carried = [];
    /** @type {Point} */
    let start = {x: 0, y: 0};
    this.cy.on("grab", "node", ({target}) => {
      const site = this.elements.get(target.id())?.resource;
      const parts = [...this.elements.values()].filter(each => each.resource === site);
      carried = parts.flatMap(element => (element.at ? [{element, from: element.at}] : []));
      start = {...target.position()};
    });
    this.cy.on("drag", "node", ({target}) => {
      const now = {...target.position()};
      for (const {element, from} of carried) {
        const [x, y] = [from[0] + now.x - start.x, from[1] + now.y - start.y];
        this.elements.set(element.id, {...element, at: [x, y]});
        if (element.id !== target.id()) this.cy.getElementById(element.id).position({x, y});
      }
    });
    this.cy.on("dragfree", "node", ({target}) => {
      const site = this.elements.get(target.id())?.resource;
      if (site !== undefined) this.listener.dropped(site, target.position());
    });
  }

  /** A virtual node or link has paths of its own, and the other paths step aside for them. */
  #point() {
    const key = pointed();
    if (!key && !this.#isPointing) return;
    this.#isPointing = Boolean(key);
    const hits = [...this.elements.values()].filter(each => key && each.keys?.split(" ").includes(key));
    const hit = this.#drawn(hits.map(({id}) => id));
    const hasPaths = /^[nl]/.test(key) && hit.is(".line");
    this.cy.batch(() => {
      this.cy.$(".pointed, .aside").removeClass("pointed aside");
      hit.addClass("pointed");
      if (hasPaths) this.cy.$(".line").not(hit).addClass("aside");
    });
  }
}

/** @param {Element} element */
const isSite = ({classes}) => classes.split(" ").includes("site");

/**
 * A site can be dragged. Dragging anything else pans the map.
 * @param {Element} element
 * @returns {import("cytoscape").ElementDefinition}
 */
function definition(element) {
  const {id, classes, data, at = [0, 0], ends} = element;
  if (ends) return {group: "edges", classes, data: {...data, id, source: ends[0], target: ends[1]}};
  return {group: "nodes", classes, data: {...data, id}, position: {x: at[0], y: at[1]}, pannable: !isSite(element)};
}

/**
 * @param {import("cytoscape").CollectionReturnValue} drawn
 * @param {Element} element
 * @param {Element} [old] what it was, whose other fields must not linger
 */
function restyle(drawn, element, old) {
  const cleared = Object.fromEntries(Object.keys(old?.data ?? {}).map(field => [field, undefined]));
  drawn.data({...cleared, ...element.data});
  drawn.classes(element.classes);
  if (isSite(element)) drawn.unpanify();
  else drawn.panify();
}
