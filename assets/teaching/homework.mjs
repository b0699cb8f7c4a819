// Homework for the lecturer: see dashboard/teaching/homework.py. Names are kept in no storage.
import {address, isOwnMachine} from "../saving/sharing.mjs";
import {all, byId, dialogById, download, fieldById} from "../ui/dom.mjs";
import {say} from "../ui/messages.mjs";
import {fill} from "../ui/panels.mjs";
import {act, declare} from "../ui/views.mjs";
import {connect} from "../ui/wire.mjs";

/** @type {[name: string, base64: string] | null} the file that is open */
let assignment = null;
/** @type {Record<string, string>} in base64, by path */
let handedIn = {};
/** @type {{name: string, text: string} | null} the marks as CSV */
let table = null;
/** @type {unknown[]} the questions of each student, while they are being drawn */
let drawn = [];
/** @type {(() => void) | null} what waits for leave to send names */
let waiting = null;

const channel = connect("homework", {
  context: () => ({}),
  show(reply, {action, value}) {
    if (reply.download) download(reply.download);
    if (reply.roster) fieldById("roster").value = reply.roster;
    if (reply.drawn) goOnDrawing(value, reply.drawn, reply.students);
    if (reply.marks) {
      if (action === "assign") handedIn = {};
      ({assignment, table = null} = /** @type {any} */ (reply));
      showMarks(reply.marks);
    }
    if (reply.link) {
      dialogById("exercises").close();
      location.hash = reply.link;
    }
  },
});

/**
 * Sends a command that has names in it. Another machine gets it only once the lecturer has said
 * that it is theirs.
 * @param {string} action
 * @param {any} value
 */
function sendNames(action, value) {
  waiting = null;
  if (isOwnMachine() || fieldById("is_my_server").checked) return channel.send(action, value);
  waiting = () => channel.send(action, value);
  say(`Nothing was sent. This needs the students' names, and would send them to ${location.host}.`, true);
}

document.addEventListener("change", ({target}) => {
  if (target === byId("homework_address")) byId("reach").hidden = fieldById("homework_address").value !== address();
  if (target === byId("is_my_server") && fieldById("is_my_server").checked) waiting?.();
});

/** @param {import("../ui/panels.mjs").Tree} form nothing if no assignment is open */
function showMarks(form) {
  fill([[byId("marks"), form]]);
  byId("exercises").toggleAttribute("data-assigned", Boolean(form));
  byId("exercises").toggleAttribute("data-marked", Boolean(byId("marked")));
  fieldById("homework_address").value ||= address();
}

declare("set_homework", () => {
  if (!channel.idle) return;
  const form = new FormData(/** @type {HTMLFormElement} */ (byId("setting")));
  const {title, size, each, roster} = Object.fromEntries(form);
  const secret = crypto.getRandomValues(new Uint32Array(6)).join("-");
  const setting = {title, size, each, secret, topics: form.getAll("topics"), shows_answers: form.has("shows_answers")};
  drawn = [];
  say("");
  sendNames("draw", {setting, roster});
});

/**
 * @param {object} wish
 * @param {unknown[]} more
 * @param {number} students
 */
function goOnDrawing(wish, more, students) {
  drawn.push(...more);
  if (drawn.length >= students) return channel.send("assign", {...wish, questions: drawn});
  say(`Drawing the questions: ${drawn.length} of ${students} students…`, true, () => channel.cancel());
  channel.send("draw", {...wish, done: drawn.length});
}

declare("save_assignment", () => assignment && download({name: assignment[0].replace(/.*\//, ""), base64: assignment[1]}));
declare("save_marks", () => table && download(table));
declare("homework_links", () => sendNames("homework_links", {assignment: assignment?.[1], address: fieldById("homework_address").value.trim()}));
declare("mistake", code => channel.send("mistake", code));

declare("close_assignment", () => {
  channel.cancel();
  [assignment, handedIn, table, waiting] = [null, {}, null, null];
  showMarks(null);
});

/** @param {File} file */
const isHomework = async file => /\.(answers|assignment)\b.*\.json$/i.test(file.name) ||
  /"format":\s*"lcsvne-(answers|assignment)"/.test(await file.slice(0, 1000).text());

/**
 * What some files are to homework, if anything.
 * @param {File[]} files
 * @returns {Promise<"roster" | "marking" | null>}
 */
export async function homeworkIn(files) {
  for (const file of files) if (await isHomework(file)) return "marking";
  const isZip = /\.zip$/i.test(files[0].name);
  if (all("#exercises[open][data-kind=homework]").length) return assignment || isZip || files.length > 1 ? "marking" : "roster";
  return isZip && /\.(answers|assignment)\.json/.test(await files[0].text()) ? "marking" : null;
}

/**
 * @param {"roster" | "marking"} kind
 * @param {[path: string, base64: string][]} files
 */
export function openHomework(kind, files) {
  act("exercises", "homework");
  if (kind === "roster") return sendNames("roster", files[0][1]);
  const opened = files.find(([, content]) => atob(content.slice(0, 1000)).includes('"lcsvne-assignment"'));
  if (opened && assignment && opened[1] !== assignment[1]) act("close_assignment"); // on to another week's
  for (const [path, content] of files.filter(file => file !== opened)) {
    let free = path; // two students' files may have one name
    for (let copy = 2; (handedIn[free] ?? content) !== content; copy++) free = `${path} (${copy})`;
    handedIn[free] = content;
  }
  const against = opened ?? assignment;
  if (!against) return say("To mark these, add the assignment's own file, whose name ends in .assignment.json.", true);
  say("Marking…", true);
  sendNames("mark", {assignment: against, files: {...handedIn}});
}
