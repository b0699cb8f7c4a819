"""The lessons in order. Links name them by number, so new ones go at the end."""

from functools import lru_cache

from dashboard.lessons import basics, cutting, distance, matching, sharing, talk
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
    "The matching, step by step": matching.matching,
    "A backup that is too far away": distance.far_backup,
}


@lru_cache(maxsize=len(LESSONS))
def pages(runs: Runs, number: int) -> list[Page]:
    if number >= len(LESSONS):
        raise InputError(f"lesson: there are only {len(LESSONS)}")
    return runs.shipped(lesson_file(number)) or list(list(LESSONS.values())[number](runs))


def lesson_file(number: int) -> str:
    """Where a static site has a lesson's pages."""
    return f"runs/lesson-{number}.bin"


def opened(runs: Runs, mark: Bookmark) -> tuple[str, list[Page]]:
    """The title and the pages of the lesson or the talk that `mark` is in."""
    if not mark.talk:
        found = pages(runs, mark.number)
        return list(LESSONS)[mark.number], found
    users_talk = talk.stored(mark.talk)
    users_talk.supply()
    return users_talk.title, users_talk.played()


def page(runs: Runs, mark: Bookmark) -> Page:
    _, found = opened(runs, mark)
    if mark.page >= len(found):
        raise InputError(f"lesson: it has only {len(found)} pages")
    return found[mark.page]


def shows(runs: Runs, state: LiveState) -> Shows:
    """What the lesson's page adds to the map, unless the user has since gone elsewhere."""
    if not state.lesson:
        return Shows.USUAL
    opened_page = page(runs, state.lesson)
    is_there = (state.run, state.position) == (opened_page.state.run, opened_page.state.position)
    return opened_page.shows if is_there else Shows.USUAL
