"""A talk as one HTML file that needs no server: each page's frame, written down."""

import re
from functools import lru_cache
from html import escape
from typing import Any

from dashboard import ASSETS
from dashboard.debugger import view as debugger
from dashboard.debugger.state import DebuggerState, worked_out
from dashboard.lessons.page import Page
from dashboard.lessons.talk import Talk
from dashboard.live import view as live
from dashboard.live.lesson_bar import prose, verdict
from dashboard.plan import view as plan
from dashboard.state import store
from dashboard.state.live import Bookmark
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command
from dashboard.ui.markup import Node, palette_style
from dashboard.ui.rich_text import RichText
from lcsvne.errors import InputError
from lcsvne.formats.validation import check
from lcsvne.pages import render
from lcsvne.planning.answers.charts import TITLES

# The room for maps on a page of 1280 by 720, which leaves some for their legends.
_WIDTHS = {"live": 860, "debugger": 480, "plan": 780}
_HEIGHT = 560
_VERDICT = 8, 8, 440, 44  # its box on a map
_STYLES = (
    "ui/colours", "ui/page", "ui/controls", "maps/map", "maps/request-graph", "live/live",
    "live/panel", "debugger/debugger", "debugger/graph", "plan/plan", "teaching/prose",
)  # fmt: skip
_CHARTS = {
    "blocking_chart": "Requests blocked",
    "revenue_chart": "Revenue per unit of time",
    **{f"plan_{name}": title for name, title in TITLES.items()},
}
_VOID = ("input", "br")
_KEEP_CASE = ("viewBox", "preserveAspectRatio", "pathLength")
_RENAMED = {"className": "class", "defaultValue": "value"}
_LEFT_OUT = re.compile("key|id|tabIndex|data-(action|value|keys|tip)")


class StillWorking(Exception):
    """A page of Plan has no answer yet. Asking again goes on from there."""


def slides_html(runs: Runs, talk: Talk, with_notes: bool, tab: str) -> str:
    talk.supply()
    pages = talk.played()
    name = store.put_unchecked(talk.text())
    made = _made(runs, name)
    slides = []
    for number, page in enumerate(pages):
        if number not in made:
            shown = page.state.but(lesson=Bookmark(talk=name, page=number))
            made[number] = _slide(runs, page._replace(state=shown), tab)
        before = pages[number - 1].options if number else None
        slides.append(made[number] | {"verdict": verdict(before, None)})
    made.clear()
    return render(
        "dashboard.teaching/slides.html",
        title=talk.title,
        slides=slides,
        with_notes=with_notes,
        styles=_styles(),
        caption=lambda text: _html_of(RichText().caption(text)),
        charts=any(slide["charts"] for slide in slides),
    )


@lru_cache(maxsize=8)
def _made(runs: Runs, talk: str) -> dict[int, dict[str, Any]]:
    """The slides so far of an export that takes many turns, by the name of its talk."""
    return {}


def _frame(runs: Runs, page: Page, tab: str) -> dict[str, Any]:
    """Ask the page's view for its frame, as a browser would."""
    view = page.view
    state: Any = page.state.model_dump(mode="json")
    if page.visit:
        state = page.visit[1] if view == "debugger" else {"live": state, "plan": page.visit[1]}
    abreast = 2 if view == "live" and page.state.rival else 1
    screen = {
        "width": _WIDTHS[view] / abreast,
        "height": _HEIGHT - 50 * (abreast - 1),
        "aim": "whole" if view == "plan" else "subject",
        "covered": [] if view == "plan" or abreast > 1 else [_VERDICT],
        "svg": True,
    }
    command = Command(serial=0, state=state, action="show", screen=screen, tab=tab)
    frame = {"live": live, "debugger": debugger, "plan": plan}[view].answer(runs, command)
    if frame["message"]:
        raise InputError(frame["message"])
    if view == "plan" and frame["busy"]:
        raise StillWorking
    return frame


def _slide(runs: Runs, page: Page, tab: str) -> dict[str, Any]:
    if page.prose:
        panels = {"prose": _html_of(prose(page.prose))}
        return {"page": page, "view": "prose", "maps": {}, "panels": panels, "charts": {}}
    frame = _frame(runs, page, tab)
    is_charted = page.view == "plan" or (page.view == "live" and frame["arrivals"] > 1)
    charts = frame["charts"] if is_charted else {}
    return {
        "page": page,
        "view": page.view,
        "maps": frame["map"]["files"] if frame["map"] else {},
        "panels": {name: _html_of(tree) for name, tree in frame["panels"].items()},
        "charts": {name: (_CHARTS[name], figure) for name, figure in charts.items()},
        "solution": _solution(runs, frame["state"]) if page.view == "debugger" else "",
    }


def _solution(runs: Runs, data: Any) -> str:
    """The answer to the task that a page of the debugger sets, if it sets one."""
    state = check(DebuggerState, data)
    task = state.practice and state.practice.open_task(worked_out(runs, state).story, state.step)
    return task.in_words(task.solution) if task else ""


def _styles() -> str:
    """The dashboard's styles, adapted to pages of one size, with classes in place of ids."""
    text = "".join((ASSETS / f"{name}.css").read_text(encoding="utf-8") for name in _STYLES)
    text = re.sub(r"@media[^{]*\{(?:[^{}]*\{[^{}]*\})*[^{}]*\}|url\([^)]*\)", "", text)
    return palette_style() + re.sub(r"#([a-z_]+)(?=[^{}]*\{)", r".id-\1", text)


def _html_of(node: Node) -> str:
    """A tree of `markup` as HTML text. It is a picture: its controls do nothing."""
    if not isinstance(node, list):
        return escape(node or "")
    name, props, *children = node
    content = "".join(map(_html_of, children))
    if not name:
        return content
    attributes = "".join(_attribute(key, value) for key, value in props.items())
    attributes += ' tabindex="-1"' * (name in ("button", "input", "select"))
    return f"<{name}{attributes}>" + ("" if name in _VOID else f"{content}</{name}>")


def _attribute(key: str, value: Any) -> str:
    if _LEFT_OUT.fullmatch(key) or (value is False and not key.startswith("aria")):
        return ""
    if isinstance(value, dict):
        value = ";".join(f"{_dashed(name)}:{part}" for name, part in value.items())
    text = str(value).lower() if isinstance(value, bool) else str(value)
    name = key if key in _KEEP_CASE else _RENAMED.get(key) or _dashed(key)
    return f' {name}="{escape(text)}"'


def _dashed(name: str) -> str:
    return re.sub("[A-Z]", lambda letter: "-" + letter[0].lower(), name)
