// What differs between two frames of dashboard/maps/elements.py.

/**
 * @typedef {object} Element
 * @property {string} id
 * @property {string} classes
 * @property {Record<string, string | number>} data what the stylesheet reads
 * @property {[number, number]} [at] of a node
 * @property {[string, string]} [ends] of an edge
 * @property {number} [resource] the site or link that a click selects
 * @property {string} [keys]
 * @property {{sites: [number, number], control: [number, number], guests: string}} [journey]
 */

/**
 * @param {Element} one
 * @param {Element} other
 */
function looksSame(one, other) {
  const fields = Object.keys(one.data);
  return one.classes === other.classes && fields.length === Object.keys(other.data).length &&
    fields.every(field => one.data[field] === other.data[field]);
}

/**
 * An edge cannot change its ends, so one that would is removed and added.
 * @param {Map<string, Element>} before by id
 * @param {Map<string, Element>} after
 */
export function changes(before, after) {
  const removed = new Set(before.keys());
  /** @type {Record<"added" | "moved" | "restyled", Element[]>} */
  const found = {added: [], moved: [], restyled: []};
  for (const element of after.values()) {
    const old = before.get(element.id);
    if (!old || old.ends?.[0] !== element.ends?.[0] || old.ends?.[1] !== element.ends?.[1]) {
      found.added.push(element);
      continue;
    }
    removed.delete(element.id);
    if (old === element) continue;
    if (old.at?.[0] !== element.at?.[0] || old.at?.[1] !== element.at?.[1]) found.moved.push(element);
    if (!looksSame(old, element)) found.restyled.push(element);
  }
  return {...found, removed: [...removed]};
}
