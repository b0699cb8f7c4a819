// Small helpers for the page's elements and for waiting.

/**
 * The element with an id that the layout is known to have.
 * @param {string} id
 * @returns {HTMLElement}
 */
export const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * The same, for an input or a select.
 * @param {string} id
 */
export const fieldById = id => /** @type {HTMLInputElement} */ (byId(id));

/** @param {string} id */
export const dialogById = id => /** @type {HTMLDialogElement} */ (byId(id));

/**
 * @param {string} selector
 * @param {ParentNode} within
 * @returns {HTMLElement[]}
 */
export const all = (selector, within = document) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @type {any} */
let parsed;

/** What dashboard/shell.py has put in the page: styles, colours, addresses and behaviours. */
export const given = () => (parsed ??= JSON.parse(all("[data-given]")[0]?.dataset.given ?? "null"));

/**
 * What an event happened to. Handlers that read a field's properties check that it is one.
 * @param {Event} event
 */
export const targetOf = event => /** @type {HTMLInputElement} */ (event.target);

/**
 * @param {() => boolean} isReady
 * @param {() => void} then
 */
export function when(isReady, then) {
  if (isReady()) then();
  else setTimeout(() => when(isReady, then), 15);
}

/** @param {() => void} then */
export const afterPaint = then => requestAnimationFrame(() => setTimeout(then));

/** How many pixels one unit of a map or a chart is. They are laid out for 14px type. */
export const unit = () => parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** @param {{name: string, text?: BlobPart, base64?: string}} file */
export function download({name, text, base64 = ""}) {
  const href = URL.createObjectURL(new Blob([text ?? Uint8Array.from(atob(base64), letter => letter.charCodeAt(0))]));
  Object.assign(document.createElement("a"), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

/** @type {Set<object>} */
const moving = new Set();

/**
 * Keeps `data-moving` on the body while any camera or failover is in motion.
 * @param {object} mover
 * @param {boolean} isMoving
 */
export function noteMotion(mover, isMoving) {
  if (isMoving) moving.add(mover);
  else moving.delete(mover);
  document.body.toggleAttribute("data-moving", moving.size > 0);
}
