"""The lessons in order. Links name them by number, so new ones go at the end."""

from functools import lru_cache

from dashboard.lessons import basics, cutting, sharing
from dashboard.lessons.page import Page, Shows
from dashboard.state.live import Bookmark, LiveState
from dashboard.state.runs import Runs
from lcsvne.errors import InputError

LESSONS = {
    "An embedding, and a failure": basics.embedding,
    "Why working and backup are matched jointly": basics.joint,
    "Anycast against multicast": sharing.routing,
    "What protection costs, and how pooling wins it back": sharing.pooling,
    "A cut link, and how to survive it": cutting.cut,
}


@lru_cache(maxsize=len(LESSONS))
def pages(runs: Runs, number: int) -> list[Page]:
    if number >= len(LESSONS):
        raise InputError(f"lesson: there are only {len(LESSONS)}")
    return list(list(LESSONS.values())[number](runs))


def page(runs: Runs, mark: Bookmark) -> Page:
    found = pages(runs, mark.number)
    if mark.page >= len(found):
        raise InputError(f"lesson: it has only {len(found)} pages")
    return found[mark.page]


def shows(runs: Runs, state: LiveState) -> Shows:
    """What the lesson's page adds to the map, unless the user has since gone elsewhere."""
    if not state.lesson:
        return Shows.USUAL
    own = page(runs, state.lesson)
    is_there = (state.run, state.position) == (own.state.run, own.state.position)
    return own.shows if is_there else Shows.USUAL
