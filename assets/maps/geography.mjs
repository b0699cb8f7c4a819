// The sea, the land and the borders, on a canvas under Cytoscape's.
import {looks, themedColour} from "../ui/theme.mjs";

/** @typedef {{key: string, kind: string, names: string[], land: Path2D, borders: Path2D}} Ground */

/**
 * @param {{key: string, kind: string, names: string[], land: string, borders: string}} sent
 * @returns {Ground}
 */
export const groundFrom = sent => ({...sent, land: new Path2D(sent.land), borders: new Path2D(sent.borders)});

export class Geography {
  #drawn = "";

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.canvas = Object.assign(document.createElement("canvas"), {className: "geography"});
    parent.prepend(this.canvas);
  }

  /**
   * Does nothing if that is what the canvas shows already.
   * @param {Ground} ground
   * @param {import("./camera.mjs").Camera} camera
   * @param {import("./camera.mjs").Glass} glass
   */
  draw(ground, camera, glass) {
    const {sea, land, border} = looks().geography;
    const wanted = JSON.stringify([ground.key, camera, glass, themedColour(sea), devicePixelRatio]);
    const context = this.canvas.getContext("2d", {alpha: false});
    if (wanted === this.#drawn || !context) return;
    this.#drawn = wanted;
    const [width, height] = [glass.width, glass.height].map(side => Math.round(side * devicePixelRatio));
    Object.assign(this.canvas, {width, height});
    context.fillStyle = themedColour(ground.kind === "flat" ? land : sea);
    context.fillRect(0, 0, width, height);
    const [x, y, scale] = camera;
    const zoom = scale * glass.unit * devicePixelRatio;
    context.setTransform(zoom, 0, 0, zoom, width / 2 - zoom * x, height / 2 - zoom * y);
    context.fillStyle = themedColour(land);
    context.fill(ground.land, "evenodd");
    context.strokeStyle = themedColour(border);
    context.lineWidth = 1 / scale;
    context.stroke(ground.borders);
  }
}
