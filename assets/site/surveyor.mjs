// The second worker: makes one survey, and posts each of its files as a name and a text.
import {addSolver, addTheRest, causeOf, startPython, write} from "./python.mjs";

/** @type {(name: string, text: string) => void} */
const publish = (name, text) => postMessage([name, text]);

addEventListener("message", async ({data: {folder, files}}) => {
  try {
    const python = await startPython();
    await Promise.all([addTheRest(python), addSolver(python)]);
    for (const [path, content] of files) write(python, path, content);
    python.pyimport("dashboard.site.worker").study(folder, publish);
  } catch (error) {
    publish("error.txt", causeOf(error));
  }
  close();
});
