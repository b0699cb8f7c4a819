"""The lesson on Algorithm 1 and the Hungarian method. Its pages are steps of the debugger."""

from collections.abc import Iterator

from dashboard.lessons.page import Page, Shows, Stage
from dashboard.state.runs import Run, Runs
from lcsvne.algorithms.steps import Step, weight
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.wording import listed


class _Walk:
    """Goes through the steps of an example's one request."""

    def __init__(self, runs: Runs, example: str) -> None:
        self.stage = Stage(runs, Run(scenario=example))
        self.story = narrate(self.stage.replay.algorithm, Situation.before(self.stage.replay, 0))
        self._number = -1

    def to(self, line: str) -> Step:
        """Go on to the next step on that line of pseudocode."""
        self._number = [step.line for step in self.story.steps].index(line, self._number + 1)
        return self.story.steps[self._number]

    def page(self, text: str, options: dict[str, bool] | None = None) -> Page:
        state = {"run": self.stage.run.model_dump(mode="json"), "request": 0, "step": self._number}
        return Page(self.stage.shown(), text, options, visit=("debugger", state))

    def sites(self, sites: list[int]) -> str:
        return listed(self.stage.labels[site] for site in sites)


def matching(runs: Runs) -> Iterator[Page]:
    walk = _Walk(runs, "matching-example")
    yield Page(
        walk.stage.shown(position=0),
        "Three nodes each need a working and a backup data centre, among those where they are "
        "allowed. Algorithm 1 turns that into one matching problem.",
        shows=Shows.CAPACITIES | Shows.BANDWIDTHS | Shows.COMING,
    )
    yield from _graph(walk)
    yield from _method(walk)
    yield from _trap(_Walk(runs, "grouping-trap"))


def _graph(walk: _Walk) -> Iterator[Page]:
    walk.to("prune")
    yield walk.page(
        "First, candidates without enough room are struck out. A node has to keep two: one to "
        "work on, and one to fall back on. The paper calls a data centre a facility."
    )
    walk.to("weigh")
    yield walk.page(
        "Each data centre gets a weight: its free capacity times the free bandwidth around it. A "
        "heavy one is roomy and well connected."
    )
    walk.to("count")
    yield walk.page(
        "Each node has a working row, with an edge to every data centre that it can use. Backups "
        "will be shared, so we count how many nodes can use each data centre."
    )
    walk.to("group_row")
    yield walk.page(
        "The highest count gathers its nodes into a group, with one backup row. One failure hits "
        "only one of them, so one backup serves them all."
    )
    walk.to("group_row")
    yield walk.page(
        f"That is the auxiliary graph: {len(walk.story.rows)} rows, each of which needs a data "
        "centre of its own. We want the heaviest such matching."
    )


def _method(walk: _Walk) -> Iterator[Page]:
    walk.to("label")
    yield walk.page(
        "The Hungarian method keeps a label on every row and data centre, like a price. It uses "
        "only tight edges, whose two labels add up to their weight."
    )
    walk.to("augment")
    yield walk.page("The rows take turns. The first finds a tight edge to a free data centre.")
    walk.to("relabel")
    yield walk.page(
        "The second wants the same one, and neither has another tight edge. So the labels shift, "
        "by just enough to make a new edge tight."
    )
    while not walk.story.rows[walk.to("root").focus.rows[0]].backup:
        pass
    moves = any(step.line == "augment" and step.focus.lost for step in walk.story.steps)
    yield walk.page(
        "Now a backup row needs a data centre, and all that it can use are taken.",
        {
            "The request is blocked": not walk.stage.first,
            "Another row moves aside": moves,
            "Two rows share a data centre": False,
        },
    )
    walk.to("relabel")
    yield walk.page(
        "A search tree grows through the taken data centres to their holders, and the labels shift "
        "until one of those can go elsewhere."
    )
    (_, was), *_ = walk.to("augment").focus.lost
    yield walk.page(
        f"That is an augmenting path: a row moves over and frees {walk.sites([was])} for the "
        "backup, so one more is matched. A greedy choice could never take a data centre back."
    )
    board = walk.to("total").board
    labels = sum(board.row_labels) + sum(board.site_labels.values())
    yield walk.page(
        f"Every row is matched. The labels add up to {weight(labels)}, and no matching can weigh "
        "more than the labels do. So this one is the heaviest."
    )


def _trap(walk: _Walk) -> Iterator[Page]:
    shared = walk.to("group_row").focus.sites
    yield walk.page(
        "The matching is exact, but the grouping is greedy. In this other example it leaves a "
        f"backup row with only {walk.sites(list(shared))}."
    )
    walk.to("proof")
    yield walk.page(
        "No edge leaves the search tree, and that is a proof: these rows have fewer data centres "
        "between them than they are rows, so no matching exists."
    )
    walk.to(walk.story.steps[-1].line)
    yield walk.page(
        "Yet the request would fit, with other groups. So Algorithm 1 can block what has a "
        "valid mapping: that is the grouping trap. FA has no groups, and accepts it."
    )
