"""A lesson's page, with its question or the answer to the last one."""

from dashboard.lessons import book
from dashboard.state.live import Bookmark
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, button, group, tag


def bar(runs: Runs, mark: Bookmark) -> Node:
    pages, title = book.pages(runs, mark.number), list(book.LESSONS)[mark.number]
    page, asked = pages[mark.page], pages[mark.page - 1].options if mark.page else None
    options = (button(f"{n + 1}. {text}", "answer", n) for n, text in enumerate(page.options or ()))
    question = tag("div.question", tag("b", "What will happen next?"), *options)
    onward = button("Next ›", "turn", 1, "primary", id="onward")
    if mark.page + 1 == len(pages):
        onward = button("Next lesson ›", "learn", mark.number + 1, "primary", id="onward")
        if mark.number + 1 == len(book.LESSONS):
            onward = button("Explore from here", "lesson", None, "primary", id="onward")
    return group(
        tag(
            "div",
            tag("p.kicker", f"Lesson {mark.number + 1}, {mark.page + 1} of {len(pages)}: {title}"),
            tag(
                "p.text", _verdict(asked, mark.answer) if asked else None, page.text, role="status"
            ),
            question if page.options else None,
        ),
        tag(
            "div.turning",
            button("‹ Back", "turn", -1, disabled=not mark.page),
            onward,
            button("Close", "close_lesson", title="Back to your own run"),
        ),
    )


def _verdict(options: dict[str, bool], answer: int | None) -> Node:
    right = next(text for text, holds in options.items() if holds)
    lead = (
        ""
        if answer is None
        else "Right. "
        if answer == list(options).index(right)
        else "Not quite. "
    )
    return tag("b", f"{lead}{right}. ")
