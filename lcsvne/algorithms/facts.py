"""What the algorithms report to a recorder: their own working arrays, as they used them."""

from collections.abc import Callable
from typing import NamedTuple

from lcsvne.algorithms.steps import Excerpt, GraphRow
from lcsvne.model.embedding import Recoveries
from lcsvne.model.numbers import Flags, Floats, Ints


class Pruned(NamedTuple):
    """The candidates that are left after Algorithm 1, lines 1-8."""

    usable: Flags  # node by site: Φ


class Weighed(NamedTuple):
    """The weights of Eq. 5."""

    weight: Floats  # per site: w


class Grouped(NamedTuple):
    """Backup groups, in the order in which they were formed."""

    usable: Flags  # node by site: what the groups were formed from
    group: Ints  # per node
    pivot: Ints  # per group: v_t^s, the site that chose it
    shared: Flags  # group by site: Φ-hat, what all its members can use
    users: Ints  # per site: p, how many nodes can use it


class Matched(NamedTuple):
    """One run of the Hungarian method. The first rows are the working ones, a node each."""

    group: Ints  # per node: its backup row, counted from the first backup row
    sites: Ints  # per column
    weight: Ints  # row by column, times `scale`
    scale: float
    random: bool  # the weights are lots
    moves: Ints  # the trace of `lcsvne.graph.matching.hungarian`
    first: Ints  # per row: its column before the tie rule
    final: Ints  # per row: its column after it
    stuck: Ints  # rows that have too few columns between them; empty on success


class Picked(NamedTuple):
    """One greedy choice of the sequential mapping; `site` is -1 if nothing was left."""

    nodes: tuple[int, ...]
    backup: bool
    options: Flags  # per site
    site: int


class Routed(NamedTuple):
    """A link mapping, as far as it got."""

    by_tree: bool  # one search joins all four facilities of a virtual link
    working: Ints
    backup: Ints
    paths: Ints  # link by role: rows as in `lcsvne.graph.paths`
    free: Ints  # link by role by substrate link: the bandwidth that each search saw
    hops: Ints  # link by role by site: anycast's distances from the backup facility
    failed_link: int  # -1 on success
    failed_role: int
    given: frozenset[tuple[int, int]] = frozenset()  # the links and roles that a plug-in routed


class Rerouted(NamedTuple):
    """A path that was over its delay limit, and the search for another."""

    link: int
    role: int
    old: list[int]
    new: list[int]  # if that is over the limit too, it is the quickest that has room


class Surveyed(NamedTuple):
    """FA's prices. An option is a place in a node's candidates; infinity does not fit."""

    protected: bool
    hosting: Floats  # node by option
    protecting: Floats  # node by working option by backup option


class Unplaced(NamedTuple):
    """FA's search found no node mapping."""

    proved: bool  # that no node mapping exists; otherwise the search reached its limit


class Attempted(NamedTuple):
    """One of FA's placements, as far as it got."""

    moves: Floats  # a row for the start and for each move: the estimate, then each node's option
    working: Ints
    order: Ints  # of the virtual links
    rip_ups: int  # how many of those found no route, and were put first
    first_site: Ints  # these two are as in `Embedding`
    sites: Ints
    stuck: int  # the link with no working path, or -1
    left: Ints  # per substrate link: the bandwidth that its search saw
    quotes: Floats  # node by option: the price of each backup, with its paths
    backup: Ints  # -1 where none was chosen
    recoveries: Recoveries  # whole only on success
    blamed: int  # the node whose facility is to blame; -1 on success
    risk: int  # the one that found no recovery, or -1
    # If it failed for delay: the virtual link, and then a row with its quickest path. Else -1.
    slow: Ints


class Modelled(NamedTuple):
    """The exact model of one request. Amounts are of added reservation, in millionths."""

    variables: int
    constraints: int
    heuristic: int | None  # what FA's search adds
    bound: float  # nothing adds less


class Noted(NamedTuple):
    """A step of a plug-in's own, from `lcsvne.step`. Nodes and sites are by number."""

    text: str
    working: dict[int, int]
    backup: dict[int, int]
    scores: dict[int, float]
    source: Excerpt | None


class Offered(NamedTuple):
    """The graph that a plug-in has given to `lcsvne.match`. A `Matched` follows."""

    rows: list[GraphRow]
    shift: float  # added to every weight, so that none is below 0
    source: Excerpt | None


class Answered(NamedTuple):
    """How a plug-in's function ended: with these hosts, or with none. What follows completes it."""

    working: list[int]
    backup: list[int]  # -1 where it gave none
    source: Excerpt | None


Fact = object  # one of the above, or whatever else an algorithm and its telling agree on
Recorder = Callable[[Fact], None] | None
