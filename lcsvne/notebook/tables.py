"""Results and explanations as HTML."""

from collections.abc import Iterable
from itertools import groupby

from lcsvne.explanation.narrate import Story
from lcsvne.pages import render


def table(title: str, rows: Iterable[Iterable[str]]) -> str:
    return render("lcsvne.notebook/table.html", title=title, rows=rows)


def story_html(story: Story) -> str:
    """The numbered steps by phase, each of which folds away. The outcome is open."""
    by_phase = groupby(enumerate(story.steps, 1), lambda numbered: numbered[1].code.phase)
    phases = [(phase, list(steps)) for phase, steps in by_phase]
    return render("lcsvne.notebook/story.html", title=story.text().splitlines()[0], phases=phases)
