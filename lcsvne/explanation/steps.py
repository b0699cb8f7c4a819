"""A step of an explanation, and the narrator that collects them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lcsvne.explanation.pseudocode import LINES
from lcsvne.explanation.situation import Situation
from lcsvne.model.embedding import Embedding
from lcsvne.model.substrate import Substrate
from lcsvne.wording import figure, listed

Edge = tuple[int, int]  # of the auxiliary graph: a row and a site


class Row(NamedTuple):
    """A row of the auxiliary graph. Row n is node n's working row; backup rows follow."""

    nodes: tuple[int, ...]
    backup: bool
    sites: tuple[int, ...]


class Table(NamedTuple):
    headings: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    keys: Sequence[str] = ()  # per row, what it is about: `s3` is a site and `e7` a link


@dataclass(frozen=True)
class Board:
    """What the algorithm has established so far."""

    checked: int = 0  # how many nodes have been pruned
    weights: Mapping[int, float] = field(default_factory=dict)  # per site
    rows: frozenset[int] = frozenset()  # those that are in the graph
    match: Mapping[int, int] = field(default_factory=dict)  # row to site
    row_labels: Sequence[float] = ()
    site_labels: Mapping[int, float] = field(default_factory=dict)
    tight: frozenset[Edge] = frozenset()
    paths: Mapping[tuple[int, int], list[int]] = field(default_factory=dict)  # by link and role


@dataclass(frozen=True)
class Focus:
    """What one step is about."""

    rows: Sequence[int] = ()
    sites: Sequence[int] = ()
    counts: Mapping[int, int] = field(default_factory=dict)  # per site: nodes that can use it
    tree: Sequence[Edge] = ()  # the alternating tree
    gained: Sequence[Edge] = ()
    lost: Sequence[Edge] = ()  # given up, or the rival that lost a tie
    link: int | None = None  # a virtual link
    measured: Mapping[int, int] = field(default_factory=dict)  # substrate links, and what is free
    full: Mapping[int, int] = field(default_factory=dict)  # the same, where that is too little
    steiner: Sequence[int] = ()  # substrate links
    options: Sequence[list[int]] = ()  # spurs that lost
    side: frozenset[int] = frozenset()  # of a cut
    witness: tuple[list[int], list[int]] | None = None  # a valid mapping that was missed
    fit: Embedding | None = None  # the same, with its paths
    failure: int | None = None  # the node whose facility is supposed to fail
    blocking: bool = False  # the rows and sites are why the request is blocked


class Step(NamedTuple):
    line: str  # a key of `LINES`
    text: str
    table: Table | None
    board: Board
    focus: Focus

    @property
    def phase(self) -> str:
        return LINES[self.line].phase


class Narrator:
    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self.request, self.view = situation.request, situation.view
        self.substrate = situation.view.substrate
        self.rows: list[Row] = []
        self.edge_weights: dict[Edge, float] = {}
        self.measure = "weight"  # what the numbers on the edges are
        self.board = Board()
        self.steps: list[Step] = []

    def note(self, **changes: Any) -> None:
        self.board = replace(self.board, **changes)

    def say(self, line: str, text: str, table: Table | None = None, **focus: Any) -> None:
        self.steps.append(Step(line, text[0].upper() + text[1:], table, self.board, Focus(**focus)))

    def site(self, site: int) -> str:
        return self.substrate.labels[site]

    def sites(self, sites: Iterable[int], most: int = 6) -> str:
        return listed(map(self.site, sites), most)

    def nodes(self, nodes: Iterable[int]) -> str:
        return listed((self.request.nodes[node] for node in nodes), 10)

    def row(self, row: int) -> str:
        nodes, backup, _ = self.rows[row]
        names = ", ".join(self.request.nodes[node] for node in nodes)
        return f"backup {{{names}}}" if backup else f"node {names}"

    def path(self, path: list[int]) -> str:
        names = [self.site(site) for site in path]
        return "–".join(names if len(names) <= 8 else [*names[:3], "…", *names[-3:]])


def weight(value: float) -> str:
    return figure(value, 2 if value >= 1 else 6)


def site_keys(sites: Iterable[int]) -> list[str]:
    return [f"s{site}" for site in sites]


def resource_key(substrate: Substrate, resource: int) -> str:
    return f"s{resource}" if resource < substrate.size else f"e{resource - substrate.size}"
