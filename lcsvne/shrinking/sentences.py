"""Says what a shrunk case shows, and how much smaller it is."""

from collections.abc import Sequence

from lcsvne.model.scenario import Scenario
from lcsvne.shrinking.arrival import Arrival, last_request
from lcsvne.shrinking.triviality import Fit, Room
from lcsvne.simulation.terms import CAUSES, called
from lcsvne.wording import counted

_COULD_FIT = {
    Room.FREE: ", though it could fit",
    Room.EMPTY: ", though it would fit the original capacities",
}


def describe(
    original: Scenario,
    case: Scenario,
    arrivals: Sequence[Arrival],
    fits: Sequence[Fit | None],
    is_minimal: bool,
) -> str:
    """Two sentences: what each algorithm does in `case`, and its size against the original's."""
    names = [called(last_request(case), "request"), "it"]
    shows = "; ".join(map(_what_happens, arrivals, fits, names))
    ending = "" if is_minimal else ", and then the time ran out"
    before, after = _size(original), _size(case)
    if before == after:
        return f"{shows}. It still has {after}{ending}."
    return f"{shows}. It was shrunk from {before} to {after}{ending}."


def _what_happens(arrival: Arrival, fit: Fit | None, request: str) -> str:
    name, outcome = arrival.algorithm.name, arrival.outcome
    if outcome.is_accepted:
        return f"{name} accepts {request}"
    if outcome.cause is None:
        return f"{name} fails on {request} ({outcome.message})"
    is_in_full = fit and fit.protects == arrival.algorithm.protects
    though = _COULD_FIT.get(fit.room, "") if fit and is_in_full else ""
    return f"{name} blocks {request} because {CAUSES[outcome.cause].usual}{though}"


def _size(scenario: Scenario) -> str:
    substrate = scenario.substrate
    sites, links = counted(substrate.size, "site"), counted(len(substrate.ends), "link")
    return f"{counted(len(scenario.requests), 'request')} on {sites} and {links}"
