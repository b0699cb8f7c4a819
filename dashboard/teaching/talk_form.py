"""The dialog in which a talk is edited."""

from contextlib import suppress
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached

from dashboard.debugger.state import ANSWER
from dashboard.lessons import talk as talks
from dashboard.lessons.book import LESSONS
from dashboard.lessons.page import MOST_BODY, MOST_LINE
from dashboard.lessons.talk import Question, Slide, Talk
from dashboard.live.headline import headline
from dashboard.live.lesson_bar import prose
from dashboard.live.subject import subject_of
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, button, dialog, group, select, tag
from dashboard.ui.rich_text import RichText
from lcsvne.errors import InputError
from lcsvne.planning.answers.answer import QUESTIONS

_EMPTY = (
    "Go to a moment in Live, the debugger or Plan, and choose Lessons › Add this moment to my "
    "talk, or press A. To open a saved talk, drop its file on the page."
)
_MARKS = "Text. A list: - or 1.  Emphasis: **bold**, *italic*.  Formulas: $x_i \\le 1$, or $$…$$"


def talk_dialog() -> Node:
    """The talk's editor, whose form `assets/teaching/talks.mjs` fills in."""
    return dialog("talk", "My talk", tag("p.status", role="alert"), tag("section", id="talk_form"))


def talk_form(runs: Runs, talk: Talk) -> Node:
    is_empty = not talk.pages
    title = tag(
        "input", defaultValue=talk.title, aria_label="Title", maxLength=MOST_LINE, data_talk="title"
    )
    with_notes = tag("label", tag("input", type="checkbox", id="with_notes"), "with the notes")
    tools = tag(
        "div.toolbar",
        title,
        button("Play", "talk_play", 0, "primary", disabled=is_empty),
        button("Save", "talk_save", disabled=is_empty, title="A file that opens here again"),
        button(
            "Export", "talk_export", disabled=is_empty, title="One HTML file that needs no server"
        ),
        with_notes,
        button("Undo", "talk_undo", id="talk_undo"),
        button("New", "talk_new", disabled=is_empty),
    )
    pages = (_page(runs, talk, number, slide) for number, slide in enumerate(talk.pages))
    return group(tools, tag("p.hint", _EMPTY) if is_empty else tag("ol.pages", *pages), _adding())


def _adding() -> Node:
    lessons = {number: f"{number + 1}. {title}" for number, title in enumerate(LESSONS)}
    label = "Copy a lesson"
    return tag(
        "div.toolbar.adding",
        button("Add a title page", "talk_add_prose", "title"),
        button("Add a page of text", "talk_add_prose", "text"),
        select({"": f"{label}…", **lessons}, id="talk_lesson", aria_label=label),
    )


def _page(runs: Runs, talk: Talk, number: int, slide: Slide) -> Node:
    def sets(what: str, option: int = 0) -> dict[str, Any]:
        return {"data_talk": what, "data_page": number, "data_option": option}

    def field(kind: str, what: str, label: str, text: str, most: int, option: int = 0) -> Node:
        hint = _MARKS if what == "body" else label
        labels = {"placeholder": hint, "aria_label": f"{label} of page {number + 1}"}
        return tag(kind, defaultValue=text, maxLength=most, **labels, **sets(what, option))

    def answer(option: int) -> Node:
        text = question.options[option] if option < len(question.options) else ""
        name = f"Answer {option + 1}"
        right = tag(
            "input",
            type="radio",
            name=f"right{number}",
            defaultChecked=option == question.right,
            aria_label=f"{name} is right",
            title="The right answer",
            **sets("right", option),
        )
        return tag("span", right, field("input", "option", name, text, MOST_LINE, option))

    question = slide.question or Question()
    last = len(talk.pages) - 1
    head = tag(
        "div.toolbar",
        tag(
            "input",
            defaultValue=str(number + 1),
            inputMode="numeric",
            aria_label=f"Number of page {number + 1}",
            title="Type another number to move the page there",
            **sets("place"),
        ),
        tag("b", about(runs, talk, slide)),
        button("Show", "talk_play", number),
        button("↑", "talk_earlier", number, aria_label="Earlier", disabled=not number),
        button("↓", "talk_later", number, aria_label="Later", disabled=number == last),
        button("Remove", "talk_remove", number),
    )
    asking = tag(
        "details",
        tag("summary", "With a question" if question.offered else "Add a question"),
        field("input", "question", "Question", question.text, MOST_LINE),
        *map(answer, range(talks.MOST_OPTIONS)),
    )
    writing = None
    if slide.prose:
        heading = field("input", "heading", "Heading", slide.prose.heading, MOST_LINE)
        body = field("textarea", "body", "Text", slide.prose.body, MOST_BODY)
        preview = tag("div.preview-of-page", prose(slide.prose), inert="")
        writing = group(tag("div.writing", heading, body), preview)
    return tag(
        "li",
        head,
        writing,
        field("textarea", "caption", "Caption", slide.caption, talks.MOST_CAPTION),
        field("textarea", "notes", "Speaker's notes", slide.notes, talks.MOST_NOTES),
        *(tag("p.hint.problem", problem, role="status") for problem in _problems(slide)),
        asking,
        key=f"{number} {slide.moment}",
    )


def _problems(slide: Slide) -> list[str]:
    """What will not play as its writer meant it."""
    text, question = RichText(), slide.question or Question()
    for line in (slide.caption, question.text, *question.options):
        text.caption(line)
    if slide.prose:
        text.line(slide.prose.heading)
        text.blocks(slide.prose.body)
    if question.offered and not any(question.offered.values()):
        text.problems.append("No answer is marked as right, so the room is not told one.")
    return list(dict.fromkeys(text.problems))


def about(runs: Runs, talk: Talk, slide: Slide) -> str:
    """What a page shows, in a line."""
    if slide.prose:
        return "Title page" if slide.prose.kind == "title" else "Text"
    if slide.debugger is not None:
        step = slide.debugger.get("step", ANSWER)
        return "Debugger: the answer" if step == ANSWER else f"Debugger: step {step + 1}"
    if slide.plan is not None:
        return f"Plan: {QUESTIONS[slide.plan.get('question', 'exposure')]}"
    with suppress(InputError):
        talk.supply()
        return f"Live: {_title(runs, slide)}"
    return "Live"


@cached(LRUCache(50 * talks.MOST_PAGES), lambda runs, slide: (runs, slide.moment), Lock())
def _title(runs: Runs, slide: Slide) -> str:
    """Remembered, since a talk may have more runs than the cache of them holds."""
    assert slide.live
    return headline(subject_of(runs, slide.live)).title
