"""What an algorithm is told in: lines of pseudocode, steps, and the narrator that collects them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lcsvne.model.embedding import Embedding, Recovery
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate, SubstrateView
from lcsvne.wording import capitalised, figure, listed, units

Edge = tuple[int, int]  # of the auxiliary graph: a row and a site


class Phase(NamedTuple):
    """A stretch of an algorithm, such as its matching. `name` is what JSON calls it."""

    name: str
    title: str

    def lines(self, **texts: str) -> tuple["Line", ...]:
        """Lines of this phase, in the order given; each keyword is a line's key."""
        return tuple(Line(key, self, text) for key, text in texts.items())


class Line(NamedTuple):
    """A line of pseudocode. A step names it by its key."""

    key: str
    phase: Phase
    text: str  # indented by two spaces a level


class GraphRow(NamedTuple):
    """A row of the auxiliary graph. Row n is node n's working row; backup rows follow."""

    nodes: tuple[int, ...]
    backup: bool
    sites: tuple[int, ...]

    def name(self, request: Request) -> str:
        """What tables and pictures call it, such as "node a" or "backup for b, c"."""
        names = ", ".join(request.nodes[node] for node in self.nodes)
        return f"backup for {names}" if self.backup else f"node {names}"


class StepTable(NamedTuple):
    """The numbers behind a step, as text."""

    headings: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    keys: Sequence[str] = ()  # per row, what it is about: `s3` is a site and `e7` a link


class Excerpt(NamedTuple):
    """Some lines of a plug-in's file, around the one that a step comes from."""

    file: str
    lines: Mapping[int, str]  # by number
    number: int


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
    free: Sequence[int] = ()  # per substrate link: what the search for `link` saw
    drawn: Sequence[int] | None = None  # those that a student has chosen, while a task is open
    options: Sequence[list[int]] = ()  # spurs that lost
    witness: tuple[list[int], list[int]] | None = None  # a valid mapping that was missed
    fit: Embedding | None = None  # the same, with its paths
    failure: int | None = None  # the node whose facility is supposed to fail
    risk: int | None = None  # any other risk that is supposed to strike
    recovery: Recovery | None = None  # from that
    scores: Mapping[int, float] = field(default_factory=dict)  # per site: a plug-in's own
    source: Excerpt | None = None
    blocking: bool = False  # the rows and sites are why the request is blocked


class Step(NamedTuple):
    """One short sentence of an explanation, with its line of pseudocode, numbers and picture."""

    code: Line
    text: str
    table: StepTable | None
    board: Board
    focus: Focus
    detail: str = ""  # the reason or the arithmetic behind `text`

    @property
    def in_full(self) -> str:
        return f"{self.text} {self.detail}".strip()

    @property
    def line(self) -> str:
        return self.code.key

    @property
    def phase(self) -> str:
        return self.code.phase.name


class Narrator:
    """Collects the steps of one decision, and names sites, nodes and rows for their sentences."""

    def __init__(self, request: Request, view: SubstrateView, pseudocode: Iterable[Line]) -> None:
        self.request = request
        self.view = view
        self.substrate = view.substrate
        self._lines = {line.key: line for line in pseudocode}
        self.rows: list[GraphRow] = []
        self.edge_weights: dict[Edge, float] = {}
        self.measure = "weight"  # what the numbers on the edges are: a key of `summary.MEASURES`
        self.board = Board()
        self.steps: list[Step] = []

    def note(self, **changes: Any) -> None:
        """Change fields of the board, for the steps that follow."""
        self.board = replace(self.board, **changes)

    def assign(self, node: int, working: int, backup: int) -> None:
        """Put a node's two facilities on the board, with a backup row of its own."""
        backup_row = len(self.rows)
        self.rows.append(self.rows[node]._replace(backup=True))
        match = {**self.board.match, node: working, backup_row: backup}
        self.note(rows=self.board.rows | {node, backup_row}, match=match)

    def say(
        self, line: str, text: str, table: StepTable | None = None, detail: str = "", **focus: Any
    ) -> None:
        """Add a step on the line with the key `line`. `focus` has fields of `Focus`."""
        text, detail = capitalised(text), capitalised(detail)
        self.steps.append(Step(self._lines[line], text, table, self.board, Focus(**focus), detail))

    def site(self, site: int) -> str:
        return self.substrate.labels[site]

    def sites(self, sites: Iterable[int], most: int = 6) -> str:
        return listed(map(self.site, sites), most)

    def nodes(self, nodes: Iterable[int]) -> str:
        return listed((self.request.nodes[node] for node in nodes), 10)

    def row(self, row: int) -> str:
        """Name a row in a sentence, such as "node a" or "the backup for b and c"."""
        nodes, backup, _ = self.rows[row]
        names = listed((self.request.nodes[node] for node in nodes), 4)
        return f"the backup for {names}" if backup else f"node {names}"

    def path(self, path: list[int]) -> str:
        """Name a path by its sites, leaving out the middle of a long one."""
        names = [self.site(site) for site in path]
        return "–".join(names if len(names) <= 8 else [*names[:3], "…", *names[-3:]])

    def table(self, headings: tuple[str, ...], cells: Mapping[int, Iterable[str]]) -> StepTable:
        """A table with a row per facility or link: its name, and then its `cells`."""
        rows = [(self.substrate.risk_label(resource), *row) for resource, row in cells.items()]
        return StepTable(headings, rows, [resource_key(self.substrate, each) for each in cells])

    def link_table(self, headings: tuple[str, str], free: Mapping[int, int]) -> StepTable:
        """A table of substrate links, with what is `free` on each."""
        rows = [(self.substrate.link_label(link), units(size)) for link, size in free.items()]
        return StepTable(headings, rows, [f"e{link}" for link in free])


def weight(value: float) -> str:
    """Write a weight for a sentence, with more decimals if it is below 1."""
    return figure(value, 2 if abs(value) >= 1 else 6)


def site_keys(sites: Iterable[int]) -> list[str]:
    """The `StepTable.keys` of rows that are about `sites`."""
    return [f"s{site}" for site in sites]


def resource_key(substrate: Substrate, resource: int) -> str:
    """The entry of `StepTable.keys` for a facility or a link, given its number as a resource."""
    return f"s{resource}" if substrate.is_facility(resource) else f"e{substrate.link_of(resource)}"
