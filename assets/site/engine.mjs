// On a static site, Python runs in a web worker in place of the server. This is the page's end.
//
// The page loads this module first, so that Python starts while the rest of the page does.

/** @typedef {import("../ui/channel.mjs").Command} Command */
/** @typedef {import("../ui/channel.mjs").Reply} Reply */

export const isSite = "site" in document.documentElement.dataset;

/** @type {Map<string, Command>} each channel's latest, until it is answered */
const unanswered = new Map();

const hasLink = /^#v\d/.test(location.hash); // then the site's own first picture would mislead
const FAILED = "The engine could not start";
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

let worker = isSite ? startWorker() : null;

function startWorker() {
  const started = new Worker(new URL("worker.mjs", import.meta.url), {type: "module"});
  opening?.then(({files}) => started.postMessage({files}));
  started.addEventListener("error", () => note({fault: `${FAILED}. This site needs a recent browser.`}));
  started.addEventListener("message", ({data}) => hear(data));
  return started;
}

/** @param {{fault?: string, isWhole?: boolean, channel: string, reply?: Reply, hasCrashed?: boolean}} news */
function hear({fault, isWhole, channel, reply, hasCrashed}) {
  if (fault) return note({fault: `${FAILED} (${fault}). Reload the page to try again.`});
  if (isWhole) return keepForOffline();
  if (unanswered.get(channel)?.serial === reply?.serial) unanswered.delete(channel);
  if (reply) deliver(channel, reply);
  if (engine.isLoading) note({isLoading: false});
  if (hasCrashed) restart();
}

/** Python holds nothing that the tab does not have too, so a new one goes on where it left off. */
function restart() {
  worker?.terminate();
  worker = startWorker();
  engine.isLoading = true;
  for (const [channel, command] of unanswered) worker.postMessage({channel, command});
}

/**
 * Gives up a channel's command. Python that is at work can only be ended.
 * @param {string} channel
 */
export function interrupt(channel) {
  unanswered.delete(channel);
  restart();
}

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
  const isOpening = channel === "live" && command.action === "show" && !command.screen.plane && !hasLink;
  if (!isOpening || command.state) {
    unanswered.set(channel, command);
    worker?.postMessage({channel, command});
    return;
  }
  /** @param {any} prepared */
  const misfit = ({screen}) => Math.hypot(...["width", "height"].map(side => {
    const spare = command.screen[side] - screen[side];
    return spare < 0 ? 4 * spare : spare; // a map that is too large is cut off
  }));
  const {screen, map} = maps.toSorted((/** @type {any} */ one, /** @type {any} */ other) => misfit(one) - misfit(other))[0];
  const parts = {...maps[0].map.parts, ...map.parts};
  deliver(channel, {...reply, serial: command.serial, map: {...map, parts}, screen: {...command.screen, ...screen}});
}
