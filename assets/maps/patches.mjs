// All that reaches into the private parts of dash-cytoscape and Cytoscape.
//
// pyproject.toml pins their version. benchmarks/patches.py measures what each patch saves, and
// tests/browser/test_patches.py fails if an upgrade has left one without effect.

/** @typedef {import("cytoscape").Core} Core */

const MOST_STYLES = 5000;
const STYLE_HINTS = [
  "appliedInitStyle", "styleCxtKey", "styleKey", "nodeKey", "hasPie", "labelKey", "labelDimsKey", "labelStyleKey",
  "sourceLabelKey", "sourceLabelStyleKey", "targetLabelKey", "targetLabelStyleKey",
];

/**
 * The instance inside a dash-cytoscape component, which has no public way to it.
 * @param {HTMLElement | null} container
 * @returns {Core | undefined}
 */
export const instanceIn = container => /** @type {any} */ (container)?._cyreg?.cy;

/** @type {Record<string, (cy: Core) => void>} */
export const PATCHES = {
  // The component answers each of these events by copying every element into its props.
  deaf(cy) {
    cy.off("tap mouseover mouseout select unselect dragfree add remove resize viewport cxttap");
  },

  // Cytoscape caches each element as a bitmap. When many change with every frame, filling that
  // cache takes longer than drawing them, and it blurs the labels.
  direct(cy) {
    const renderer = /** @type {any} */ (cy).renderer();
    /** @type {(context: CanvasRenderingContext2D, elements: unknown) => void} */
    const draw = (context, elements) => renderer.drawElements(context, elements);
    renderer.drawLayeredElements = draw;
    renderer.drawCachedElements = draw;
  },

  // A dot is a disc and a link is a line, and a large map has hundreds of each. Cytoscape would
  // look for a border, a label, arrows and more on every one.
  plain(cy) {
    const renderer = /** @type {any} */ (cy).renderer();
    const {drawElement} = renderer;
    renderer.drawElement = (/** @type {CanvasRenderingContext2D} */ context, /** @type {any} */ element, /** @type {unknown[]} */ ...rest) => {
      const isPlain = ["link", "dot", "hole"].some(name => element.hasClass(name)) && !element.pstyle("underlay-opacity").value;
      if (isPlain) drawPlain(context, element);
      else drawElement.call(renderer, context, element, ...rest);
    };
  },

  // Cytoscape works out each element's style by itself. Ours follows from its classes and data
  // alone, so one that is like an earlier one gets a copy.
  alike(cy) {
    const style = /** @type {any} */ (cy.style());
    const {apply} = Object.getPrototypeOf(style);
    /** @type {Map<string, any>} */
    const known = new Map();
    let stylesheet = style[0];
    style.apply = (/** @type {any} */ elements) => {
      if (stylesheet !== style[0] || known.size > MOST_STYLES) known.clear();
      stylesheet = style[0];
      for (const element of elements) {
        const kind = element.className() + JSON.stringify({...element.data(), id: 0, source: 0, target: 0});
        const twin = known.get(kind);
        if (twin) {
          takeStyle(element, twin);
        } else {
          apply.call(style, element);
          known.set(kind, styleOf(element._private));
        }
      }
      return elements;
    };
  },
};

/**
 * @param {CanvasRenderingContext2D} context
 * @param {any} element
 */
function drawPlain(context, element) {
  context.beginPath();
  if (element.isNode()) {
    const {x, y} = element.position();
    context.fillStyle = element.pstyle("background-color").strValue;
    context.arc(x, y, element.pstyle("width").pfValue / 2, 0, 2 * Math.PI);
    context.fill();
    return;
  }
  const [from, to] = [element.source().position(), element.target().position()];
  context.strokeStyle = `rgba(${element.pstyle("line-color").value.slice(0, 3)}, ${element.pstyle("line-opacity").value})`;
  context.lineWidth = element.pstyle("width").pfValue;
  context.moveTo(from.x, from.y);
  context.lineTo(to.x, to.y);
  context.stroke();
}

/**
 * A copy of all that Cytoscape keeps of an element's style.
 * @param {any} fields its private ones
 */
function styleOf(fields) {
  const hints = Object.fromEntries(STYLE_HINTS.map(name => [name, fields[name]]));
  return {...hints, style: {...fields.style}, styleKeys: {...fields.styleKeys}};
}

/**
 * @param {any} element
 * @param {any} twin
 */
function takeStyle(element, twin) {
  const fields = element._private;
  const layer = fields.style["z-index"]?.value;
  Object.assign(fields, twin, {style: {...twin.style}, styleKeys: {...twin.styleKeys}, styleCache: null, bbCache: null});
  if (layer !== undefined && layer !== twin.style["z-index"]?.value) element.cy().notify("zorder", element);
}
