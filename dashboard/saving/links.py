"""Links to a moment. They hold it all, after the #, so they need nothing kept on a server."""

import json
from typing import Any, Literal

import segno
from pydantic import BaseModel, Field

from dashboard.debugger import state as debugger_state
from dashboard.debugger.state import DebuggerState
from dashboard.lessons import book
from dashboard.plan.state import PlanState
from dashboard.state import store
from dashboard.state.live import LiveState, restored, with_solutions
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, tag
from lcsvne.errors import InputError
from lcsvne.formats.text import parse_json
from lcsvne.formats.validation import check

MAX_LINK = 8000  # characters; mail and chat programs cut longer ones
_PREFIX = "v1."
_QUIET = 4  # modules of white around it


class LinkContent(BaseModel, extra="forbid"):
    view: Literal["live", "debugger", "plan"] = "live"
    live: LiveState
    debugger: DebuggerState | None = None
    plan: PlanState | None = None
    design: str | None = Field(None, max_length=2_000_000)  # the text that its name is the hash of


def content_of(live: LiveState, views: Any) -> LinkContent:
    """`views` may have the state of the debugger or of Plan, which is then the one to open."""
    moment = check(
        LinkContent, {**check(dict[Literal["debugger", "plan"], Any], views or {}), "live": live}
    )
    moment.view = "debugger" if moment.debugger else "plan" if moment.plan else "live"
    moment.plan = moment.plan and moment.plan.shared()
    return moment


def link_to(runs: Runs, live: LiveState, views: Any) -> str | None:
    """Pack a moment into a link, with the file that it needs; None if that is too long."""
    if live.lesson and live.lesson.talk:  # a link holds the page, and not the talk
        live = live.but(lesson=None)
    live = with_solutions(runs, live)
    moment = content_of(live, views)
    name = live.run.scenario
    if name.startswith("file-"):
        if len(runs.replay(live.run).scenario.requests) > MAX_LINK:
            return None
        name = runs.portable(live.run).scenario
    fields = moment.model_dump(mode="json", exclude_none=True)
    for state in filter(None, (fields["live"], fields.get("debugger"))):
        state["run"]["scenario"] = name
        if live.run.solutions:
            state["run"]["solutions"] = live.run.solutions
    if store.NAME.fullmatch(name):
        fields["design"] = store.text_of(name)
    code = _PREFIX + store.packed(json.dumps(fields, separators=(",", ":")))
    return code if len(code) <= MAX_LINK else None


def open_link(runs: Runs, code: str) -> LinkContent:
    if not code.startswith(_PREFIX):
        raise InputError("it is of a version that this release does not know")
    if len(code) > MAX_LINK:
        raise InputError("it is longer than any that Share makes")
    moment = check(LinkContent, parse_json(store.unpacked(code.removeprefix(_PREFIX))))
    if moment.design:
        store.put_text(moment.design)
    restored(runs, moment.live)
    if moment.live.lesson:
        book.page(runs, moment.live.lesson)
    if moment.debugger:
        debugger_state.opened(runs, moment.debugger)
        if mark := moment.live.lesson:
            mark = book.at_step(runs, mark, moment.debugger.run, moment.debugger.step)
            moment.live = moment.live.but(lesson=mark)
    return moment


def qr_code(link: str) -> Node:
    """A link's QR code, black on white in both themes; nothing if the link is too long."""
    try:
        rows = segno.make_qr(link, error="l", boost_error=False).matrix
    except segno.DataOverflowError:
        return None
    dark = ((x, y) for y, row in enumerate(rows) for x, module in enumerate(row) if module)
    side = len(rows) + 2 * _QUIET
    return tag(
        "svg",
        tag("rect", x=-_QUIET, y=-_QUIET, width=side, height=side, fill="#fff"),
        tag("path", d="".join(f"M{x} {y}h1v1h-1z" for x, y in dark), fill="#000"),
        viewBox=f"{-_QUIET} {-_QUIET} {side} {side}",
        shapeRendering="crispEdges",
        role="img",
        aria_label="The link as a QR code",
    )
