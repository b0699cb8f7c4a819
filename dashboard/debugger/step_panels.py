"""The debugger's text: the sentence, the pseudocode, the numbers and the phases."""

from itertools import zip_longest

from dashboard.ui.markup import Node, button, chip, group, row, table, tag
from lcsvne.algorithms.steps import Line, Step
from lcsvne.explanation.could_fit import SECONDS
from lcsvne.explanation.narrate import Story
from lcsvne.model.embedding import Embedding, Rejection


def verdict(answer: Embedding | Rejection) -> str:
    return "accepted" if isinstance(answer, Embedding) else "blocked"


def sentence(story: Story, step: Step) -> Node:
    kind = f".{verdict(story.answer)}" if step.phase == "outcome" else ""
    return tag(f"p{kind}" + ".long" * (len(step.text) > 230), step.text, title=step.text)


def title(story: Story) -> Node:
    hint = f"Ask Exact whether any placement fits; it has up to {SECONDS:g} s"
    ask = button("Could it fit?", "ask", kind="explain", id="ask", title=hint)
    return group(
        tag("h2", f"Request {story.situation.request.id}"),
        chip(verdict(story.answer)),
        ask if isinstance(story.answer, Rejection) else None,
    )


def code(story: Story, step: Step) -> Node:
    def item(line: Line) -> Node:
        text = line.text
        kind = "li" + ".inner" * text.startswith(" ")
        return tag(kind, text.strip(), aria_current="step" if line == step.code else None)

    lines = map(item, story.algorithm.phases[step.phase])
    return group(tag("h3", step.code.phase.title), tag("ol", *lines))


def numbers(step: Step) -> Node:
    if not step.table or not step.table.rows:
        return tag("p.hint", "This step has no numbers of its own.")
    headings, rows, keys = step.table
    rows = [tuple(cell.replace(" (", "\N{NO-BREAK SPACE}(") for cell in cells) for cells in rows]
    lines = [row(*cells, data_keys=key) for cells, key in zip_longest(rows, keys)]
    return table("numbers", list(headings), lines)


def phases(story: Story, current: Step) -> Node:
    """A phase that the request never reached is greyed out."""
    first = {step.phase: number for number, step in reversed(list(enumerate(story.steps)))}
    return group(
        *(
            button(
                f"{number} {lines[0].phase.title}",
                "go",
                first.get(phase),
                pressed=phase == current.phase,
                disabled=phase not in first,
            )
            for number, (phase, lines) in enumerate(story.algorithm.phases.items(), 1)
        )
    )
