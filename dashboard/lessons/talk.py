"""A talk: the user's own sequence of pages, as one file. It plays as a lesson does."""

import hashlib
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from dashboard.lessons.page import Page
from dashboard.state import store
from dashboard.state.live import LiveState
from dashboard.state.runs import Index
from lcsvne.errors import InputError
from lcsvne.formats.text import parse_json
from lcsvne.formats.validation import Frozen, check, shown

FORMAT = "lcsvne-talk"
MOST_PAGES, MOST_OPTIONS = 100, 4
MOST_CAPTION, MOST_NOTES, MOST_LINE = 400, 4000, 120  # characters

_Line = Annotated[str, Field(max_length=MOST_LINE)]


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
    """One page as it is stored. It shows the debugger or Plan if it has a state of one."""

    live: LiveState
    debugger: dict[str, Any] | None = None
    plan: dict[str, Any] | None = None
    caption: str = Field("", max_length=MOST_CAPTION)
    notes: str = Field("", max_length=MOST_NOTES)
    question: Question | None = None

    @model_validator(mode="after")
    def _one_view(self) -> Self:
        if self.debugger is not None and self.plan is not None:
            raise ValueError("should show the debugger or Plan, and not both")
        return self

    @property
    def moment(self) -> str:
        """A hash of what the page shows, without its words."""
        shows = self.model_dump_json(include={"live", "debugger", "plan"})
        return hashlib.sha256(shows.encode()).hexdigest()[:24]

    @property
    def page(self) -> Page:
        views = {"debugger": self.debugger, "plan": self.plan}
        visit = next(((name, view) for name, view in views.items() if view is not None), None)
        page = Page(self.live.but(lesson=None), self.caption, visit=visit, notes=self.notes)
        if self.question:
            page = page._replace(
                options=self.question.offered, asks=self.question.text or page.asks
            )
        return page


class Talk(Frozen):
    format: Literal["lcsvne-talk"] = "lcsvne-talk"
    version: Literal[1] = 1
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
        return self.model_dump_json(indent=1, exclude_none=True) + "\n"

    def played(self) -> list[Page]:
        """The talk's pages. A question on the last gets one more, for its answer."""
        pages = [slide.page for slide in self.pages]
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
    if isinstance(data, dict) and data.get("version") != 1:
        found = shown(data.get("version"))
        raise InputError(f"version: this release reads talks of version 1, not {found}")
    return check(Talk, data)


@lru_cache(maxsize=8)
def stored(name: str) -> Talk:
    return parse(store.text_of(name))
