// All that reaches into the private parts of dash-cytoscape and Cytoscape.
//
// pyproject.toml pins their version. benchmarks/patches.py measures what each patch saves, and
// tests/browser/test_patches.py fails if an upgrade has left one without effect.

/** @typedef {import("cytoscape").Core} Core */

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

  // Cytoscape caches each element as a bitmap, which blurs the labels.
  direct(cy) {
    const renderer = /** @type {any} */ (cy).renderer();
    /** @type {(context: CanvasRenderingContext2D, elements: unknown) => void} */
    const draw = (context, elements) => renderer.drawElements(context, elements);
    renderer.drawLayeredElements = draw;
    renderer.drawCachedElements = draw;
  },
};
