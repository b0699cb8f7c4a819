"""A talk: the user's own sequence of pages, as one file. It plays as a lesson does."""

import hashlib
import operator
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from dashboard.lessons.page import MOST_LINE, Page, Prose, Shows
from dashboard.state import store
from dashboard.state.live import LiveState
from dashboard.state.runs import Index, Run
from lcsvne.errors import InputError
from lcsvne.formats.text import parse_json
from lcsvne.formats.validation import Frozen, check, shown

FORMAT = "lcsvne-talk"
MOST_PAGES, MOST_OPTIONS = 100, 4
MOST_CAPTION, MOST_NOTES = 400, 4000  # characters

_Line = Annotated[str, Field(max_length=MOST_LINE)]
_Shown = Literal["capacities", "bandwidths", "coming", "working_only", "pool"]  # as in `Shows`
_BACKDROP = LiveState(run=Run(scenario="worked-example"))  # behind a talk of nothing but text


class Question(Frozen):
    """A question for the room. It is shown once it has two answers."""

    text: _Line = ""
    options: list[_Line] = Field([], max_length=MOST_OPTIONS)
    right: Index = 0

    @property
    def offered(self) -> dict[str, bool] | None:
        """The answers that are filled in, each with whether it is the right one."""
        right = self.options[self.right] if self.right < len(self.options) else ""
        found = {option: option == right for option in self.options if option}
        return found if len(found) > 1 else None


class Slide(Frozen):
    """One page as it is stored: prose, or a moment of Live and perhaps of the debugger or Plan."""

    live: LiveState | None = None
    debugger: dict[str, Any] | None = None
    plan: dict[str, Any] | None = None
    shows: list[_Shown] = Field([], max_length=len(Shows), exclude_if=operator.not_)
    prose: Prose | None = None
    caption: str = Field("", max_length=MOST_CAPTION)
    notes: str = Field("", max_length=MOST_NOTES)
    question: Question | None = None

    @model_validator(mode="after")
    def _one_view(self) -> Self:
        if self.debugger is not None and self.plan is not None:
            raise ValueError("should show the debugger or Plan, and not both")
        if (self.live is None) == (self.prose is None):
            raise ValueError("should have either live or prose")
        if self.prose and (self.debugger, self.plan, self.shows) != (None, None, []):
            raise ValueError("has prose, so it should show no view")
        return self

    def worded_as(self, page: Page) -> "Slide":
        """The slide with a page's caption and question, and what that adds to the map."""
        question = None
        if options := page.options:
            right = [*options.values(), True].index(True)
            question = Question(text=page.asks, options=list(options), right=right)
        shows = [str(each.name).lower() for each in page.shows]
        return self.but(caption=page.text, notes=page.notes, question=question, shows=shows)

    @property
    def moment(self) -> str:
        """A hash of what the page shows, without its words."""
        shows = self.model_dump_json(include={"live", "debugger", "plan"})
        return hashlib.sha256(shows.encode()).hexdigest()[:24]

    def page(self, backdrop: LiveState) -> Page:
        """The page that it plays as. Behind prose lies the `backdrop`."""
        views = {"debugger": self.debugger, "plan": self.plan}
        page = Page(
            (self.live or backdrop).but(lesson=None),
            self.caption,
            shows=Shows(sum({Shows[name.upper()].value for name in self.shows})),
            visit=next(((name, view) for name, view in views.items() if view is not None), None),
            notes=self.notes,
            prose=self.prose,
        )
        if self.question:
            page = page._replace(
                options=self.question.offered, asks=self.question.text or page.asks
            )
        return page


class Talk(Frozen):
    format: Literal["lcsvne-talk"] = "lcsvne-talk"
    version: Literal[1, 2] = 1
    title: str = Field("My talk", min_length=1, max_length=MOST_LINE)
    pages: list[Slide] = Field([], max_length=MOST_PAGES)
    designs: dict[str, str] = Field({})  # the texts of the own scenarios that the pages name

    def but(self, **changes: Any) -> "Talk":
        """A checked copy, with only the designs that its pages still name."""
        talk = check(Talk, self.model_dump() | changes)
        named = set(store.NAME.findall(talk.model_dump_json(include={"pages"})))
        designs = {name: talk.designs.get(name) or store.text_of(name) for name in sorted(named)}
        return talk.model_copy(update={"designs": designs})

    def text(self) -> str:
        """The talk's file, in the lowest version that holds it."""
        version = 2 if any(slide.prose or slide.shows for slide in self.pages) else 1
        talk = self.model_copy(update={"version": version})
        return talk.model_dump_json(indent=1, exclude_none=True) + "\n"

    def played(self) -> list[Page]:
        """The talk's pages. A question on the last gets one more, for its answer.

        Behind prose lies the moment before it, or at the start the first that follows.
        """
        backdrop = next((slide.live for slide in self.pages if slide.live), _BACKDROP)
        pages = []
        for slide in self.pages:
            pages.append(slide.page(backdrop))
            backdrop = pages[-1].state
        if pages and pages[-1].options:
            pages.append(pages[-1]._replace(text="", options=None))
        return pages

    def supply(self) -> None:
        """Put its designs in the store, where its runs are looked for."""
        for name, text in self.designs.items():
            if not store.has(name) and store.put_text(text) != name:
                raise InputError(f"designs: the one called {shown(name)} has been changed")


def parse(text: str) -> Talk:
    data = parse_json(text)
    if isinstance(data, dict) and data.get("version") not in (1, 2):
        found = shown(data.get("version"))
        raise InputError(f"version: this release reads talks of version 1 or 2, not {found}")
    return check(Talk, data)


@lru_cache(maxsize=8)
def stored(name: str) -> Talk:
    return parse(store.text_of(name))
