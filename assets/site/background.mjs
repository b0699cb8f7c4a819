// Makes surveys in a second worker, as dashboard/background has a server make them in a process.
import {CACHE, write} from "./python.mjs";

/** @param {import("./python.mjs").Python} python the first worker's, which has the folders */
export function backgroundOf(python) {
  /** @type {{folder: string, worker: Worker} | null} */
  let job = null;

  function stop() {
    job?.worker.terminate();
    job = null;
  }

  /**
   * @param {string} folder
   * @returns {[string, Uint8Array][]} by their paths
   */
  function filesIn(folder) {
    /** @type {string[]} */
    const names = python.FS.analyzePath(folder).exists ? python.FS.readdir(folder) : [];
    return names.filter(name => name[0] !== ".").map(name => [`${folder}/${name}`, python.FS.readFile(`${folder}/${name}`)]);
  }

  return {
    /** @param {string} folder */
    leave: folder => job?.folder === folder && stop(),

    /**
     * Starts the work in a folder or lets it go on. Any other is given up.
     * @param {string} folder
     */
    follow(folder) {
      if (job?.folder === folder) return;
      stop();
      job = {folder, worker: new Worker(new URL("surveyor.mjs", import.meta.url), {type: "module"})};
      job.worker.addEventListener("message", ({data: [name, text]}) => write(python, `${folder}/${name}`, text));
      job.worker.postMessage({folder, files: [...filesIn(folder), ...filesIn(`${CACHE}/scenarios`)]});
    },
  };
}
