"""Changes to a talk."""

from dataclasses import dataclass
from threading import Lock
from typing import Any, Literal

from cachetools import LRUCache, cached
from pydantic import BaseModel

from dashboard.debugger import state as debugger_state
from dashboard.debugger.state import ANSWER, DebuggerState
from dashboard.lessons import book
from dashboard.lessons.page import Page, Prose
from dashboard.lessons.talk import MOST_OPTIONS, MOST_PAGES, Question, Slide, Talk, parse
from dashboard.plan.state import PlanState
from dashboard.saving.links import content_of
from dashboard.state.live import Bookmark, LiveState, Nothing, restored
from dashboard.state.runs import Index, Runs
from dashboard.teaching.talk_form import about
from dashboard.ui import typed
from dashboard.ui.actions import Actions
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.text import decode
from lcsvne.formats.validation import check, within
from lcsvne.wording import counted


class _Typing(BaseModel):
    what: Literal[
        "title", "place", "heading", "body", "caption", "notes", "question", "option", "right"
    ]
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

    def add_pages(self, slides: list[Slide], place: int | None = None) -> str:
        """Put in all of `slides` or none, by default at the end, and say which pages they are."""
        pages = self.talk.pages
        if (over := len(pages) + len(slides) - MOST_PAGES) > 0:
            raise Nothing(
                f"A talk holds {MOST_PAGES} pages, and {counted(len(slides), 'page')} more would "
                f"be {over} too many. Nothing was added."
            )
        place = len(pages) if place is None else place
        self.set_pages([*pages[:place], *slides, *pages[place:]])
        return f"pages {place + 1} to {place + len(slides)}" if slides[1:] else f"page {place + 1}"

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
    """Add the moment on screen. If that is a page of a lesson or a talk, it keeps its words."""
    live = restored(context.runs, context.live)
    page = book.on_show(context.runs, live)
    slide = Slide(prose=page.prose) if page and page.prose else _slide(context.runs, live, views)
    added = context.add_pages([slide.worded_as(page) if page else slide])
    context.message = f"Added as {added}. Lessons › My talk has its caption."


@action
def add_phase(context: TalkContext, views: dict[Literal["debugger"], DebuggerState]) -> None:
    """Add a page for each step of the phase that the debugger is in."""
    runs, state = context.runs, views.get("debugger")
    if not state or state.step == ANSWER:
        raise Nothing("Go to a step of a phase in the debugger first.")
    state = debugger_state.opened(runs, state)
    steps = debugger_state.worked_out(runs, state).story.steps
    phase, live = steps[state.step].code.phase, restored(runs, context.live)
    state = state.but(practice=state.practice and state.practice.on_another_step())
    numbers = [number for number, step in enumerate(steps) if step.code.phase == phase]
    added = context.add_pages(
        [_slide(runs, live, {"debugger": state.but(step=n)}) for n in numbers]
    )
    context.message = f"Added “{phase.title}” as {added}."


@action
def add_prose(context: TalkContext, kind: Literal["title", "text"]) -> None:
    """Add a title page or a page of text. A talk's first title page goes to its start."""
    talk = context.talk
    has_title = any(slide.prose and slide.prose.kind == "title" for slide in talk.pages)
    opens = kind == "title" and not has_title
    slide = Slide(prose=Prose(kind=kind, heading=talk.title * opens))
    context.message = f"Added as {context.add_pages([slide], 0 if opens else None)}."


@ACTIONS.declare(slow=True)
def add_lesson(context: TalkContext, number: Index) -> None:
    """Copy a built-in lesson. An empty talk without a name takes the lesson's."""
    title, pages = book.opened(context.runs, Bookmark(number=number))
    slides = [_copied(context.runs, page) for page in pages]
    if not context.talk.pages and context.talk.title == Talk().title:
        context.talk = context.talk.but(title=title)
    context.message = f"Copied “{title}” as {context.add_pages(slides)}."


@ACTIONS.declare("set")
def retype(context: TalkContext, typing: _Typing) -> None:
    if typing.what == "title":
        context.talk = context.talk.but(title=typed.name(typing.text))
        return
    slide, others = context.take_page(typing.page)
    if typing.what == "place":
        others.insert(_place(typing.text, len(others) + 1), slide)
    else:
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


def _place(text: str, pages: int) -> int:
    numbers = [str(number + 1) for number in range(pages)]
    if text.strip() not in numbers:
        raise InputError(f"A page's number should be from 1 to {pages}.")
    return numbers.index(text.strip())


def _copied(runs: Runs, page: Page) -> Slide:
    if page.prose:
        return Slide(prose=page.prose).worded_as(page)
    return _slide(runs, page.state, page.visit and dict([page.visit])).worded_as(page)


def _slide(runs: Runs, live: LiveState, views: Any) -> Slide:
    """A moment, with its runs named so that any server can make them."""
    moment = content_of(live, views)
    slide = Slide(live=moment.live.but(run=runs.portable(moment.live.run), lesson=None))
    if step := moment.debugger:
        return slide.but(debugger=step.but(run=runs.portable(step.run)).model_dump(mode="json"))
    return slide.but(plan=moment.plan and moment.plan.model_dump(mode="json"))


def _retyped(slide: Slide, typing: _Typing) -> Slide:
    text = typing.text.strip()
    if typing.what in ("caption", "notes"):
        return slide.but(**{typing.what: text})
    if typing.what in ("heading", "body"):
        if not slide.prose:
            raise InputError(f"{typing.what}: page {typing.page + 1} is no page of text")
        return slide.but(prose=slide.prose.but(**{typing.what: text}))
    question = slide.question or Question()
    options = [*question.options, *[""] * MOST_OPTIONS][:MOST_OPTIONS]
    typed.item(options, typing.option)
    changes: dict[str, Any] = {"text": text}
    if typing.what == "option":
        options[typing.option] = text
        changes = {"options": options}
        filled = [number for number, option in enumerate(options) if option]
        if len(filled) > 1 and question.right not in filled:
            changes["right"] = filled[0]
    elif typing.what == "right":
        if not options[typing.option]:
            raise InputError(f"Answer {typing.option + 1} is empty, so it cannot be the right one.")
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
    if slide.live:
        restored(runs, slide.live)
    if slide.debugger is not None:
        debugger_state.opened(runs, check(DebuggerState, slide.debugger))
    check(PlanState, slide.plan or {})
    about(runs, talk, slide)  # for the form, while the run is at hand
