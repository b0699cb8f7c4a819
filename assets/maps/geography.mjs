// The sea, the land and the borders, on a canvas under Cytoscape's.
import {given} from "../ui/dom.mjs";
import {themedColour} from "../ui/theme.mjs";

export class Geography {
  #drawn = "";
  /** @type {{outlines: import("./parts.mjs").Outlines, land: Path2D, borders: Path2D} | null} */
  #paths = null;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.canvas = Object.assign(document.createElement("canvas"), {className: "geography"});
    parent.prepend(this.canvas);
  }

  /**
   * Does nothing if that is what the canvas shows already.
   * @param {import("./parts.mjs").Outlines} outlines
   * @param {Camera} camera
   * @param {import("./camera.mjs").Glass} glass
   */
  draw(outlines, camera, glass) {
    if (this.#paths?.outlines !== outlines) {
      this.#paths = {outlines, land: new Path2D(outlines.land), borders: new Path2D(outlines.borders)};
      this.#drawn = "";
    }
    const {sea, land, border} = given().geography;
    const wanted = JSON.stringify([camera, glass, themedColour(sea), devicePixelRatio]);
    const context = this.canvas.getContext("2d", {alpha: false});
    if (wanted === this.#drawn || !context) return;
    this.#drawn = wanted;
    const [width, height] = [glass.width, glass.height].map(side => Math.round(side * devicePixelRatio));
    Object.assign(this.canvas, {width, height});
    context.fillStyle = themedColour(outlines.kind === "flat" ? land : sea);
    context.fillRect(0, 0, width, height);
    const [x, y, scale] = camera;
    const zoom = scale * glass.unit * devicePixelRatio;
    context.setTransform(zoom, 0, 0, zoom, width / 2 - zoom * x, height / 2 - zoom * y);
    context.fillStyle = themedColour(land);
    context.fill(this.#paths.land, "evenodd");
    context.strokeStyle = themedColour(border);
    context.lineWidth = 1 / scale;
    context.stroke(this.#paths.borders);
  }
}
