"""The tasks in a story."""

from lcsvne.explanation.narrate import Story
from lcsvne.practice.links import Spur, Tree
from lcsvne.practice.nodes import Augmenting, Grouping, Pruning
from lcsvne.practice.task import Task, Topic

_KINDS: tuple[type[Task], ...] = (Pruning, Grouping, Augmenting, Spur, Tree)
_BY_LINE = {line: kind for kind in _KINDS for line in kind.lines}


def tasks(story: Story, topic: Topic | None = None) -> dict[int, Task]:
    """The tasks of one topic or of all, by the numbers of their steps."""
    kinds = {number: _BY_LINE.get(step.line) for number, step in enumerate(story.steps)}
    return {
        number: kind(story, number)
        for number, kind in kinds.items()
        if kind and topic in (None, kind.topic)
    }
