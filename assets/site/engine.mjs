// On a static site, Python runs in a web worker in place of the server. This is the page's end.
//
// The page loads this module first, so that Python starts while the rest of the page does.

/** @typedef {import("../ui/channel.mjs").Command} Command */
/** @typedef {import("../ui/channel.mjs").Reply} Reply */

export const isSite = "site" in document.documentElement.dataset;

const FAILED = "The engine could not start";
const worker = isSite ? new Worker(new URL("worker.mjs", import.meta.url), {type: "module"}) : null;
const opening = isSite ? fetch(new URL("../../opening.json", import.meta.url)).then(response => response.json()) : null;

/** `fault` says why it does not work, if it does not. An "engine" event tells of each change. */
export const engine = {isLoading: isSite, fault: ""};

/** @param {Partial<typeof engine>} change */
function note(change) {
  Object.assign(engine, change);
  dispatchEvent(new Event("engine"));
}

/**
 * Hands a reply to its channel, as Dash does with a server's.
 * @param {string} channel
 * @param {Reply} detail
 */
const deliver = (channel, detail) => dispatchEvent(new CustomEvent(`${channel}_reply`, {detail}));

opening?.then(({files}) => worker?.postMessage({files}));
worker?.addEventListener("error", () => note({fault: `${FAILED}. This site needs a browser of 2023 or later.`}));
worker?.addEventListener("message", ({data}) => {
  if (data.fault) return note({fault: `${FAILED} (${data.fault}). Reload the page to try again.`});
  if (data.isWhole) return keepForOffline();
  if (data.reply) deliver(data.channel, data.reply);
  if (engine.isLoading) note({isLoading: false});
});

/** Browsers allow this only under HTTPS or on loopback. */
function keepForOffline() {
  navigator.serviceWorker?.register("offline.js").catch(() => {});
}

/**
 * Sends a command to Python. The first picture of a visit is there without it.
 * @param {string} channel
 * @param {Command} command
 */
export async function ask(channel, command) {
  const {reply, maps} = await opening;
  const isOpening = channel === "live" && command.action === "show" && !command.screen.plane;
  if (!isOpening || command.state) return worker?.postMessage({channel, command});
  /** @param {any} prepared */
  const misfit = ({screen}) => Math.hypot(screen.width - command.screen.width, screen.height - command.screen.height);
  const {screen, map} = maps.toSorted((/** @type {any} */ one, /** @type {any} */ other) => misfit(one) - misfit(other))[0];
  const parts = {...maps[0].map.parts, ...map.parts};
  deliver(channel, {...reply, serial: command.serial, map: {...map, parts}, screen: {...command.screen, ...screen}});
}
