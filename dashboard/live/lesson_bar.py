"""A page of a lesson or a talk, with its question or the answer to the last one."""

from dashboard.lessons import book
from dashboard.lessons.page import Prose
from dashboard.state.live import Bookmark
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, button, group, tag
from dashboard.ui.rich_text import RichText
from dashboard.ui.terms import OF_THE_METHOD, Terms


def bar(runs: Runs, mark: Bookmark) -> Node:
    title, pages = book.opened(runs, mark)
    page = pages[mark.page]
    place = f"{mark.page + 1} of {len(pages)}: {title}"
    place = place if mark.talk else f"Lesson {mark.number + 1}, {place}"
    kicker = tag("p.kicker", place, data_last=mark.page + 1 == len(pages) or None)
    if mark.is_away:
        return _way_back(kicker, mark)
    asked = pages[mark.page - 1].options if mark.page else None
    text = RichText()
    options = (
        button(text.caption(f"{number + 1}. {option}"), "answer", number)
        for number, option in enumerate(page.options or ())
    )
    notes = button("Notes", "notes", title="Show the speaker's notes in a window of their own")
    explore = button("Explore", "explore", title="Leave this page, and come back to it later (E)")
    return group(
        tag(
            "div",
            kicker,
            tag(
                "p.text",
                tag("b", text.caption(verdict(asked, mark.answer))),
                text.caption(page.text, Terms(OF_THE_METHOD)),
                role="status",
            ),
            tag("div.question", tag("b", text.caption(page.asks)), *options)
            if page.options
            else None,
            tag("p", page.notes, id="notes", hidden=True),
        ),
        tag(
            "div.turning",
            notes if any(other.notes for other in pages) else None,
            explore,
            button("‹ Back", "turn", -1, disabled=not mark.page),
            _onward(mark, len(pages)),
            button("Close", "close_lesson", title="Back to your own run"),
            data_page_view=page.view,
        ),
    )


def _way_back(kicker: Node, mark: Bookmark) -> Node:
    name = "talk" if mark.talk else "lesson"
    back = button(f"Back to the {name}", "turn", 0, "primary", title="To the page you left (E)")
    end = button(f"End the {name}", "end_lesson", title="Stay on this run")
    return group(tag("div.away", kicker), tag("div.turning", back, end))


def prose(written: Prose | None) -> Node:
    """What a title page or a page of text shows in place of a view."""
    if not written:
        return None
    text = RichText()
    heading = tag("h2", text.line(written.heading)) if written.heading else None
    return tag(f"article.prose.of-{written.kind}", heading, text.blocks(written.body), tabIndex=0)


def _onward(mark: Bookmark, pages: int) -> Node:
    if mark.page + 1 < pages:
        return button("Next ›", "turn", 1, "primary", id="onward")
    if mark.talk or mark.number + 1 == len(book.LESSONS):
        return button(
            "Finish", "end_lesson", None, "primary", id="onward", title="Stay on this run"
        )
    return button("Next lesson ›", "learn", mark.number + 1, "primary", id="onward")


def verdict(options: dict[str, bool] | None, answer: int | None) -> str:
    """What opens the page after a question: the right answer, and whether it was given."""
    if not options or not any(options.values()):
        return ""
    right = list(options.values()).index(True)
    lead = "" if answer is None else "Right. " if answer == right else "Not quite. "
    return f"{lead}{list(options)[right].rstrip('.')}. "
