// A view's map: one canvas, or two side by side under one camera.
//
// The server lays each picture out for a size and a camera (dashboard/maps/frame.py). So after a
// zoom, a pan or a change of size the view asks again, and meanwhile the old picture is magnified.
import {all, noteMotion, prefersStillness} from "../ui/dom.mjs";
import {fill} from "../ui/panels.mjs";
import {memory} from "../ui/storage.mjs";
import {between, cameraOf, isSame, magnifierFor, onPlane} from "./camera.mjs";
import {Canvas} from "./canvas.mjs";
import {askForDisc} from "./disc.mjs";
import {heldKeys, partsOf, tipOf} from "./parts.mjs";

/** @typedef {"keep" | "whole" | "subject" | "reveal"} Aim */

/**
 * @typedef {object} Owner the view that a map belongs to
 * @property {() => void} refresh asks for its frame again, if it is on screen
 * @property {(resource: number | null, at: Point) => void} [tapped] `at` is on the plane
 * @property {(site: number, at: Point) => void} [dropped] without it, a site just stays there
 */

const GLIDE = 450; // milliseconds for a move of the camera
const SETTLE = 110; // milliseconds after a gesture or a resize until the view asks again
const ZOOM_STEP = 1.6;
const [FURTHEST, CLOSEST] = [0.4, 80]; // against the zoom that shows everything
const [SMALLEST, LARGEST] = [40, 4000]; // units, as dashboard/maps/screen.py allows

export class SiteMap {
  /** @type {{plane: string, camera: Camera | null, follows: boolean}} a null camera shows everything */
  #kept;
  /** @type {import("./camera.mjs").Sheet | null} */
  #sheet = null;
  /** @type {import("./parts.mjs").Parts | null} */
  #parts = null;
  /** @type {Camera} what is on screen at this instant */
  #seen = [0, 0, 1];
  #wholeScale = 1;
  /** @type {Aim | null} for the next frame that is asked for */
  #wish = null;
  /** @type {((files: Record<string, string>) => void) | null} */
  #exporter = null;
  /** @type {(() => void) | null} ends the wait for a disc */
  #stopAsking = null;
  #gestures = 0;
  #laidOutFor = "";
  #shownCanvases = 1;
  #gliding = 0;
  #settling = 0;

  /**
   * @param {string[]} ids of its canvases
   * @param {Owner} owner
   */
  constructor(ids, owner) {
    this.owner = owner;
    this.name = `map.${ids[0]}`;
    this.#kept = memory.get(this.name) ?? {plane: "", camera: null, follows: true};
    this.canvases = ids.map(id => new Canvas(id, {
      tapped: (resource, at) => this.#sheet && owner.tapped?.(resource, onPlane(at, this.#sheet)),
      dropped: (site, at) => this.#sheet && this.#drop(site, onPlane(at, this.#sheet)),
      moved: canvas => this.#sheet && this.#move(cameraOf({zoom: canvas.cy.zoom(), pan: canvas.cy.pan()}, this.#sheet, canvas.glass)),
    }));
  }

  get shown() {
    return this.canvases.slice(0, this.#shownCanvases);
  }

  get resources() {
    return this.#parts?.resources ?? {sites: 0, names: [], sizes: []};
  }

  get #stage() {
    return /** @type {HTMLElement} */ (this.canvases[0].frame.closest(".stage"));
  }

