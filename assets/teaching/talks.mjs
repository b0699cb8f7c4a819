// The user's own talk: its editor, its files and its notes. assets/live/lessons.mjs plays it.
import {live} from "../live/view.mjs";
import {all, byId, dialogById, download, fieldById, targetOf, when} from "../ui/dom.mjs";
import {resetFields} from "../ui/input.mjs";
import {say} from "../ui/messages.mjs";
import {fill} from "../ui/panels.mjs";
import {habits, memory} from "../ui/storage.mjs";
import {current, declare, moreKeys, visited} from "../ui/views.mjs";
import {connect, isSettled} from "../ui/wire.mjs";

/** @typedef {{name: string, copy: string} | null} Talk its name on the server, and its text, packed */

const RETRY = 1500; // milliseconds until an export that waits for a plan asks again
const MOST_UNDONE = 30;

/** @type {Talk} the browser's latest, unless its storage has refused this tab's */
let talk = memory.get("talk_unshared") ? memory.get("talk") : habits.get("talk") ?? memory.get("talk");
/** @type {Talk[]} for Undo, which after a reload has only what this tab had */
const earlier = [memory.get("talk")].filter(kept => kept && kept.name !== talk?.name);
/** @type {Window | null} */
let notesWindow = null;

const dialog = () => dialogById("talk");

export const teaching = connect("talk", {
  context: () => ({state: {talk: talk?.name, live: live.state()}}),
  show(reply, {action, value}) {
    if (reply.download) download(reply.download);
    if (reply.link) location.hash = reply.link;
    if (reply.again) setTimeout(() => dialog().open && teaching.send(action, value), RETRY);
    if (reply.talk) {
      remember(reply.talk);
      keep(reply.talk);
    }
    if (reply.form) showForm(reply.form, action === "set" && value.what !== "place" && Boolean(reply.talk));
    if (action === "add_prose" && reply.talk) focusNewPage();
    if (action === "upload" && reply.talk && !dialog().open) dialog().showModal();
  },
});

/** @param {Talk} next what is about to replace the talk */
function remember(next) {
  if (next?.name !== talk?.name) earlier.splice(0, earlier.push(talk) - MOST_UNDONE);
}

// A browser has one talk, so each tab goes on from what another has made of it.
addEventListener("storage", ({key}) => {
  if (key !== "lcsvne.talk") return;
  remember(habits.get("talk"));
  talk = habits.get("talk");
  memory.set("talk", talk);
  if (dialog().open) teaching.send("show");
});

/** @param {Talk} next */
function keep(next) {
  talk = next;
  memory.set("talk", talk);
  const isShared = habits.set("talk", talk);
  memory.set("talk_unshared", !isShared);
  if (!isShared) say("This browser will not keep your talk. Save it as a file before you leave.");
}

/**
 * @param {import("../ui/panels.mjs").Tree} form
 * @param {boolean} isTyping then the fields have what the talk has, or something newer
 */
function showForm(form, isTyping) {
  fill([[byId("talk_form"), form]]);
  fieldById("talk_undo").disabled = !earlier.length;
  resetFields(isTyping ? "[data-talk=right]" : "[data-talk]");
}

/** Puts the keyboard on the last page of prose that has no text yet. */
function focusNewPage() {
  const body = all("#talk_form [data-talk=body]").findLast(field => !field.textContent);
  body?.parentElement?.querySelector("input")?.focus();
}

declare("add_moment", () => {
  if (current() !== "live" && !visited()) return say("A page can show Live, the debugger or Plan.");
  when(isSettled, () => teaching.send("add", visited()));
});

declare("add_phase", () => {
  if (current() !== "debugger") return say("Phases are in the debugger.");
  when(isSettled, () => teaching.send("add_phase", visited()));
});

declare("my_talk", () => {
  teaching.send("show");
  dialog().showModal();
});

declare("talk_play", page => when(() => teaching.idle, () => {
  dialog().close();
  live.act("lesson", {talk: talk?.name, page});
}));

declare("talk_undo", () => when(() => teaching.idle, () => {
  if (earlier.length) keep(earlier.pop() ?? null);
  teaching.send("show");
}));

declare("talk_save", () => teaching.send("save", "talk"));
declare("talk_export", () => teaching.send("save", fieldById("with_notes").checked ? "notes" : "slides"));
for (const action of ["new", "add_prose", "earlier", "later", "remove"]) declare(`talk_${action}`, page => teaching.send(action, page));

document.addEventListener("change", event => {
  const field = targetOf(event);
  const {talk: what, page, option} = field.dataset;
  if (what) teaching.send("set", {what, page, option, text: field.value});
  if (field.id !== "talk_lesson" || !field.value) return;
  teaching.send("add_lesson", Number(field.value));
  field.value = "";
});

moreKeys.push(() => (["live", "debugger", "plan"].includes(current()) ? {"a": ["add_moment"], "Shift a": ["add_phase"], "q": ["share"]} : null));

// The notes have a window of their own, for the speaker's screen.
function showNotes() {
  if (!notesWindow || notesWindow.closed) return;
  const {body} = notesWindow.document;
  notesWindow.document.title = "Speaker's notes";
  body.style.cssText = "margin: 1.5rem; font: 1.4rem/1.4 sans-serif; white-space: pre-line";
  body.textContent = all("#lesson .kicker, #notes").map(part => part.textContent).join("\n\n");
}

declare("notes", () => {
  notesWindow = open("", "notes", "width=560,height=420");
  if (!notesWindow) say("The browser did not allow a window for the notes.");
  showNotes();
});
live.watchers.push(() => setTimeout(showNotes));
