"""The tasks in a story, and exercises: small scenarios, drawn until they ask enough of a topic."""

import math
import random
from collections.abc import Iterator
from itertools import combinations, count, pairwise
from string import ascii_lowercase, ascii_uppercase
from typing import Any, Literal, NamedTuple

from pydantic import Field

from lcsvne.explanation.narrate import Story, narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.scenario_reader import scenario_of
from lcsvne.formats.validation import Frozen, Seed
from lcsvne.model.embedding import Embedding
from lcsvne.model.scenario import Scenario
from lcsvne.practice.links import Spur, Tree
from lcsvne.practice.matching import Augmenting, Shifting
from lcsvne.practice.nodes import Grouping, Pruning
from lcsvne.practice.task import Task, Topic
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay, patience

_KINDS: tuple[type[Task], ...] = (Pruning, Grouping, Shifting, Augmenting, Spur, Tree)
_BY_LINE = {line: kind for kind in _KINDS for line in kind.lines}
Size = Literal["small", "medium", "large"]
MOST_STUDENTS = 100

_SITES = {"small": 6, "medium": 8, "large": 10}
_NODES = {"small": 3, "medium": 4, "large": 5}


def tasks(story: Story, topic: Topic | None = None) -> dict[int, Task]:
    """The tasks of one topic or of all, by the numbers of their steps."""
    kinds = {number: _BY_LINE.get(step.line) for number, step in enumerate(story.steps)}
    return {
        number: kind(story, number)
        for number, kind in kinds.items()
        if kind and topic in (None, kind.topic)
    }


class Order(Frozen):
    """What a lecturer asks for. More students leave the first ones' exercises as they are."""

    topic: Topic
    size: Size = "small"
    seed: Seed = 1
    students: int = Field(1, ge=1, le=MOST_STUDENTS)

    @property
    def algorithm(self) -> str:
        return "MW-AC" if self.topic == "spur" else "MW-MC"


class Exercise(NamedTuple):
    """A scenario of one request, and its tasks by the numbers of their steps."""

    scenario: Scenario
    tasks: dict[int, Task]
    fields: dict[str, Any]  # of the scenario, as in its file


def exercises(order: Order) -> list[Exercise]:
    """A different exercise for each student."""
    found: dict[str, Exercise] = {}
    drafts = _drafts(order)
    with patience(math.inf):  # its replays are not kept, so it could not go on after a break
        while len(found) < order.students:
            draft = next(drafts)
            if exercise := _exercise(draft, order):
                found.setdefault(repr(draft), exercise)
    return list(found.values())


def _exercise(draft: dict[str, Any], order: Order) -> Exercise | None:
    scenario = scenario_of(**draft)
    replay = Replay(scenario, ALGORITHMS[order.algorithm])
    if not isinstance(replay.decision(0).answer, Embedding):
        return None
    asked = tasks(narrate(replay.algorithm, Situation.before(replay, 0)), order.topic)
    telling = sum(task.is_telling for task in asked.values())
    return Exercise(scenario, asked, draft) if telling > (order.topic == "pruning") else None


def _drafts(order: Order) -> Iterator[dict[str, Any]]:
    """Yield random scenarios. Routing takes one virtual link, and a larger substrate."""
    is_routing = order.topic in ("spur", "tree")
    sites = ascii_uppercase[: _SITES[order.size] + 2 * is_routing]
    nodes = ascii_lowercase[: 2 if is_routing else _NODES[order.size]]
    demands = (3, 6) if order.topic == "pruning" else (1, 2)
    choices = 2 if is_routing else 4 if order.topic == "pruning" else 3
    for number in count():
        dice = random.Random(f"{order.topic} {order.size} {order.seed} {number}")
        request = {
            "id": "r1",
            "arrival": 1,
            "lifetime": 10,
            "nodes": [
                {
                    "id": name,
                    "demand": dice.randint(*demands),
                    "candidates": sorted(dice.sample(sites, choices)),
                }
                for name in nodes
            ],
            "links": [
                {"source": one, "target": other, "bandwidth": 3 if is_routing else 1}
                for one, other in pairwise(nodes)
            ],
        }
        substrate = _substrate(sites, dice, bandwidths=(2, 6) if is_routing else (3, 5))
        yield {"substrate": substrate, "requests": [request]}


def _substrate(sites: str, dice: random.Random, bandwidths: tuple[int, int]) -> dict[str, Any]:
    """A ring with some chords, of which no two cross, so that it reads well on paper."""
    size = len(sites)
    ring = [(site, site + 1) for site in range(size - 1)] + [(0, size - 1)]
    spans = [pair for pair in combinations(range(size), 2) if pair not in ring]
    chords: list[tuple[int, int]] = []
    for low, high in dice.sample(spans, len(spans)):
        crosses = any(one < low < other < high or low < one < high < other for one, other in chords)
        if not crosses and len(chords) < size // 3:
            chords.append((low, high))
    turns = (math.tau * (site + 0.5) / size for site in range(size))
    return {
        "nodes": [
            {
                "id": name,
                "capacity": dice.randint(2, 9),
                "x": round(-70 * math.cos(turn)),
                "y": round(50 * math.sin(turn)),
            }
            for name, turn in zip(sites, turns, strict=True)
        ],
        "links": [
            {"source": sites[one], "target": sites[other], "bandwidth": dice.randint(*bandwidths)}
            for one, other in sorted(ring + chords)
        ],
    }
