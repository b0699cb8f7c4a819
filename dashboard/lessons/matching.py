"""The two lessons on Algorithm 1 and the Hungarian method, told in steps of the debugger."""

from collections.abc import Iterator
from typing import Any

from dashboard.lessons.page import Page, Prose, Shows, Stage
from dashboard.state.runs import Run, Runs
from lcsvne.algorithms.steps import Edge, Narrator, Step, weight
from lcsvne.wording import capitalised

_PROOF = r"""Take any matching $M$ that gives every row a data centre. By the invariant,
$$\sum_{(i,j) \in M} w_{ij} \le \sum_{(i,j) \in M} (u_i + v_j) \le \sum_i u_i + \sum_j v_j$$
since $M$ uses no data centre twice, and no $v_j$ is below 0.
For our matching, each $\le$ is an $=$:
- each of its edges is tight, so $w_{ij} = u_i + v_j$
- only a taken data centre ever rises, so a free one has $v_j = 0$"""


class _Walk:
    """Goes through the steps of an example's one request."""

    def __init__(self, runs: Runs, example: str) -> None:
        self.stage = Stage(runs, Run(scenario=example))
        self.story = self.stage.story
        self.names = Narrator(self.stage.request, self.story.situation.view, ())
        self.names.rows = self.story.rows
        self._number = -1

    def to(self, line: str) -> Step:
        """Go on to the next step on that line of pseudocode."""
        self._number = [step.line for step in self.story.steps].index(line, self._number + 1)
        return self.story.steps[self._number]

    @property
    def shift(self) -> str:
        """By how much the labels shift on this step."""
        before, step = self.story.steps[self._number - 1 : self._number + 1]
        row = step.focus.rows[0]
        return weight(before.board.row_labels[row] - step.board.row_labels[row])

    def page(self, text: str, options: dict[str, bool] | None = None, **more: Any) -> Page:
        """A page on this step. `more` has further fields of the debugger's state."""
        state = {"run": self.stage.run.model_dump(mode="json"), "request": 0, "step": self._number}
        return Page(self.stage.shown(), text, options, visit=("debugger", state | more))

    def edge(self, edge: Edge) -> str:
        return f"the edge from {self.names.row(edge[0])} to {self.names.site(edge[1])}"


def _ceiling(step: Step) -> str:
    return weight(sum(step.board.row_labels) + sum(step.board.site_labels.values()))


def matching(runs: Runs) -> Iterator[Page]:
    walk = _Walk(runs, "matching-example")
    yield Page(
        walk.stage.shown(position=0),
        f"The {len(walk.stage.request.nodes)} nodes each need a working and a backup data centre, "
        "among those where they are allowed. Algorithm 1 turns that into one matching "
        "problem.",
        shows=Shows.CAPACITIES | Shows.BANDWIDTHS | Shows.COMING,
    )
    yield from _graph(walk)
    yield from _first_rows(walk)
    yield from _moving_over(walk)
    yield from _heaviest(walk)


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


def _first_rows(walk: _Walk) -> Iterator[Page]:
    names = walk.names
    yield walk.page(
        "The Hungarian method gives each row a label $u_i$, and each data centre a label $v_j$. It "
        r"keeps one rule, the invariant: on every edge, $u_i + v_j \ge w_{ij}$, its weight. So no "
        f"matching can weigh more than all the labels, now {_ceiling(walk.to('label'))}."
    )
    [(row, site)] = walk.to("augment").focus.gained
    yield walk.page(
        "Only tight edges are used: those with $u_i + v_j = w_{ij}$. The rows take turns, and "
        f"{names.row(row)} has a tight edge to {names.site(site)}, which is free."
    )
    root, holder = walk.to("grow").focus.rows
    yield walk.page(
        f"The only tight edge of {names.row(root)} leads to {names.site(site)} too. So a search "
        f"tree grows: along that edge, in green, and on to its holder, {names.row(holder)}. No "
        "tight edge leads further."
    )
    step = walk.to("relabel")
    yield walk.page(
        f"So the labels shift by {walk.shift}: down on the tree's rows, and up on its data centre. "
        f"Within the tree the sums stay. Now {walk.edge(step.focus.gained[0])} is tight, and a "
        f"larger shift would break the invariant there. The ceiling falls to {_ceiling(step)}."
    )


