"""Changes to a talk."""

import base64
import binascii
from typing import Any, Literal

from pydantic import BaseModel, TypeAdapter

from dashboard.debugger import state as debugger_state
from dashboard.debugger.state import DebuggerState
from dashboard.lessons.talk import MOST_OPTIONS, MOST_PAGES, Question, Slide, Talk, parse
from dashboard.plan.state import PlanState
from dashboard.state.live import Nothing, restored
from dashboard.state.runs import Index, Runs
from dashboard.ui import typed
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.text import decode
from lcsvne.formats.validation import check, within

_DEBUGGER = TypeAdapter(DebuggerState)
_PLAN = TypeAdapter(PlanState)
_INDEX: TypeAdapter[int] = TypeAdapter(Index)


class _Moment(BaseModel):
    """The state of the view on screen, if that is not Live."""

    debugger: DebuggerState | None = None
    plan: PlanState | None = None


class _Typing(BaseModel):
    what: Literal["title", "caption", "notes", "question", "option", "right"]
    page: Index = 0
    option: Index = 0
    text: str


def changed(runs: Runs, talk: Talk, action: str, value: Any, live: Any) -> Talk:
    pages = list(talk.pages)
    if action == "new":
        return Talk()
    if action == "add":
        if len(pages) == MOST_PAGES:
            raise Nothing(f"A talk holds {MOST_PAGES} pages. Remove one first.")
        pages.append(_slide(runs, live, check(TypeAdapter(_Moment), value or {})))
    elif action == "set":
        typing = check(TypeAdapter(_Typing), value)
        if typing.what == "title":
            return talk.but(title=typed.name(typing.text))
        pages[typing.page] = _retyped(typed.item(pages, typing.page), typing)
    elif action in ("earlier", "later", "remove"):
        number = check(_INDEX, value)
        typed.item(pages, number)
        slide = pages.pop(number)
        if action != "remove":
            pages.insert(max(number - 1, 0) if action == "earlier" else number + 1, slide)
    else:
        raise InputError(f"action: {action!r} is unknown")
    return talk.but(pages=[slide.model_dump(warnings=False) for slide in pages])


def _slide(runs: Runs, data: Any, moment: _Moment) -> Slide:
    """The moment on screen, with its runs named so that any server can make them."""
    live = restored(runs, data)
    slide = Slide(live=live.but(run=runs.portable(live.run), lesson=None))
    if step := moment.debugger:
        step = step.model_copy(update={"run": runs.portable(step.run)})
        return slide.model_copy(update={"debugger": step.model_dump(mode="json")})
    if moment.plan:
        return slide.model_copy(update={"plan": moment.plan.shared().model_dump(mode="json")})
    return slide


def _retyped(slide: Slide, typing: _Typing) -> Slide:
    text = typing.text.strip()
    if typing.what in ("caption", "notes"):
        return slide.model_copy(update={typing.what: text})
    question = slide.question or Question()
    options = [*question.options, *[""] * MOST_OPTIONS][:MOST_OPTIONS]
    typed.item(options, typing.option)
    changes: dict[str, Any] = {"text": text}
    if typing.what == "option":
        options[typing.option] = text
        changes = {"options": options}
    elif typing.what == "right":
        changes = {"right": typing.option}
    return slide.model_copy(update={"question": question.model_copy(update=changes)})


def uploaded(runs: Runs, code: Any) -> Talk:
    """The talk in a file, once every page has been seen to open."""
    try:
        raw = base64.b64decode(str(code))
    except (binascii.Error, ValueError):
        raise InputError("the upload arrived damaged; try again") from None
    with collecting_notes():
        talk = parse(decode(raw))
    talk.supply()
    for number, slide in enumerate(talk.pages, 1):
        with within(f"page {number}"):
            restored(runs, slide.live)
            if slide.debugger is not None:
                debugger_state.apply(runs, check(_DEBUGGER, slide.debugger), "show", None)
            check(_PLAN, slide.plan or {})
    return talk.but()
