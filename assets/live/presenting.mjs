// Presentation mode: Live, the debugger or Plan on the whole screen, in large type.
import {say} from "../ui/messages.mjs";
import {current, declare, moreKeys, switchTo} from "../ui/views.mjs";
import {live} from "./view.mjs";

const root = document.documentElement;
const PRESENTABLE = ["live", "debugger", "plan"];
const ADVICE = "→ and ← step, Space plays, ] selects a data centre, F fails it, Esc leaves.";

const isPresenting = () => root.hasAttribute("data-present");

/** @param {boolean} isOn */
function present(isOn) {
  if (isOn === isPresenting()) return;
  if (isOn && !PRESENTABLE.includes(current())) switchTo("live");
  root.toggleAttribute("data-present", isOn);
  if (isOn) root.requestFullscreen?.().catch(() => { /* the window will do */ });
  else if (document.fullscreenElement) document.exitFullscreen();
  say(isOn && current() === "live" && !live.state()?.lesson ? ADVICE : "");
}

declare("present", isOn => present(isOn ?? !isPresenting()));
document.addEventListener("fullscreenchange", () => document.fullscreenElement || present(false));
addEventListener("revealed", () => PRESENTABLE.includes(current()) || present(false));

// A clicker sends F5 to start a show, which would reload the page.
moreKeys.push(() => (isPresenting() ? {Escape: ["present", false], F5: ["present", true]} : null));
