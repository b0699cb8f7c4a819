// Starts Pyodide on the archives of dashboard/site/packing.py.

/** @typedef {any} Python Pyodide's interface */

export const CACHE = "/cache";

/** @param {string} name of one of the site's files */
export const urlOf = name => new URL(`../../${name}`, import.meta.url).href;

/** @param {string} name */
export async function fetched(name) {
  const response = await fetch(urlOf(name));
  if (!response.ok) throw new Error(response.status === 404 ? "the site has been replaced" : `${name}: error ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/**
 * @param {Python} python
 * @param {string} path
 * @param {Uint8Array | string} content
 */
export function write(python, path, content) {
  python.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  python.FS.writeFile(path, content);
}

/** @returns {Promise<Python>} with enough to show Live */
export async function startPython() {
  const [core, python] = await Promise.all([fetched("python/core.zip"), loadPyodide()]);
  python.runPython("import gc, sys; gc.disable(); sys.path.append('/site')"); // collecting slows the imports
  python.unpackArchive(core, "zip", {extractDir: "/site"});
  return python;
}

async function loadPyodide() {
  const [runtime, asm] = await Promise.all(["pyodide", "pyodide.asm"].map(name => import(urlOf(`lib/${name}.js`))));
  return runtime.loadPyodide({
    indexURL: urlOf("lib/"),
    stdLibURL: urlOf("python/stdlib.zip"),
    stderr: console.error,
    createPyodideModule: asm.default,
    env: {LCSVNE_CACHE: CACHE, PYDANTIC_DISABLE_PLUGINS: "1"},
  });
}

/**
 * Adds the other libraries.
 * @param {Python} python
 */
export async function addTheRest(python) {
  write(python, "/fetched/rest.zip", await fetched("python/rest.zip"));
  python.pyimport("dashboard.site.worker").take_rest();
}

/** @param {Python} python */
export async function addSolver(python) {
  const {startHighs} = await import("./highs.mjs");
  python.registerJsModule("highs", await startHighs());
}

/**
 * What went wrong, without Python's traceback.
 * @param {any} error
 */
export const causeOf = ({message}) => String(message).split("\n").findLast(line => /^\w*Error\b/.test(line)) ?? String(message);
