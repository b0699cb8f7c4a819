"""A step of an algorithm, put as a question."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import ClassVar, Literal

from lcsvne.algorithms.steps import Board, Focus, Narrator, Step, StepTable
from lcsvne.explanation.narrate import Story
from lcsvne.wording import listed

Topic = Literal["pruning", "grouping", "labels", "matching", "spur", "tree"]
TOPICS: dict[Topic, str] = {
    "pruning": "Striking out candidates",
    "grouping": "Forming backup groups",
    "labels": "Shifting the labels",
    "matching": "Augmenting paths",
    "spur": "Anycast spurs",
    "tree": "Multicast trees",
}
RULES: dict[Topic, str] = {
    "pruning": "A candidate is struck out if it has less capacity free than the node needs.",
    "grouping": (
        "A data centre's count is how many nodes can use it, and is taken once. The data centre "
        "with the highest count gathers all that can use it and have no group yet."
    ),
    "labels": (
        "An edge's slack is its row's label plus its data centre's, less its weight; at 0 it is "
        "tight. The search tree has all that the row without a data centre reaches by tight "
        "edges and their holders. The labels shift as far as they can with no slack below 0."
    ),
    "matching": (
        "An edge is tight if the label of its row and that of its data centre add up to its "
        "weight. An augmenting path ends on a free data centre, and each row whose data centre it "
        "takes moves on."
    ),
    "spur": "A spur is a shortest way to the working path, over links with enough bandwidth.",
    "tree": "The tree has the fewest links, each with enough bandwidth. It may pass other sites.",
}


class Task(ABC):
    """The step with `number` in a story. An answer is a set of options, each known by a number."""

    topic: ClassVar[Topic]
    lines: ClassVar[tuple[str, ...]]  # the keys of the lines of pseudocode that it is for
    nothing: ClassVar[str] = ""  # what an empty answer means, if it can be right
    is_chained: ClassVar[bool] = False  # whether its givens hold the answer to the one before

    def __init__(self, story: Story, number: int) -> None:
        self.story = story
        self.number = number
        self.step = story.steps[number]
        self.before = story.steps[number - 1].board if number else Board()
        self.request = story.situation.request
        self.view = story.situation.view
        self.names = Narrator(self.request, self.view, ())
        self.names.rows = story.rows

    @property
    @abstractmethod
    def question(self) -> str: ...

    @property
    @abstractmethod
    def options(self) -> dict[int, str]:
        """All that can be chosen, with its name."""

    @property
    @abstractmethod
    def solution(self) -> set[int]:
        """The engine's own answer. Others may be as right."""

    @property
    @abstractmethod
    def is_telling(self) -> bool:
        """Whether it takes the idea of its topic to answer it."""

    @abstractmethod
    def fault(self, chosen: Collection[int]) -> str | None:
        """Why some of the `options` are a wrong answer; nothing if they are a right one."""

    @abstractmethod
    def focus(self, chosen: Collection[int]) -> Focus:
        """What to draw while it is open."""

    @property
    def givens(self) -> StepTable | None:
        """The numbers that it takes, beyond those on the map."""
        return None

    def toggled(self, chosen: Collection[int], option: int) -> frozenset[int]:
        """The choice after a click on `option`."""
        return frozenset(chosen) ^ {option}

    def in_words(self, chosen: Collection[int]) -> str:
        options = self.options
        return listed((options[option] for option in sorted(chosen)), len(options)) or self.nothing

    def asked(self, chosen: Collection[int]) -> Step:
        """The step as it is shown in place of the real one, which gives nothing away."""
        return Step(self.step.code, self.question, self.givens, self.before, self.focus(chosen))
