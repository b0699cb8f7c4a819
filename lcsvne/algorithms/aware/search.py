"""FA's search: place, route, protect; and if that fails, blame a facility and place again."""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware import placement, routing
from lcsvne.algorithms.aware.placement import Market
from lcsvne.algorithms.aware.tuning import TUNED, Tuning
from lcsvne.algorithms.facts import Attempted, Recorder, Surveyed, Unplaced
from lcsvne.graph.paths import blank_paths, pack
from lcsvne.model.embedding import Cause, Embedding, Rejection, Sharing
from lcsvne.model.numbers import Flags, Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

_NOTHING = np.empty((0, 0))
_NO_BACKUPS = np.empty(0, np.int64)


class _Problem(NamedTuple):
    """What all the attempts at one request have in common."""

    request: Request
    view: SubstrateView
    free: Ints  # per resource: what is unreserved
    size: Ints  # per resource: all of it; 0 for a facility that is down
    market: Market
    protected: bool
    tuning: Tuning


def search(
    request: Request,
    view: SubstrateView,
    seed: int = 0,
    record: Recorder = None,
    protected: bool = True,
    tuning: Tuning = TUNED,
) -> Embedding | Rejection:
    """Embed a request where it is cheapest, with pooled backups or, unless `protected`, none.

    It refuses only what it cannot fit: no price is ever too high.
    """
    problem = _survey(request, view, protected, tuning)
    market = problem.market
    if record:
        record(Surveyed(protected, market.hosting.copy(), market.protecting))
    choice = np.empty(len(request.nodes), np.int64)  # per node: its place among its candidates
    outcome = placement.place(market, protected, choice)
    if outcome != placement.FOUND:
        return _unplaced(market, protected, outcome == placement.NONE_EXISTS, record)
    tried: set[bytes] = set()  # the choices that have been routed
    for number in range(tuning.placements):
        if number > 0 and placement.place(market, protected, choice) != placement.FOUND:
            break
        moves = _NOTHING  # as in `Attempted`, if there is a recorder
        if record:
            moves = np.empty((1 + tuning.rounds * market.hosting.size, 1 + len(choice)))
        made = placement.improve(market, protected, tuning, choice, moves)
        if choice.tobytes() not in tried:
            tried.add(choice.tobytes())
            last = _attempt(problem, choice, moves[:made])
            if record:
                record(last)
            if last.blamed < 0:
                sharing = Sharing.POOLED if protected else Sharing.WITHIN_REQUEST
                return Embedding(last.working, last.backup, *pack(last.paths), sharing)
        placement.blame(market, choice, last.blamed)
    nodes = request.ends[last.stuck].tolist() if last.stuck >= 0 else [last.blamed]
    sites = tuple(last.working[nodes].tolist())
    return Rejection(Cause.BANDWIDTH, tuple(nodes), sites, link=last.stuck, placements=len(tried))


def _survey(request: Request, view: SubstrateView, protected: bool, tuning: Tuning) -> _Problem:
    """Price every candidate of the request, as a working facility and as a backup."""
    substrate = view.substrate
    free = view.free
    size = np.maximum(np.concatenate([substrate.capacity, substrate.bandwidth]), free)
    if view.failed:
        size[list(view.failed)] = 0
    market = placement.survey(
        substrate.adjacency, size, free, *view.pool, request.demand, request.first_candidate,
        request.candidate_pool, request.ends, request.bandwidth, tuning,
    )  # fmt: skip
    return _Problem(request, view, free, size, market, protected, tuning)


def _attempt(problem: _Problem, choice: Ints, moves: Floats) -> Attempted:
    """Route the working paths of one placement, and then choose its backups.

    The largest links go first. If one finds no route, all are ripped up and it goes first.
    """
    request, view, free, size, market, protected, tuning = problem
    substrate = view.substrate
    nodes = np.arange(len(choice))
    working = market.candidates[nodes, choice]  # per node: its facility
    link_size = size[substrate.size :]
    order = (-request.bandwidth).argsort(kind="stable")  # of the virtual links
    reordered: list[int] = []
    left = np.empty(len(link_size), np.int64)  # per substrate link: what the last search saw
    while True:
        # Failure by substrate link: how much more the link could carry then.
        room = routing.open_room(free, *view.pool, working)
        paths = blank_paths(len(order), substrate.size)
        # The arguments with which both routing kernels begin.
        task = substrate.adjacency, link_size, room, request.ends, request.bandwidth, working, order
        stuck, blamed = routing.route_working(*task, protected, tuning, paths, left)
        orders_tried = len(reordered) + 1
        if stuck < 0 or stuck == order[0] or orders_tried >= tuning.orders:
            break
        reordered.append(stuck)
        order = np.concatenate([[stuck], order[order != stuck]])
    backup = _NO_BACKUPS
    quotes = _NOTHING
    if protected and stuck < 0:
        backup = np.full(len(choice), -1, np.int64)  # per node: its facility
        quotes = market.protecting[nodes, choice]  # node by option: the price of that backup
        blamed = routing.protect(*task, market.candidates, quotes, tuning, paths, backup)
    return Attempted(moves, working, backup, order, reordered, paths, quotes, stuck, left, blamed)


def viable(protected: bool, hosting: Floats, protecting: Floats) -> Flags:
    """Flag, node by option, where a node could work with some other option as its backup."""
    can_work = np.isfinite(hosting)
    if not protected:
        return can_work
    return can_work & np.isfinite(protecting).any(axis=2)


def _unplaced(market: Market, protected: bool, proved: bool, record: Recorder) -> Rejection:
    """The rejection for a request with no placement; it names a node that fits nowhere, if any."""
    homeless = np.flatnonzero(~viable(protected, market.hosting, market.protecting).any(axis=1))
    if len(homeless):
        node = homeless.item(0)
        sites = market.candidates[node, np.isfinite(market.hosting[node])]
        return Rejection(Cause.CANDIDATES, (node,), tuple(sites.tolist()))
    if record:
        record(Unplaced(proved))
    return Rejection(Cause.MATCHING)
