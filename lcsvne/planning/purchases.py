"""A list of things to buy, and the scenario that it makes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lcsvne.model.numbers import Floats, Ints, frozen, indices
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import NewLink, Substrate
from lcsvne.planning.buying import Upgrade
from lcsvne.planning.evidence import upgraded

# An upgrade is always of a resource that was there before, so any part of a list is a list.
Item = NewLink | Upgrade


def cost_of(items: Sequence[Item]) -> float:
    return float(f"{sum(item.cost for item in items):.12g}")


def links_in(items: Sequence[Item]) -> list[NewLink]:
    return [item for item in items if isinstance(item, NewLink)]


def upgrades_in(items: Sequence[Item]) -> list[Upgrade]:
    return [item for item in items if isinstance(item, Upgrade)]


def as_amounts(substrate: Substrate, items: Sequence[Item]) -> Ints:
    """What the upgrades among `items` add to each resource."""
    more = np.zeros_like(substrate.sizes)
    for upgrade in upgrades_in(items):
        more[upgrade.resource] += upgrade.amount
    return more


def bought(scenario: Scenario, items: Sequence[Item]) -> Scenario:
    """The scenario with all of `items`. New links follow the others, in the order of the list."""
    if upgrades_in(items):
        scenario = upgraded(scenario, as_amounts(scenario.substrate, items))
    if not (links := links_in(items)):
        return scenario
    old = scenario.substrate
    new = with_links(old, links)
    failures = tuple(
        failure._replace(risk=new.risks.number(*old.risks.split(failure.risk)))
        for failure in scenario.failures
    )
    return replace(scenario, substrate=new, failures=failures)


def with_links(substrate: Substrate, links: list[NewLink]) -> Substrate:
    """The substrate with `links` laid, which are then no longer among those on offer."""
    if not links:
        return substrate

    def extended(given: Floats | None, count: int, values: list[float | None]) -> Floats | None:
        if given is None and not any(value is not None for value in values):
            return None
        before = np.full(count, np.nan) if given is None else given
        return frozen(np.append(before, np.array(values, np.float64)))

    count, resources = len(substrate.ends), substrate.risks.resources
    laid = {frozenset(link[:2]) for link in links}
    shares = [link.availability for link in links]
    return replace(
        substrate,
        ends=indices([*substrate.ends.tolist(), *(link[:2] for link in links)]),
        bandwidth=indices(
            [*substrate.bandwidth.tolist(), *(link.bandwidth or 0 for link in links)]
        ),
        given_delay=extended(substrate.given_delay, count, [link.delay for link in links]),
        given_km=extended(substrate.given_km, count, [link.km for link in links]),
        given_availability=extended(substrate.given_availability, resources, shares),
        new_links=tuple(link for link in substrate.new_links if frozenset(link[:2]) not in laid),
    )


def joined(substrate: Substrate, items: Sequence[Item], more: Sequence[Item]) -> list[Item]:
    """`items`, and then `more` that was chosen with them in place. Each thing stands once."""
    merged = list(items)
    places = {item.resource: n for n, item in enumerate(items) if isinstance(item, Upgrade)}
    of_links = (n for n, item in enumerate(items) if isinstance(item, NewLink))
    places |= dict(enumerate(of_links, substrate.risks.resources))
    for item in more:
        if isinstance(item, NewLink) or item.resource not in places:
            merged.append(item)
            continue
        place = places[item.resource]
        old, cost = merged[place], cost_of([merged[place], item])
        if isinstance(old, NewLink):
            merged[place] = old._replace(bandwidth=(old.bandwidth or 0) + item.amount, cost=cost)
        else:
            merged[place] = old._replace(amount=old.amount + item.amount, cost=cost)
    return merged


def name_of(substrate: Substrate, item: Item) -> str:
    if isinstance(item, NewLink):
        return f"{substrate.labels[item.source]}–{substrate.labels[item.target]}"
    return substrate.risk_label(item.resource)
