// Lessons and talks: their pages and answers, and the offer to a newcomer.
import {byId, when} from "../ui/dom.mjs";
import {habits} from "../ui/storage.mjs";
import {current, declare, moreKeys, switchTo} from "../ui/views.mjs";
import {isSettled} from "../ui/wire.mjs";
import {changes, go} from "./undo.mjs";
import {live} from "./view.mjs";

/** @typedef {{number: number, talk?: string, page: number, is_away?: boolean}} Bookmark */

/** @type {Keys} a clicker sends Page Down and Up */
const KEYS = {
  "ArrowRight": ["turn", 1], "ArrowLeft": ["turn", -1], "PageDown": ["turn", 1], "PageUp": ["turn", -1],
  "1": ["answer", 0], "2": ["answer", 1], "3": ["answer", 2], "4": ["answer", 3], "e": ["explore"],
};
/** @type {Keys} while the user explores, the arrows are the view's, and a clicker still leads on */
const KEYS_AWAY = {"PageDown": ["turn", 1], "PageUp": ["turn", 0], "e": ["turn", 0]};

/** @returns {Bookmark | undefined} */
const bookmark = () => live.state()?.lesson;

/**
 * @param {any} before
 * @param {any} after
 */
function withdrawOffer(before, after) {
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

// A lesson has a number, and a talk that came with a site has a name.
declare("learn", which => live.act("lesson", typeof which === "string" ? {talk: which} : {number: which}));

declare("turn", onPage(({number, talk, page, is_away}, way) => {
  const isLast = Boolean(byId("lesson").querySelector("[data-last]"));
  if (way > 0 && isLast && !is_away) byId("onward").click();
  else if (page + way >= 0) live.act("lesson", {number, talk, page: way > 0 && isLast ? page : page + way});
}), "again");

declare("explore", onPage(() => live.act("explore", null)));

// Going to another view than the page's leaves the page, so that the view can be used in full.
addEventListener("revealed", () => when(live.isCurrent, () => {
  const view = byId("lesson").querySelector("[data-page-view]")?.getAttribute("data-page-view");
  if (view && view !== current()) live.act("explore", null);
}));

declare("answer", onPage(({number, talk, page}, answer) => {
  if (byId("lesson").querySelectorAll(".question button")[answer]) live.act("lesson", {number, talk, page: page + 1, answer});
}));

// Close undoes the lesson, and all that was done in it.
declare("close_lesson", () => when(isSettled, () => {
  const steps = [...changes.undo].reverse().findIndex(entry => !entry.live.lesson) + 1;
  if (current() !== "live") switchTo("live");
  if (steps) go("undo", steps, true);
  else live.act("lesson", null);
}));
declare("end_lesson", () => live.act("lesson", null));

declare("decline", () => {
  byId("offer").hidden = true;
  live.map.aim("keep"); // for the names that lay under it
});

export function startLessons() {
  byId("offer").hidden = Boolean(habits.get("visited") || location.hash);
  habits.set("visited", true);
  live.watchers.push(withdrawOffer);
  moreKeys.push(() => (bookmark()?.is_away ? KEYS_AWAY : bookmark() ? KEYS : null));
}
