// The parts of a map that last for many frames. The server sends each only if it is not held.

/** @typedef {{sites: number, names: string[], sizes: number[]}} Resources the sites, and then the links */
/** @typedef {{kind: string, land: string, borders: string}} Outlines as SVG paths */
/** @typedef {{geography: Outlines, resources: Resources, backdrop: import("./changes.mjs").Element[]}} Parts */

const MOST_HELD = 8; // as dashboard/maps/screen.py allows

/** @type {Map<string, any>} by key and for all maps, the least recently used first */
const held = new Map();

export const heldKeys = () => [...held.keys()];

/**
 * @param {Record<string, string>} keys of the parts that a frame needs, by name
 * @param {Record<string, unknown>} sent those that came with it
 * @returns {Parts | null} nothing if one has been dropped since the frame was asked for
 */
export function partsOf(keys, sent) {
  /** @type {any} */
  const parts = {};
  for (const [name, key] of Object.entries(keys)) {
    parts[name] = sent[name] ?? held.get(key);
    held.delete(key);
    if (parts[name]) held.set(key, parts[name]);
  }
  for (const key of heldKeys().slice(0, -MOST_HELD)) held.delete(key);
  return Object.values(parts).every(Boolean) ? parts : null;
}

/**
 * @param {Resources} resources
 * @param {number[]} free per resource
 * @param {number} resource
 */
export function tipOf({sites, names, sizes}, free, resource) {
  if (resource < sites && !sizes[resource]) return `${names[resource]}: no data centre`;
  const [left, size] = [free, sizes].map(amounts => amounts[resource].toLocaleString("en", {maximumFractionDigits: 6}));
  return `${names[resource]}: ${left} of ${size} free`;
}
