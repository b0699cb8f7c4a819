"""FA's search: place, route, protect; and if that fails, blame a facility and place again."""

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


def search(
    request: Request,
    view: SubstrateView,
    seed: int = 0,
    record: Recorder = None,
    protected: bool = True,
    tuning: Tuning = TUNED,
) -> Embedding | Rejection:
    """It refuses only what it cannot fit: no price is ever too high."""
    substrate, free = view.substrate, view.free
    size = np.maximum(np.concatenate([substrate.capacity, substrate.bandwidth]), free)
    if view.failed:
        size[list(view.failed)] = 0
    market = placement.survey(
        substrate.adjacency, size, free, *view.pool, request.demand, request.first_candidate,
        request.candidate_pool, request.ends, request.bandwidth, tuning,
    )  # fmt: skip
    if record:
        record(Surveyed(protected, market.hosting.copy(), market.protecting))
    choice, tried = np.empty(len(request.nodes), np.int64), set[bytes]()
    found = placement.place(market, protected, choice)
    if found != placement.FOUND:
        return _unplaced(market, protected, found == placement.NONE_EXISTS, record)
    for number in range(tuning.placements):
        if number and placement.place(market, protected, choice) != placement.FOUND:
            break
        moves = _NOTHING
        if record:
            moves = np.empty((1 + tuning.rounds * market.hosting.size, 1 + len(choice)))
        moves = moves[: placement.improve(market, protected, tuning, choice, moves)]
        if choice.tobytes() not in tried:
            tried.add(choice.tobytes())
            last = _attempt(request, view, free, size, market, choice, moves, protected, tuning)
            if record:
                record(last)
            if last.blamed < 0:
                sharing = Sharing.POOLED if protected else Sharing.WITHIN_REQUEST
                return Embedding(last.working, last.backup, *pack(last.paths), sharing)
        placement.blame(market, choice, last.blamed)
    nodes = request.ends[last.stuck].tolist() if last.stuck >= 0 else [last.blamed]
    sites = tuple(last.working[nodes].tolist())
    return Rejection(Cause.BANDWIDTH, tuple(nodes), sites, link=last.stuck, placements=len(tried))


def _attempt(
    request: Request,
    view: SubstrateView,
    free: Ints,
    size: Ints,
    market: Market,
    choice: Ints,
    moves: Floats,
    protected: bool,
    tuning: Tuning,
) -> Attempted:
    """The largest links go first. If one finds no route, all are ripped up and it goes first."""
    substrate, nodes = view.substrate, np.arange(len(choice))
    working, size = market.candidates[nodes, choice], size[substrate.size :]
    order, reordered = (-request.bandwidth).argsort(kind="stable"), list[int]()
    left = np.empty(len(size), np.int64)
    while True:
        room = routing.open_room(free, *view.pool, working)
        paths = blank_paths(len(order), substrate.size)
        wires = substrate.adjacency, size, room, request.ends, request.bandwidth, working, order
        stuck, blamed = routing.route_working(*wires, protected, tuning, paths, left)
        if stuck < 0 or stuck == order[0] or len(reordered) + 1 >= tuning.orders:
            break
        reordered.append(stuck)
        order = np.concatenate([[stuck], order[order != stuck]])
    backup, quotes = _NO_BACKUPS, _NOTHING
    if protected and stuck < 0:
        backup, quotes = np.full(len(choice), -1, np.int64), market.protecting[nodes, choice]
        blamed = routing.protect(*wires, market.candidates, quotes, tuning, paths, backup)
    return Attempted(moves, working, backup, order, reordered, paths, quotes, stuck, left, blamed)


def viable(protected: bool, hosting: Floats, protecting: Floats) -> Flags:
    """Node by option: whether it could work there, with some other option as its backup."""
    return np.isfinite(hosting) & (np.isfinite(protecting).any(axis=2) | (not protected))


def _unplaced(market: Market, protected: bool, proved: bool, record: Recorder) -> Rejection:
    homeless = np.flatnonzero(~viable(protected, market.hosting, market.protecting).any(axis=1))
    if len(homeless):
        node = homeless.item(0)
        sites = market.candidates[node, np.isfinite(market.hosting[node])]
        return Rejection(Cause.CANDIDATES, (node,), tuple(sites.tolist()))
    if record:
        record(Unplaced(proved))
    return Rejection(Cause.MATCHING)
