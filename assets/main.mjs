// Starts the page. Dash loads this module alone, and it imports the rest.
import {compare} from "./compare/view.mjs";
import {followHomework} from "./debugger/homework.mjs";
import {debuggerView} from "./debugger/view.mjs";
import {editor} from "./editor/view.mjs";
import {startBreakpoint} from "./live/breakpoint.mjs";
import {startLessons} from "./live/lessons.mjs";
import {startPlugins} from "./live/plugins.mjs";
import "./live/presenting.mjs";
import {startUndo} from "./live/undo.mjs";
import {live} from "./live/view.mjs";
import {canvases} from "./maps/canvas.mjs";
import {plan} from "./plan/view.mjs";
import "./saving/exporting.mjs";
import "./saving/opening.mjs";
import {followLink} from "./saving/sharing.mjs";
import "./teaching/exercises.mjs";
import {when} from "./ui/dom.mjs";
import "./ui/input.mjs";
import {fillStills} from "./ui/panels.mjs";
import {act, startViews} from "./ui/views.mjs";
import {channels, openChannels} from "./ui/wire.mjs";

const isMounted = () => [...canvases.values()].every(canvas => canvas.isMounted);

when(() => Boolean(document.body.dataset.wired) && isMounted(), () => {
  fillStills();
  startLessons();
  startUndo();
  startBreakpoint();
  startPlugins();
  startViews({live, debugger: debuggerView, compare, plan, editor});
  followLink();
  followHomework();
  openChannels();
});

// For the browser tests and benchmarks.
Object.assign(window, {lcsvne: {act, canvases, channels}});
