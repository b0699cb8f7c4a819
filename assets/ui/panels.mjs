// Renders the trees of dashboard/ui/markup.py with the React that Dash has loaded.
import {all} from "./dom.mjs";

/** @typedef {string | null | [string, object, ...any[]]} Tree */

/** @type {Map<Element, {root: import("react-dom/client").Root, text: string}>} */
const panels = new Map();

/**
 * @param {Tree} tree
 * @returns {import("react").ReactNode}
 */
function build(tree) {
  if (!Array.isArray(tree)) return tree;
  const [name, props, ...children] = tree;
  return React.createElement(name || React.Fragment, props, ...children.map(build));
}

/**
 * Shows each tree in its element, all at once. One that has not changed costs nothing.
 * @param {[Element, Tree][]} contents
 */
export function fill(contents) {
  const focused = document.activeElement;
  const holder = focused instanceof HTMLButtonElement && contents.find(([element]) => element.contains(focused))?.[0];
  const purpose = focused?.getAttribute("data-action");
  ReactDOM.flushSync(() => {
    for (const [element, tree] of contents) {
      const panel = panels.get(element) ?? {root: ReactDOM.createRoot(element), text: ""};
      const text = JSON.stringify(tree);
      if (panel.text !== text) panel.root.render(build(tree));
      panels.set(element, {...panel, text});
    }
  });
  // If the button that had the keyboard is gone, or does something else now, the main one gets it.
  if (holder && (!focused.isConnected || focused.dataset.action !== purpose)) {
    (all("button.primary", holder)[0] ?? all("button", holder)[0])?.focus({preventScroll: true});
  }
}

/** Fills the parts of the layout that never change. */
export function fillStills() {
  fill(all("[data-still]").map(element => [element, JSON.parse(element.dataset.still ?? "null")]));
}
