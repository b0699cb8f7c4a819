// Lessons and talks: their pages and answers, the offer to a newcomer, and the way back to one's own run.
import {byId, when} from "../ui/dom.mjs";
import {habits, memory} from "../ui/storage.mjs";
import {actions, current, moreKeys, switchTo} from "../ui/views.mjs";
import {live} from "./view.mjs";

/** @typedef {{number: number, talk?: string, page: number}} Bookmark */

/** @type {Record<string, import("../ui/views.mjs").Shortcut>} a clicker sends Page Down and Up */
const KEYS = {
  "ArrowRight": ["turn", 1], "ArrowLeft": ["turn", -1], "PageDown": ["turn", 1], "PageUp": ["turn", -1],
  "1": ["answer", 0], "2": ["answer", 1], "3": ["answer", 2], "4": ["answer", 3],
};
const MOST_SET_ASIDE = 10;

/** @type {any[]} the runs that lessons or Plan took the place of; null for a lesson that a link opened */
const setAside = memory.get("set_aside") ?? [];

/** @returns {Bookmark | undefined} */
const bookmark = () => live.state()?.lesson;

/**
 * @param {any} before
 * @param {any} after
 */
function noteState(before, after) {
  if (after.lesson && !before?.lesson) setAside.push(before);
  if (!after.lesson && setAside.at(-1) === null) setAside.pop();
  memory.set("set_aside", setAside.slice(-MOST_SET_ASIDE));
  byId("own_run").hidden = Boolean(after.lesson) || !setAside.length;
  const hasFoundTheirWay = before && JSON.stringify(before.run) !== JSON.stringify(after.run);
  if (after.lesson || hasFoundTheirWay || after.run.scenario.startsWith("own-")) byId("offer").hidden = true;
}

/**
 * Each action waits for the page before it, so quick presses never run past the end.
 * @param {(mark: Bookmark, value: number) => void} act
 * @returns {(value: number) => void}
 */
const onPage = act => value => when(live.isCurrent, () => {
  const mark = bookmark();
  if (mark) act(mark, value);
});

actions.set("learn", number => {
  live.act("lesson", {number});
});

actions.set("turn", onPage(({number, talk, page}, way) => {
  if (way > 0 && byId("onward").dataset.action !== "turn") byId("onward").click();
  else if (page + way >= 0) live.act("lesson", {number, talk, page: page + way});
}));

actions.set("answer", onPage(({number, talk, page}, answer) => {
  if (byId("lesson").querySelectorAll(".question button")[answer]) live.act("lesson", {number, talk, page: page + 1, answer});
}));

actions.set("close_lesson", () => {
  const before = setAside.pop();
  if (before) live.adopt(before);
  else live.act("lesson", null);
  if (current() !== "live") switchTo("live");
});

actions.set("end_lesson", () => live.act("lesson", null));

actions.set("stay", () => {
  setAside.length = 0;
  noteState(null, live.state());
});

actions.set("decline", () => { byId("offer").hidden = true; });

/** Keeps the run on screen, so that the user can come back to it. */
export function setRunAside() {
  setAside.push(live.state());
}

export function startLessons() {
  byId("offer").hidden = Boolean(habits.get("visited") || location.hash);
  habits.set("visited", true);
  live.watchers.push(noteState);
  moreKeys.push(() => (bookmark() ? KEYS : null));
}
