"""Results and explanations as HTML. All text is escaped."""

from collections.abc import Iterable
from html import escape
from itertools import groupby

from lcsvne.explanation.narrate import Story


def table(title: str, rows: Iterable[Iterable[str]]) -> str:
    cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
    return (
        f"<p><b>{escape(title)}</b></p><table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"
    )


def story_html(story: Story) -> str:
    """The steps by phase, each of which folds away. The outcome is open."""
    parts = [f"<p><b>{escape(story.text().splitlines()[0])}</b></p>"]
    start = 1
    for phase, steps in groupby(story.steps, lambda step: step.code.phase):
        items = [f"<li>{escape(step.text)}</li>" for step in steps]
        parts.append(
            f"<details{' open' * (phase.name == 'outcome')}><summary>{escape(phase.title)}"
            f'</summary><ol start="{start}">{"".join(items)}</ol></details>'
        )
        start += len(items)
    return "".join(parts)