  /**
   * What a command says of this map.
   * @param {Aim} aim where the camera should go, unless the user has taken it over
   */
  screen(aim = "keep") {
    const {plane, camera, follows} = this.#kept;
    const dragged = memory.get("dragged");
    const wish = this.#wish;
    this.#wish = null;
    return {
      ...this.#room(),
      plane,
      camera,
      aim: wish ?? (follows ? aim : "keep"),
      dragged: dragged?.plane === plane ? dragged.sites : {},
      held: heldKeys(),
      svg: Boolean(this.#exporter),
      gestures: this.#gestures,
    };
  }

  /**
   * @param {any} frame the reply's `map`
   * @param {ReturnType<SiteMap["screen"]>} screen what its command said
   * @param {boolean} holdsStill the camera stays even while it shows everything, as in an editor
   */
  show(frame, screen, holdsStill = false) {
    const parts = partsOf(frame.keys, frame.parts);
    if (!parts) return this.owner.refresh();
    this.#parts = parts;
    const isFirst = !this.#sheet;
    const isElsewhere = frame.plane !== this.#kept.plane;
    if (isFirst) this.#watch();
    this.#sheet = {camera: frame.camera, width: screen.width, height: screen.height};
    this.#wholeScale = frame.whole[2];
    this.#shownCanvases = frame.pictures.length;
    this.shown.forEach((canvas, index) => {
      canvas.show([...parts.backdrop, ...frame.pictures[index]]);
      canvas.tipOf = resource => tipOf(parts.resources, frame.free[index], resource);
    });
    fill(["legend", "verdict"].flatMap(name => all(`.${name}`, this.#stage).map(element => [element, frame[name]])));
    const {width, height, covered} = screen;
    this.#laidOutFor = JSON.stringify({width, height, covered});
    if (screen.gestures !== this.#gestures && !isElsewhere) {
      this.#look(this.#seen); // the user has moved on, and another frame will be asked for
    } else {
      const showsAll = isSame(frame.camera, frame.whole) && !holdsStill;
      const follows = this.#kept.follows || isElsewhere;
      this.#keep({plane: frame.plane, camera: showsAll ? null : frame.camera, follows});
      this.#glide(isFirst || isElsewhere ? frame.camera : this.#seen, frame.camera);
    }
    if (screen.svg) {
      this.#exporter?.(frame.files);
      this.#exporter = null;
    }
    if (!this.#fitsRoom()) this.#refit();
  }

  /** The point of the plane at shares of the map's width and height. */
  pointAt(across = 0.5, down = 0.5) {
    const sheet = this.#sheet;
    return sheet ? onPlane({x: across * sheet.width, y: down * sheet.height}, sheet) : {x: 0, y: 0};
  }

  /**
   * Waits for the user to drag a disc; asked again, it stops waiting.
   * @param {HTMLElement} button which shows that it waits
   * @param {(disc: {middle: number[], rim: number[]}) => void} then gets two points of the plane
   */
  toggleDisc(button, then) {
    if (this.cancelDisc()) return;
    const removeSheets = askForDisc(this.shown, (...points) => {
      this.cancelDisc();
      const sheet = this.#sheet;
      if (!sheet) return;
      const [middle, rim] = points.map(point => onPlane(point, sheet)).map(({x, y}) => [x, y]);
      then({middle, rim});
    });
    button.ariaPressed = "true";
    this.#stopAsking = () => {
      removeSheets();
      button.ariaPressed = "false";
    };
  }

  /** Stops waiting for a disc, and says whether it was. */
  cancelDisc() {
    const stop = this.#stopAsking;
    this.#stopAsking = null;
    stop?.();
    return Boolean(stop);
  }

  /**
   * Moves the camera now, even if the user has taken it over.
   * @param {Aim} aim
   */
  aim(aim) {
    this.#wish = aim;
    this.owner.refresh();
  }

  /** @param {boolean} follows */
  setFollowing(follows) {
    this.#keep({follows});
  }

  toggleFollowing() {
    this.setFollowing(!this.#kept.follows);
    if (this.#kept.follows) this.aim("subject");
  }

  /** @param {number} way 1 for in, and -1 for out */
  zoom(way) {
    const [x, y, scale] = this.#kept.camera ?? this.#seen;
    const allowed = Math.min(Math.max(scale * ZOOM_STEP ** way, FURTHEST * this.#wholeScale), CLOSEST * this.#wholeScale);
    this.#keep({camera: [x, y, allowed], follows: false});
    this.owner.refresh();
  }

  /** @param {(files: Record<string, string>) => void} exporter gets each picture as SVG, by title */
  exportTo(exporter) {
    this.#exporter = exporter;
    this.owner.refresh();
  }

  /** @param {Partial<{plane: string, camera: Camera | null, follows: boolean}>} changes */
  #keep(changes) {
    memory.set(this.name, Object.assign(this.#kept, changes));
    for (const button of all("[data-action=follow]", this.#stage)) button.ariaPressed = String(this.#kept.follows);
  }

  /** The size of a canvas, and the boxes of what floats over any of them, in units. */
  #room() {
    const {width, height, unit} = this.canvases[0].glass;
    const floating = all(".floating", this.#stage).map(element => element.getBoundingClientRect());
    const covered = this.canvases.flatMap(canvas => {
      const {left, top, right, bottom} = canvas.frame.getBoundingClientRect();
      const over = floating.filter(box => box.width && box.right > left && box.left < right && box.bottom > top && box.top < bottom);
      return over.map(box => [box.left - left, box.top - top, box.right - left, box.bottom - top].map(side => Math.round(side / unit)));
    });
    /** @param {number} pixels */
    const length = pixels => Math.min(Math.max(Math.round(pixels / unit), SMALLEST), LARGEST);
    return {width: length(width), height: length(height), covered};
  }

  #fitsRoom() {
    return JSON.stringify(this.#room()) === this.#laidOutFor;
  }

  #refit() {
    const {camera, follows} = this.#kept;
    if (camera && follows) this.aim(this.owner.dropped ? "whole" : "subject");
    else this.owner.refresh();
  }

  #watch() {
    addEventListener("themed", () => this.#look(this.#seen));
    new ResizeObserver(() => {
      this.#look(this.#seen);
      if (!this.#fitsRoom()) this.#afterRest(() => this.#fitsRoom() || this.#refit());
    }).observe(this.canvases[0].frame);
  }

  /** @param {() => void} then */
  #afterRest(then) {
    clearTimeout(this.#settling);
    noteMotion(this.owner, true);
    this.#settling = setTimeout(() => {
      then();
      noteMotion(this.owner, false);
    }, SETTLE);
  }

  /** @param {Camera} camera where the user has put it */
  #move(camera) {
    this.#stopGliding();
    this.#gestures += 1;
    this.#keep({camera, follows: false});
    this.#look(camera);
    this.#afterRest(() => this.owner.refresh());
  }

  /**
   * @param {number} site
   * @param {Point} at
   */
  #drop(site, at) {
    if (this.owner.dropped) return this.owner.dropped(site, at);
    const {plane} = this.#kept;
    const {dragged} = this.screen();
    memory.set("dragged", {plane, sites: {...dragged, [site]: [at.x, at.y]}});
    this.owner.refresh();
  }

  #stopGliding() {
    cancelAnimationFrame(this.#gliding);
    noteMotion(this, false);
  }

  /**
   * @param {Camera} from
   * @param {Camera} to
   */
  #glide(from, to) {
    this.#stopGliding();
    if (isSame(from, to) || prefersStillness()) return this.#look(to);
    const start = performance.now();
    const advance = () => {
      const share = (performance.now() - start) / GLIDE;
      this.#look(share < 1 ? between(from, to, share) : to);
      if (share < 1) this.#gliding = requestAnimationFrame(advance);
      noteMotion(this, share < 1);
    };
    advance();
  }

  /** @param {Camera} camera */
  #look(camera) {
    if (!this.#sheet || !this.#parts) return;
    this.#seen = camera;
    for (const canvas of this.shown) {
      const {cy, glass} = canvas;
      const magnifier = magnifierFor(camera, this.#sheet, glass);
      const zoomOfWhole = glass.unit * this.#wholeScale / this.#sheet.camera[2];
      canvas.resize();
      cy.minZoom(1e-9);
      cy.maxZoom(Math.max(CLOSEST * zoomOfWhole, magnifier.zoom));
      cy.minZoom(Math.min(FURTHEST * zoomOfWhole, magnifier.zoom));
      cy.viewport(magnifier);
      canvas.geography?.draw(this.#parts.geography, camera, glass);
    }
  }
}
