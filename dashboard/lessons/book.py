"""The lessons in order. Links name them by number, so new ones go at the end."""

from functools import lru_cache

from dashboard.lessons import basics, cutting, distance, matching, sharing, talk
from dashboard.lessons.page import Page, Shows
from dashboard.state.live import Bookmark, LiveState
from dashboard.state.runs import Run, Runs
from lcsvne.errors import InputError

LESSONS = {
    "An embedding, and a failure": basics.embedding,
    "Why working and backup are matched jointly": basics.joint,
    "Anycast against multicast": sharing.routing,
    "What protection costs, and how pooling wins it back": sharing.pooling,
    "A cut link, and how to survive it": cutting.cut,
    "The matching, step by step": matching.matching,
    "A backup that is too far away": distance.far_backup,
    "The grouping trap": matching.trap,
}
_SPLIT = {5: 7}  # a lesson whose last pages have become another, which old links do not know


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


def on_show(runs: Runs, state: LiveState) -> Page | None:
    """The page that `state` is on, unless the user has since gone elsewhere."""
    if not state.lesson or state.lesson.is_away:
        return None
    found = page(runs, state.lesson)
    is_there = (state.run, state.position) == (found.state.run, found.state.position)
    return found if is_there else None


def shows(runs: Runs, state: LiveState) -> Shows:
    """What the page on show adds to the map."""
    found = on_show(runs, state)
    return found.shows if found else Shows.USUAL


def at_step(runs: Runs, mark: Bookmark, run: Run, step: int) -> Bookmark:
    """The bookmark of a link to the debugger. A lesson may have gained pages since it was made."""
    if mark.is_away or mark.talk:
        return mark
    marks = [
        Bookmark(number=lesson, page=number)
        for lesson in (mark.number, _SPLIT.get(mark.number, mark.number))
        for number, each in enumerate(pages(runs, lesson))
        if each.visit and (each.state.run, each.visit[1]["step"]) == (run, step)
    ]
    if mark.but(answer=None) in marks:
        return mark
    return marks[-1] if marks else mark.but(is_away=True)
