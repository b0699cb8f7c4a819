// Connects channels to Dash: a command goes into one store, and its reply comes out of another.
// dashboard/factory.py has the server's end. On a static site they lead to a web worker.
import {ask, engine, interrupt, isSite} from "../site/engine.mjs";
import {behaviourOf} from "./behaviour.mjs";
import {Channel} from "./channel.mjs";
import {say} from "./messages.mjs";
import {habits, memory} from "./storage.mjs";

const LOADING = "Loading the engine into your browser. This goes on by itself in a few seconds.";

/** A random name for this tab, by which a sweep knows who is still watching. */
const tab = crypto.getRandomValues(new Uint32Array(3)).join();

/** @returns {{name: string, copy: string}[]} the talk that this tab has open, and this browser's latest */
const talkCopies = () => [memory.get("talk"), habits.get("talk")].filter(Boolean);

/** @type {Map<string, Channel>} */
export const channels = new Map();

/**
 * @param {string} name
 * @param {import("./channel.mjs").Client} client
 */
export function connect(name, client) {
  const channel = new Channel(client, {
    post: command => (isSite ? ask(name, command) : dash_clientside.set_props(`${name}_command`, {data: {...command, tab}})),
    interrupt: isSite ? () => interrupt(name) : undefined,
    behaviourOf: action => behaviourOf(name, action),
    copyOf: design => memory.get("copies")?.[design] ?? talkCopies().find(talk => talk.name === design)?.copy ?? "",
    changed: showBusy,
    say: (text, isLasting, cancel) => (engine.isLoading && isLasting) || say(text, isLasting, cancel), // it says that it loads
  });
  addEventListener(`${name}_reply`, event => {
    const reply = /** @type {CustomEvent} */ (event).detail;
    setTimeout(() => channel.receive(reply)); // outside Dash's callback, since showing it sets props
  });
  channels.set(name, channel);
  return channel;
}

export function openChannels() {
  for (const channel of channels.values()) channel.open();
}

/** Whether nothing that the user has asked for is under way. */
export const isSettled = () => ![...channels.values()].some(isBusy);

/** @param {Channel} channel */
const isBusy = ({client, idle, sent, queue}) => !client.inBackground && !idle && (sent?.action !== "watch" || queue.length > 0);

function showBusy() {
  document.body.dataset.busy = String(!isSettled());
  if (engine.isLoading) showLoading();
}

/** While a site's Python starts, the page says so only if the user waits for more than it shows. */
function showLoading() {
  const isAwaited = [...channels].some(([name, {sent, queue}]) =>
    [sent, ...queue].some(wish => wish && (name !== "live" || wish.action !== "show")));
  const isBlank = !document.body.dataset.view && channels.get("live")?.sent?.state;
  document.body.toggleAttribute("data-loading", !isAwaited);
  if (engine.fault || isAwaited || isBlank) say(engine.fault || LOADING, true);
}

addEventListener("engine", () => {
  if (!document.body.dataset.busy) return; // the page has not started yet
  document.body.removeAttribute("data-loading");
  say("");
  showBusy();
});
