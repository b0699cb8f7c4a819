// How each action behaves, as dashboard/ui/actions.py has it declared.

/**
 * @typedef {object} Behaviour
 * @property {"again" | "add" | "latest"} [repeat] without it, the action acts once
 * @property {boolean} [slow]
 * @property {boolean} [quiet]
 * @property {boolean} [prefetch]
 * @property {import("../maps/map.mjs").Aim} [aim]
 * @property {boolean} [follows]
 * @property {boolean} [pauses]
 * @property {boolean} [animates]
 */

/** @type {Record<string, Record<string, Behaviour>> | null} */
let declared = null;

/**
 * @param {string} channel
 * @param {string} action
 * @returns {Behaviour}
 */
export function behaviourOf(channel, action) {
  declared ??= JSON.parse(document.querySelector("[data-behaviours]")?.getAttribute("data-behaviours") ?? "null");
  return declared?.[channel]?.[action] ?? {};
}