def _moving_over(walk: _Walk) -> Iterator[Page]:
    names, steps = walk.names, walk.story.steps
    while not walk.story.rows[root := walk.to("root").focus.rows[0]].backup:
        pass
    end = next(step for step in steps if root in step.board.match)
    yield walk.page(
        f"Now {names.row(root)} needs a data centre, and all that it can use are taken.",
        {
            "The request is blocked": not walk.stage.first,
            "Another row moves aside": bool(end.focus.lost),
            "Two rows share a data centre": len({*end.board.match.values()}) < len(end.board.match),
        },
    )
    walk.to("relabel")
    yield walk.page(
        "The search tree finds which. So far it is this one row, which had no tight edge. Its "
        f"label falls by {walk.shift}, and now its edges are tight."
    )
    step = walk.to("grow")
    yield walk.page(
        f"The tree grows along a tight edge to {names.site(step.focus.sites[-1])}, and takes in "
        f"its holder, {names.row(step.focus.rows[-1])}."
    )
    step = walk.to("grow")
    yield walk.page(
        f"It grows again, to {names.site(step.focus.sites[-1])} and "
        f"{names.row(step.focus.rows[-1])}. Now it has {len(step.focus.rows)} rows and only "
        f"{len(step.focus.sites)} data centres, and no tight edge leaves it."
    )
    step = walk.to("relabel")
    yield walk.page(
        "Your turn: shift the labels as far as the invariant allows. An edge's slack, "
        "$u_i + v_j - w_{ij}$, says how far its row can fall.",
        practice={"topic": "labels"},
    )
    yield walk.page(
        f"The least slack is {walk.shift}, on {walk.edge(step.focus.gained[0])}. "
        f"So {len(step.focus.rows)} labels fall by that and {len(step.focus.sites)} rise, and the "
        f"ceiling falls to {_ceiling(step)}."
    )
    step = walk.to("augment")
    [(mover, was)] = step.focus.lost
    yield walk.page(
        f"That is an augmenting path. {capitalised(names.row(mover))} moves to "
        f"{names.site(step.board.match[mover])} and frees {names.site(was)} for the backup, so "
        "one more row is matched. A greedy choice could never take a data centre back."
    )


def _heaviest(walk: _Walk) -> Iterator[Page]:
    step = walk.to("total")
    total = weight(sum(walk.story.weights[edge] for edge in step.board.match.items()))
    yield walk.page(
        f"The last row goes the same way, and all are matched. Their edges weigh {total}, and the "
        f"labels add up to {_ceiling(step)}: the matching has met its ceiling."
    )
    yield Page(
        walk.stage.shown(),
        f"No matching can weigh more than {_ceiling(step)}, and ours weighs {total}. Lessons › "
        "Exercises has more labels to shift.",
        prose=Prose(heading="Why it is the heaviest", body=_PROOF),
    )


def trap(runs: Runs) -> Iterator[Page]:
    walk = _Walk(runs, "grouping-trap")
    step = walk.to("group_row")
    [row] = step.focus.rows
    is_accepted, can_fit = bool(walk.stage.first), bool(walk.stage.under("FA").first)
    yield walk.page(
        f"The matching is exact, but the grouping is greedy. Here it leaves {walk.names.row(row)} "
        f"with only {walk.names.sites(step.focus.sites)}.",
        {
            "A matching is found all the same": is_accepted,
            "The request is blocked": not is_accepted,
        },
    )
    step = walk.to("stuck")
    yield walk.page(
        f"The search tree has {len(step.focus.rows)} rows, and no edge at all leaves it, so no "
        "shift of the labels can help."
    )
    step = walk.to("proof")
    yield walk.page(
        f"That is a proof: these {len(step.focus.rows)} rows have only "
        f"{walk.names.sites(step.focus.sites)} between them, so no matching exists."
    )
    walk.to("check")
    yield walk.page(
        "Yet the nodes could be placed, with other groups. So Algorithm 1 can block what has a "
        "valid mapping: that is the grouping trap. FA has no groups, and "
        f"{'accepts' if can_fit else 'blocks'} this request."
    )
