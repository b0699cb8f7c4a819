"""The new links that are worth trying: the user's own list, and proposals at a price per km."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, islice, product

import numpy as np

from lcsvne.graph.bounded import least_delays
from lcsvne.model.delays import PER_KM, link_delays
from lcsvne.model.geometry import link_kilometres
from lcsvne.model.numbers import UNIT, Floats, Ints, indices
from lcsvne.model.request import Request
from lcsvne.model.substrate import NewLink, Substrate
from lcsvne.planning.goal import Goal

_MOST_SITES = 60  # between which links are proposed
_MOST_SPANS = 2000  # pairs of sites, between which a link's use is estimated


def candidates(
    substrate: Substrate, goal: Goal, wanting: Sequence[Request], most: int
) -> list[NewLink]:
    """Up to `most` links that `goal` allows, for the requests that are `wanting`.

    Where there are more, the user's own come first. Otherwise they go by how much they would
    shorten those requests' routes, for their price.
    """
    if not goal.new_links:
        return []
    listed = _affordable(substrate, goal, substrate.new_links)
    proposed: list[NewLink] = []
    if price := goal.fibre_price:
        priced = {frozenset(link[:2]) for link in substrate.new_links}
        pairs = [
            pair
            for pair in combinations(_sites(substrate, wanting), 2)
            if frozenset(pair) not in priced
        ]
        proposed = _affordable(substrate, goal, _proposals(substrate, pairs, price))
    if len(listed) + len(proposed) <= most:
        return listed + proposed
    ranked = _by_merit(substrate, listed, wanting) + _by_merit(substrate, proposed, wanting)
    return ranked[:most]


def _affordable(substrate: Substrate, goal: Goal, links: Sequence[NewLink]) -> list[NewLink]:
    """Those within the budget whose ends have no link yet, each with a bandwidth."""
    usual = int(np.median(substrate.bandwidth)) if len(substrate.ends) else UNIT
    return [
        link._replace(bandwidth=usual) if link.bandwidth is None else link
        for link in links
        if link[:2] not in substrate.resource_between
        and (goal.budget is None or link.cost <= goal.budget)
    ]


def _sites(substrate: Substrate, wanting: Sequence[Request]) -> list[int]:
    """The sites on the map; of a large one, those that the requests ask for most."""
    placed = np.flatnonzero(~np.isnan(substrate.positions[:, 0])).tolist()
    wanted = Counter(
        site for each in wanting for n in range(len(each.nodes)) for site in each.candidates(n)
    )
    return sorted(sorted(placed, key=lambda site: -wanted[site])[:_MOST_SITES])


def _proposals(substrate: Substrate, pairs: list[tuple[int, int]], price: float) -> list[NewLink]:
    """Links that are as much longer than the air line, and as slow, as those that are there."""
    air = _air_lines(substrate, indices(pairs).reshape(-1, 2)).clip(min=1).tolist()
    km_factor = _per_air_km(substrate, substrate.given_km)
    delay_factor = _per_air_km(substrate, substrate.given_delay)
    return [
        NewLink(
            *pair,
            cost=float(f"{price * round(length * (km_factor or 1)):.12g}"),
            km=km_factor and round(length * km_factor),
            delay=delay_factor and round(length * delay_factor, 3),
        )
        for pair, length in zip(pairs, air, strict=True)
    ]


def _air_lines(substrate: Substrate, ends: Ints) -> Floats:
    """The km between each pair of sites; NaN if one has no position. A plane's unit is a km."""
    sources, targets = substrate.positions[ends.T]
    straight = np.hypot(*(sources - targets).T)
    if not substrate.geographic:
        return straight
    return np.where(np.isnan(straight), np.nan, link_kilometres(replace(substrate, ends=ends)))


def _per_air_km(substrate: Substrate, given: Floats | None) -> float | None:
    """The median of a measure of the links, over their air lines; None if none has it."""
    if given is None:
        return None
    ratios = given / _air_lines(substrate, substrate.ends).clip(min=1)
    known = ratios[ratios > 0]
    return float(np.median(known)) if len(known) else None


def _by_merit(
    substrate: Substrate, links: list[NewLink], wanting: Sequence[Request]
) -> list[NewLink]:
    if not links:
        return []
    ends: Ints = indices([link[:2] for link in links])
    own = np.nan_to_num(_air_lines(substrate, ends) * PER_KM * UNIT)
    own = np.array([_delay(link, usual) for link, usual in zip(links, own, strict=True)])
    spans = Counter(islice((span for each in wanting for span in _spans(each)), _MOST_SPANS))
    sites = sorted({site for span in spans for site in span})
    quickest = least_delays(substrate.adjacency, link_delays(substrate), indices(sites))
    to = dict(zip(sites, quickest.T.clip(max=1e30), strict=True))
    saved = np.zeros(len(links))
    for (start, goal), count in spans.items():
        one, other = to[start][ends], to[goal][ends]
        through = own + (one + other[:, ::-1]).min(axis=1)
        saved += count * (1 - through / max(to[start][goal], 1)).clip(min=0)
    merit = saved / np.array([max(link.cost, 1e-9) for link in links])
    return [links[number] for number in np.argsort(-merit, kind="stable").tolist()]


def _delay(link: NewLink, usual: float) -> float:
    if link.delay is not None:
        return link.delay * UNIT
    return usual if link.km is None else link.km * PER_KM * UNIT


def _spans(request: Request) -> list[tuple[int, int]]:
    """Some pairs of sites between which a request's links may have to run."""
    pairs = (
        product(request.candidates(one)[:3], request.candidates(other)[:3])
        for one, other in request.ends.tolist()
    )
    return [(start, goal) for each in pairs for start, goal in each if start != goal]
