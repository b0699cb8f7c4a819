// The form behind the set-up control.
import {all, byId, fieldById, targetOf} from "../ui/dom.mjs";
import {isTyping} from "../ui/input.mjs";
import {memory} from "../ui/storage.mjs";
import {withScenario} from "./own-scenarios.mjs";

const GENERATED_ONLY = ["load", "seed", "requests"];
const FIELDS = ["scenario", "algorithm", "rival", ...GENERATED_ONLY];

export const POOL = "+Pool"; // after a name: the same placement, with pooled backups

/** @type {(name: string) => HTMLInputElement | null} the box under a menu of algorithms */
const poolBox = name => fieldById(`${name}_pool`);

/** @param {string} name of a menu of algorithms */
const canPool = name => all(`#${name} optgroup :checked:not([data-pooled])`).length > 0;

let offered = "[]";

/** @param {(changes: Record<string, string>) => void} configure */
export function watchSetup(configure) {
  byId("setup").addEventListener("change", event => {
    const name = targetOf(event).id.replace("_pool", "");
    configure({[name]: fieldById(name).value + (poolBox(name)?.checked && canPool(name) ? POOL : "")});
  });
  // Closing gives the focus back to the opener, where Space would open it again and not play.
  byId("setup").addEventListener("toggle", () => {
    const focused = document.activeElement;
    if (!byId("setup").matches(":popover-open") && focused?.matches(".opener:hover")) /** @type {HTMLElement} */ (focused).blur();
  });
}

/**
 * Adds the scenario on screen to the menu, if it is the user's own.
 * @param {string} scenario
 * @param {string} title
 * @param {string | null} revised
 */
export function offerScenario(scenario, title, revised) {
  const isBuiltIn = all("#scenario option:not(.own)").some(option => option.getAttribute("value") === scenario);
  const earlier = memory.get("own") ?? [];
  /** @type {import("./own-scenarios.mjs").Option[]} */
  const own = isBuiltIn ? earlier : withScenario(earlier, scenario, title, revised);
  if (JSON.stringify(own) === offered) return;
  offered = JSON.stringify(own);
  memory.set("own", own);
  for (const option of all("#scenario .own")) option.remove();
  byId("scenario").prepend(...own.map(({label, value}) => Object.assign(new Option(label, value), {className: "own"})));
}

/**
 * The form shows the run on screen, so a value that was refused goes back to what it was.
 * @param {any} state
 * @param {boolean} isGenerated whether its scenario has a load, a seed and a number of requests
 */
export function showSetup(state, isGenerated) {
  for (const name of FIELDS) {
    const field = fieldById(name);
    field.disabled = GENERATED_ONLY.includes(name) && !isGenerated;
    const value = field.disabled ? "" : String((name === "rival" ? state.rival : state.run[name]) ?? "");
    const plain = value.replace(POOL, "");
    if (!isTyping(field) && field.value !== plain) field.value = plain;
    const box = poolBox(name);
    if (box) Object.assign(box, {checked: value !== plain, disabled: !canPool(name)});
  }
}
