// A student's homework: its link, the answers that the browser keeps, and the student's name,
// which no command carries. dashboard/debugger/homework.py has the questions.
import {say} from "../ui/messages.mjs";
import {habits, memory} from "../ui/storage.mjs";
import {declare, switchTo, visit} from "../ui/views.mjs";

/** @returns {{ticket: string, name: string}} */
const student = () => memory.get("student") ?? {ticket: "", name: ""};
const shelf = () => `homework.${student().ticket}`;
/** What the browser has kept, or else this tab. */
const progress = () => (memory.get("homework_unkept") ? memory : habits).get(shelf());

/** @param {string} code in base64url */
function decoded(code) {
  const bytes = atob(code.replaceAll("-", "+").replaceAll("_", "/"));
  return new TextDecoder().decode(Uint8Array.from(bytes, letter => letter.charCodeAt(0)));
}

/** The link stays in the address bar, so that a bookmark or the history leads back to it. */
export function followHomework() {
  if (!/^#h\d/.test(location.hash)) return;
  const [version, ticket, name, homework = ""] = location.hash.slice(1).split(".");
  if (version !== "h1") return say("This homework needs a later release of lcsvne.", true);
  try {
    memory.set("student", {ticket, name: decoded(name)});
  } catch {
    return say("This homework could not be opened (its link is damaged or cut short).", true);
  }
  visit("debugger", {homework, step: progress()?.step ?? 0});
}
addEventListener("hashchange", followHomework);

/**
 * The state with the answers that the browser has, which another tab may have changed.
 * @param {any} state
 */
export function withProgress(state) {
  const kept = state?.homework && progress();
  return kept ? {...state, answers: kept.answers, is_handed_in: kept.is_handed_in} : state;
}

/** @param {any} state */
export function keepProgress({answers, is_handed_in, step}) {
  const kept = {version: 1, answers, is_handed_in, step};
  const isKept = habits.set(shelf(), kept);
  memory.set(shelf(), kept);
  memory.set("homework_unkept", !isKept);
  if (!isKept) say("This browser will not keep your answers. Hand in before you close the tab.");
}

export function showStudent() {
  document.getElementById("student")?.replaceChildren(student().name);
}

/** @param {{name: string, text: string}} file */
export function signed(file) {
  const name = student().name.replace(/[^\p{L}\p{M}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60);
  return {...file, name: file.name.replace("*", name || "student")};
}

declare("leave_homework", () => {
  switchTo("live");
  history.pushState({view: "live"}, "", location.pathname);
});
