"""The debugger's text: the sentence, the pseudocode, the numbers and the phases."""

from itertools import zip_longest

from dashboard.ui.markup import Node, button, group, headline, row, table, tag
from lcsvne.algorithms.steps import Line, Step
from lcsvne.explanation.could_fit import SECONDS
from lcsvne.explanation.narrate import Story
from lcsvne.model.embedding import Embedding, Rejection


def verdict(answer: Embedding | Rejection) -> str:
    return "accepted" if isinstance(answer, Embedding) else "blocked"


def sentence(story: Story, step: Step) -> Node:
    kind = verdict(story.answer) if step.phase == "outcome" else "plain"
    kicker = "Why it is blocked" if step.line == "proof" else step.code.phase.title
    return headline(kicker, step.text, kind=kind)


def ask(story: Story) -> Node:
    if not isinstance(story.answer, Rejection):
        return None
    hint = f"Ask whether any placement fits; the solver has up to {SECONDS:g} s"
    return button("Could it fit?", "ask", kind="primary", id="ask", title=hint)


def code(story: Story, step: Step) -> Node:
    def item(line: Line) -> Node:
        text = line.text
        kind = "li" + ".inner" * text.startswith(" ")
        return tag(kind, text.strip(), aria_current="step" if line == step.code else None)

    lines = map(item, story.algorithm.phases[step.phase])
    return tag("ol", *lines)


def numbers(step: Step) -> Node:
    if not step.table or not step.table.rows:
        return None
    headings, rows, keys = step.table
    rows = [tuple(cell.replace(" (", "\N{NO-BREAK SPACE}(") for cell in cells) for cells in rows]
    lines = [row(*cells, data_keys=key) for cells, key in zip_longest(rows, keys)]
    return table("numbers", list(headings), lines)


def phases(story: Story, current: Step) -> Node:
    """A button per phase, greyed out if the request never reached it."""
    first = {step.phase: number for number, step in reversed(list(enumerate(story.steps)))}
    return group(
        *(
            button(
                group(str(number), tag("span", f" {lines[0].phase.title}")),
                "go",
                first.get(phase),
                pressed=phase == current.phase,
                disabled=phase not in first,
                title=lines[0].phase.title,
            )
            for number, (phase, lines) in enumerate(story.algorithm.phases.items(), 1)
        )
    )
