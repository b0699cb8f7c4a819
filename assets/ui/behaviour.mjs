// How each action behaves, as dashboard/ui/actions.py has it declared.
import {given} from "./dom.mjs";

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

/** @type {(channel: string, action: string) => Behaviour} */
export const behaviourOf = (channel, action) => given()?.behaviours[channel]?.[action] ?? {};
