// The web worker that answers the page's commands, with dashboard/site/worker.py.
import {backgroundOf} from "./background.mjs";
import {addSolver, addTheRest, CACHE, causeOf, fetched, startPython, write} from "./python.mjs";

const [REST, SOLVER] = ["rest.zip", "highs"];
const CRASHED = "That is too large, or nested too deeply, for a browser. Your run is as it was.";
const CALM = 1000; // milliseconds after the first reply before the rest is fetched unasked

const contents = fetched("contents.json");
const starting = startPython();
const answering = Promise.all([starting, contents]).then(([python, listing]) =>
  python.pyimport("dashboard.site.worker").start(new TextDecoder().decode(listing)));
answering.then(
  () => setTimeout(() => supply(REST).then(() => postMessage({isWhole: true}), () => {}), CALM),
  error => postMessage({fault: causeOf(error)}),
);

/** @type {Map<string, Promise<void>>} */
const supplies = new Map();

/**
 * Gives Python one of the site's files, once. After a failure it may be tried again.
 * @param {string} name
 */
function supply(name) {
  if (!supplies.has(name)) {
    const supplying = name === REST ? supplyTheRest() : name === SOLVER ? starting.then(addSolver) : supplyFile(name, `/fetched/${name}`);
    supplies.set(name, supplying);
    supplying.catch(() => supplies.delete(name));
  }
  return /** @type {Promise<void>} */ (supplies.get(name));
}

/**
 * @param {string} name
 * @param {string} path
 */
async function supplyFile(name, path) {
  const [content, python] = await Promise.all([fetched(name), starting]);
  write(python, path, content);
}

async function supplyTheRest() {
  const python = await starting;
  const [work] = await Promise.all([fetched("work.zip"), supplyFile("lib/plotly.min.js", "/site/plotly/package_data/plotly.min.js")]);
  python.unpackArchive(work, "zip", {extractDir: CACHE});
  python.registerJsModule("background", backgroundOf(python));
  await addTheRest(python);
}

/**
 * @param {string} channel
 * @param {any} command
 */
async function replyTo(channel, command) {
  const answer = await answering;
  try {
    if (channel !== "live") await supply(REST);
    for (;;) {
      const {reply, needs} = JSON.parse(answer(channel, JSON.stringify(command)));
      if (!needs) return {reply};
      await supply(needs);
    }
  } catch (error) {
    const hasCrashed = Boolean(/** @type {any} */ (error).pyodide_fatal_error);
    const message = hasCrashed ? CRASHED : `That could not be done (${causeOf(error)}). Reload the page to try again.`;
    return {reply: {serial: command.serial, fault: true, message}, hasCrashed};
  }
}

addEventListener("message", ({data: {files, channel, command}}) => {
  if (files) for (const name of files) supply(name);
  else replyTo(channel, command).then(outcome => postMessage({channel, ...outcome}), () => {});
});
