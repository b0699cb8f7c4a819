"""A page of a lesson or a talk, with its question or the answer to the last one."""

from dashboard.lessons import book
from dashboard.state.live import Bookmark
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, button, group, tag
from dashboard.ui.terms import method_terms


def bar(runs: Runs, mark: Bookmark) -> Node:
    title, pages = book.opened(runs, mark)
    page = pages[mark.page]
    asked = pages[mark.page - 1].options if mark.page else None
    options = (button(f"{n + 1}. {text}", "answer", n) for n, text in enumerate(page.options or ()))
    place = f"{mark.page + 1} of {len(pages)}: {title}"
    notes = button("Notes", "notes", title="Show the speaker's notes in a window of their own")
    return group(
        tag(
            "div",
            tag("p.kicker", place if mark.talk else f"Lesson {mark.number + 1}, {place}"),
            tag(
                "p.text",
                tag("b", verdict(asked, mark.answer)),
                method_terms(page.text),
                role="status",
            ),
            tag("div.question", tag("b", page.asks), *options) if page.options else None,
            tag("p", page.notes, id="notes", hidden=True),
        ),
        tag(
            "div.turning",
            notes if any(other.notes for other in pages) else None,
            button("‹ Back", "turn", -1, disabled=not mark.page),
            _onward(mark, len(pages)),
            button("Close", "close_lesson", title="Back to your own run"),
        ),
    )


def _onward(mark: Bookmark, pages: int) -> Node:
    if mark.page + 1 < pages:
        return button("Next ›", "turn", 1, "primary", id="onward")
    if mark.talk or mark.number + 1 == len(book.LESSONS):
        return button("Explore from here", "end_lesson", None, "primary", id="onward")
    return button("Next lesson ›", "learn", mark.number + 1, "primary", id="onward")


def verdict(options: dict[str, bool] | None, answer: int | None) -> str:
    """What opens the page after a question: the right answer, and whether it was given."""
    if not options or not any(options.values()):
        return ""
    right = list(options.values()).index(True)
    lead = "" if answer is None else "Right. " if answer == right else "Not quite. "
    return f"{lead}{list(options)[right].rstrip('.')}. "
