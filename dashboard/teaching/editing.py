"""Changes to a talk."""

from dataclasses import dataclass
from threading import Lock
from typing import Any, Literal

from cachetools import LRUCache, cached
from pydantic import BaseModel

from dashboard.debugger import state as debugger_state
from dashboard.debugger.state import DebuggerState
from dashboard.lessons.talk import MOST_OPTIONS, MOST_PAGES, Question, Slide, Talk, parse
from dashboard.plan.state import PlanState
from dashboard.saving.links import content_of
from dashboard.state.live import Nothing, restored
from dashboard.state.runs import Index, Runs
from dashboard.teaching.talk_form import about
from dashboard.ui import typed
from dashboard.ui.actions import Actions
from lcsvne.errors import collecting_notes
from lcsvne.formats.text import decode
from lcsvne.formats.validation import check, within
from lcsvne.wording import counted


class _Typing(BaseModel):
    what: Literal["title", "caption", "notes", "question", "option", "right"]
    page: Index = 0
    option: Index = 0
    text: str


@dataclass
class TalkContext:
    """The talk as an action changes it, and what is to be said of that."""

    runs: Runs
    talk: Talk
    live: Any  # Live's state, as the tab sent it
    tab: str
    message: str = ""

    def set_pages(self, pages: list[Slide]) -> None:
        self.talk = self.talk.but(pages=[slide.model_dump(warnings=False) for slide in pages])

    def take_page(self, number: int) -> tuple[Slide, list[Slide]]:
        """Split the talk's pages into the chosen one and the others."""
        pages = self.talk.pages
        return typed.item(pages, number), pages[:number] + pages[number + 1 :]


# An action that makes a file or a link returns it, as fields of the reply.
ACTIONS = Actions[TalkContext, dict[str, Any] | None]()
action = ACTIONS.declare()


@action
def new(context: TalkContext) -> None:
    context.talk = Talk()


@action
def add(context: TalkContext, views: Any) -> None:
    pages = context.talk.pages
    if len(pages) == MOST_PAGES:
        raise Nothing(f"A talk holds {MOST_PAGES} pages. Remove one first.")
    context.set_pages([*pages, _slide(context.runs, context.live, views)])
    context.message = f"Added as page {len(pages) + 1}. Lessons › My talk has its caption."


@ACTIONS.declare("set")
def retype(context: TalkContext, typing: _Typing) -> None:
    if typing.what == "title":
        context.talk = context.talk.but(title=typed.name(typing.text))
    else:
        slide, others = context.take_page(typing.page)
        others.insert(typing.page, _retyped(slide, typing))
        context.set_pages(others)


@action
def earlier(context: TalkContext, number: Index) -> None:
    slide, others = context.take_page(number)
    others.insert(max(number - 1, 0), slide)
    context.set_pages(others)


@action
def later(context: TalkContext, number: Index) -> None:
    slide, others = context.take_page(number)
    others.insert(number + 1, slide)
    context.set_pages(others)


@action
def remove(context: TalkContext, number: Index) -> None:
    context.set_pages(context.take_page(number)[1])


@ACTIONS.declare(slow=True)
def upload(context: TalkContext, code: str) -> None:
    with within("Not opened, and your talk is as it was"):
        talk = context.talk = _uploaded(context.runs, code)
    context.message = f"Opened “{talk.title}”, with {counted(len(talk.pages), 'page')}."


def _slide(runs: Runs, data: Any, views: Any) -> Slide:
    """The moment on screen, with its runs named so that any server can make them."""
    moment = content_of(restored(runs, data), views)
    slide = Slide(live=moment.live.but(run=runs.portable(moment.live.run), lesson=None))
    if step := moment.debugger:
        return slide.but(debugger=step.but(run=runs.portable(step.run)).model_dump(mode="json"))
    return slide.but(plan=moment.plan and moment.plan.model_dump(mode="json"))


def _retyped(slide: Slide, typing: _Typing) -> Slide:
    text = typing.text.strip()
    if typing.what in ("caption", "notes"):
        return slide.but(**{typing.what: text})
    question = slide.question or Question()
    options = [*question.options, *[""] * MOST_OPTIONS][:MOST_OPTIONS]
    typed.item(options, typing.option)
    changes: dict[str, Any] = {"text": text}
    if typing.what == "option":
        options[typing.option] = text
        changes = {"options": options}
    elif typing.what == "right":
        changes = {"right": typing.option}
    return slide.but(question=question.but(**changes))


def _uploaded(runs: Runs, code: str) -> Talk:
    with collecting_notes():
        talk = parse(decode(typed.file(code)))
    return check_pages(runs, talk)


def check_pages(runs: Runs, talk: Talk) -> Talk:
    """Return the talk, once every page has been seen to open."""
    talk.supply()
    for number, slide in enumerate(talk.pages, 1):
        with within(f"page {number}"):
            _check_page(runs, talk, slide)
    return talk.but()


@cached(LRUCache(50 * MOST_PAGES), lambda runs, talk, slide: (runs, slide.moment), Lock())
def _check_page(runs: Runs, talk: Talk, slide: Slide) -> None:
    """Remembered, so that each turn of a long check goes on where the last one stopped."""
    restored(runs, slide.live)
    if slide.debugger is not None:
        debugger_state.opened(runs, check(DebuggerState, slide.debugger))
    check(PlanState, slide.plan or {})
    about(runs, talk, slide)  # for the form, while the run is at hand
