"""The steps about limits on delay: a path that is routed again, and the proof of a block."""

from itertools import accumulate
from typing import Any

from lcsvne.algorithms.facts import Rerouted
from lcsvne.algorithms.steps import Narrator, StepTable
from lcsvne.model.delays import delay_of, link_delays
from lcsvne.model.embedding import SOURCE_FAILED, Rejection, TooSlow
from lcsvne.model.numbers import amount
from lcsvne.simulation.sentences import why_blocked
from lcsvne.wording import milliseconds


def explain_rerouting(narrator: Narrator, fact: Rerouted) -> None:
    request, link = narrator.request, fact.link
    limit = request.limit(link)
    old, new = (delay_of(narrator.substrate, path) for path in (fact.old, fact.new))
    text = f"link {request.link_label(link)} is too slow"
    if fact.role:
        text = f"if {request.nodes[request.ends[link, fact.role - SOURCE_FAILED]]} fails, {text}"
    detail = f"it takes {milliseconds(old, limit)}, and its limit is {milliseconds(limit, old)}. "
    if new <= limit:
        text += ", so it is routed again."
        detail += f"{narrator.path(fact.new)} takes {milliseconds(new, limit)}."
    else:
        text += ", and no route with room is quick enough."
        detail += f"The quickest, {narrator.path(fact.new)}, takes {milliseconds(new, limit)}."
    narrator.note(paths={**narrator.board.paths, (link, fact.role): fact.new})
    narrator.say("in_time", text, _hops(narrator, fact.new), detail, link=link)


def explain_delay(narrator: Narrator, rejection: Rejection, proof: TooSlow) -> dict[str, Any]:
    """Add the proof of a block as a step, and return it as plain data."""
    request, substrate, link = narrator.request, narrator.substrate, rejection.link
    route, limit = list(proof.route), request.limit(link)
    delay = delay_of(substrate, route)
    _, _, detail = why_blocked(substrate, request, rejection).partition(", but ")
    narrator.say(
        "proof",
        f"blocked: link {request.link_label(link)} would take {milliseconds(delay, limit)}, and "
        f"its limit is {milliseconds(limit, delay)}.",
        _hops(narrator, route),
        f"{detail}.",
        link=link,
        blocking=True,
    )
    return {
        "link": [request.nodes[node] for node in request.ends[link]],
        "max_delay": amount(limit),
        "delay": amount(delay),
        "route": [substrate.ids[site] for site in route],
        "any_placement": proof.is_nearest,
    }


def _hops(narrator: Narrator, path: list[int]) -> StepTable:
    links = narrator.substrate.links_on(path)
    delays = link_delays(narrator.substrate)[links].tolist()
    rows = [
        (narrator.substrate.link_label(link), *(milliseconds(ms, is_part=True) for ms in sums))
        for link, *sums in zip(links, delays, accumulate(delays), strict=True)
    ]
    return StepTable(("Hop", "Delay", "So far"), rows, [f"e{link}" for link in links])
