"""A talk as one HTML file that needs no server: each page's frame, written down."""

import hashlib
import re
from functools import lru_cache
from typing import Any

from dashboard import ASSETS
from dashboard.debugger import view as debugger
from dashboard.lessons.page import Page
from dashboard.lessons.talk import Talk
from dashboard.live import view as live
from dashboard.live.lesson_bar import verdict
from dashboard.plan import view as plan
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command
from dashboard.ui.ids import Id
from dashboard.ui.written import html_of
from lcsvne.errors import InputError
from lcsvne.pages import render
from lcsvne.planning.answers.charts import TITLES

# The room for maps on a page of 1280 by 720, which leaves some for their legends.
_WIDTHS = {"live": 860, "debugger": 510, "plan": 780}
_HEIGHT = 560
_STYLES = (
    "ui/colours", "ui/page", "ui/controls", "maps/map", "maps/request-graph", "live/live",
    "live/panel", "debugger/debugger", "debugger/graph", "plan/plan",
)  # fmt: skip
_CHARTS = {
    Id.BLOCKING_CHART: "Requests blocked",
    Id.REVENUE_CHART: "Revenue per unit of time",
    **{f"plan_{name}": title for name, title in TITLES.items()},
}


class StillWorking(Exception):
    """A page of Plan has no answer yet. Asking again goes on from there."""


def slides_html(runs: Runs, talk: Talk, with_notes: bool, tab: str) -> str:
    talk.supply()
    pages = talk.played()
    made = _made(runs, hashlib.sha256(talk.text().encode()).digest())
    slides = []
    for number, page in enumerate(pages):
        made[number] = slide = made.get(number) or _slide(page, _frame(runs, page, tab))
        before = pages[number - 1].options if number else None
        slides.append(slide | {"verdict": verdict(before, None)})
    made.clear()
    return render(
        "dashboard.teaching/slides.html",
        title=talk.title,
        slides=slides,
        with_notes=with_notes,
        styles=_styles(),
        charts=any(slide["charts"] for slide in slides),
    )


@lru_cache(maxsize=8)
def _made(runs: Runs, talk: bytes) -> dict[int, dict[str, Any]]:
    """The slides so far of an export that takes many turns, by the hash of its talk."""
    return {}


def _view(page: Page) -> str:
    return page.visit[0] if page.visit else "live"


def _frame(runs: Runs, page: Page, tab: str) -> dict[str, Any]:
    """Ask the page's view for its frame, as a browser would."""
    view = _view(page)
    state: Any = page.state.model_dump(mode="json")
    if page.visit:
        state = page.visit[1] if view == "debugger" else {"live": state, "plan": page.visit[1]}
    abreast = 2 if view == "live" and page.state.rival else 1
    screen = {
        "width": _WIDTHS[view] / abreast,
        "height": _HEIGHT - 50 * (abreast - 1),
        "aim": "whole" if view == "plan" else "subject",
        "svg": True,
    }
    command = Command(serial=0, state=state, action="show", screen=screen, tab=tab)
    frame = {"live": live, "debugger": debugger, "plan": plan}[view].answer(runs, command)
    if frame["message"]:
        raise InputError(frame["message"])
    if view == "plan" and frame["busy"]:
        raise StillWorking
    return frame


def _slide(page: Page, frame: dict[str, Any]) -> dict[str, Any]:
    is_charted = _view(page) == "plan" or (not page.visit and page.state.tab == "figures")
    charts = frame["charts"] if is_charted else {}
    return {
        "page": page,
        "view": _view(page),
        "maps": frame["map"]["files"] if frame["map"] else {},
        "panels": {str(name): html_of(tree) for name, tree in frame["panels"].items()},
        "charts": {_CHARTS[name]: figure for name, figure in charts.items()},
    }


def _styles() -> str:
    """The dashboard's styles, adapted to pages of one size, with classes in place of ids."""
    text = "".join((ASSETS / f"{name}.css").read_text(encoding="utf-8") for name in _STYLES)
    text = re.sub(r"@media[^{]*\{(?:[^{}]*\{[^{}]*\})*[^{}]*\}|url\([^)]*\)", "", text)
    return re.sub(rf"#({'|'.join(Id)}|plan_body)\b", r".id-\1", text)
