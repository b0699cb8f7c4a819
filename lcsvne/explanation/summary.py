"""The answer before the method: why each node went where it did, or what fell short."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from lcsvne.algorithms.facts import Matched
from lcsvne.algorithms.steps import resource_key, weight
from lcsvne.explanation.narrate import Story
from lcsvne.model.delays import delay_of, link_delays
from lcsvne.model.embedding import Cause, Embedding, Rejection
from lcsvne.model.numbers import UNIT
from lcsvne.wording import counted, listed, milliseconds, units

_MOST_BARS = 4  # per node
_MOST_LINKS = 12
_EACH_ITS_BEST = "Each node got the roomiest data centre that it may use."
_BEST_TOGETHER = "Nodes and backups were placed together, for the most room in all."
_ALL_PLACED = "Every node runs somewhere already, and stays there."


class Measure(NamedTuple):
    """What an algorithm compares data centres by."""

    heading: str
    rule: str  # the headline of an acceptance
    meaning: str
    better: str  # as in "more room than Paris"
    sign: int = 1  # -1 if less is better


MEASURES = {
    "weight": Measure(
        "Room",
        "Each node got the roomiest place that was left for it.",
        "{example}. Each node needs a data centre of its own, but backups may share one.",
        "more room",
    ),
    "price": Measure(
        "Price: less is better",
        "The nodes went where they, their links and their backups cost least.",
        "A price rises with how full a node would make a data centre and its links. The distance "
        "to the node's neighbours counts too.",
        "a lower price",
        -1,
    ),
    "lot": Measure(
        "Lot drawn",
        "The nodes went where chance put them.",
        "Each allowed place draws a lot from 1 to 999, and the highest total wins.",
        "a higher lot",
    ),
    "score": Measure(
        "Its own score",
        "The nodes went where the algorithm's own scores led them.",
        "The scores are those that it gave in its steps.",
        "a higher score",
    ),
    "free": Measure(
        "Free capacity",
        "The algorithm chose these places, and gives no scores for them.",
        "The bars show the free capacity, which need not be what it went by.",
        "more free",
    ),
}


class Bar(NamedTuple):
    key: str  # as in `StepTable.keys`
    name: str
    value: float
    figure: str
    role: str  # "working", "backup", "needed", "short", or "" for one that lost
    note: str = ""


class Comparison(NamedTuple):
    """Why one node went where it did; or what a node or link needed, against what there was."""

    node: int | None
    winner: str
    reason: str
    bars: list[Bar]
    remark: str = ""


class Summary(NamedTuple):
    text: str
    detail: str
    heading: str = ""  # of the bars
    comparisons: tuple[Comparison, ...] = ()


def summary(story: Story) -> Summary:
    if isinstance(story.answer, Rejection):
        return _of_block(story, story.answer)
    if not isinstance(story.answer, Embedding):
        return Summary(story.outcome.text, story.outcome.detail)
    nodes = range(len(story.situation.request.nodes))
    scores = [{s: w for (row, s), w in story.weights.items() if row == node} for node in nodes]
    is_scored = all(story.answer.working[node] in scores[node] for node in nodes)
    measure = MEASURES[story.measure if is_scored else "free"]
    if not is_scored:
        free = story.situation.view.capacity / UNIT
        homes = story.answer.working.tolist()
        scores = [{s: free.item(s) for s in (homes[n], *story.rows[n].sites)} for n in nodes]
    if measure is MEASURES["score"] and _prefers_less(story.answer, scores):
        measure = measure._replace(better="a lower score", sign=-1)
    if story.answer.solved:
        measure = measure._replace(rule="The solver chose all places and paths together.")
    if min(story.situation.request.places[0]) >= 0:
        return Summary(
            _ALL_PLACED, "The algorithm added the backups and the paths that were missing."
        )
    if measure is MEASURES["weight"]:
        homes = enumerate(story.answer.working.tolist())
        if all(scores[node][site] == max(scores[node].values()) for node, site in homes):
            measure = measure._replace(rule=_EACH_ITS_BEST)
        elif any(isinstance(fact, Matched) for fact in story.facts):
            measure = measure._replace(rule=_BEST_TOGETHER)
    comparisons = (_of_node(story, story.answer, n, scores[n], measure) for n in nodes)
    meaning = measure.meaning.replace("{example}", _weighed(story, story.answer.working.item(0)))
    return Summary(_after_fixed(story, measure.rule), meaning, measure.heading, tuple(comparisons))


def _after_fixed(story: Story, rule: str) -> str:
    """The rule by which the nodes were placed, with those first that it did not apply to."""
    request = story.situation.request
    fixed = [name for name, site in zip(request.nodes, request.places[0], strict=True) if site >= 0]
    if not fixed:
        return rule
    who = f"Nodes {listed(fixed)} are" if fixed[1:] else f"Node {fixed[0]} is"
    return f"{who} fixed. {rule.replace('Each node', 'Each other node')}"


def _prefers_less(embedding: Embedding, scores: list[dict[int, float]]) -> bool:
    """Whether the winners have lower scores than their rivals more often than higher ones."""
    homes = embedding.working.tolist()
    leads = (
        own[home] - other for home, own in zip(homes, scores, strict=True) for other in own.values()
    )
    return sum(math.copysign(1, lead) for lead in leads if lead) < 0


def _weighed(story: Story, site: int) -> str:
    """The factors of one data centre's weight."""
    view = story.situation.view
    bandwidth = view.bandwidth[(view.substrate.ends == site).any(axis=1)].sum()
    product = weight(view.capacity.item(site) / UNIT * bandwidth / UNIT)
    return (
        f"Room is a data centre's weight: {view.substrate.labels[site]} has "
        f"{units(view.capacity[site])} units of capacity free, times {units(bandwidth)} free on "
        f"its links, which makes {product}"
    )


def _of_node(
    story: Story, embedding: Embedding, node: int, scores: Mapping[int, float], measure: Measure
) -> Comparison:
    labels, home = story.situation.view.substrate.labels, embedding.working.item(node)
    ranked = sorted(scores, key=lambda site: (-measure.sign * scores[site], site != home))
    rivals = [site for site in ranked if site != home]
    backup = embedding.backup[node : node + 1].tolist()
    shown = list(dict.fromkeys([home, *rivals[:1], *backup, *rivals]))[:_MOST_BARS]

    def bar(site: int) -> Bar:
        role, note = "", _holder(story, embedding, site)
        if site == home:
            role, note = "working", "runs here"
        elif site in backup:
            is_shared = embedding.backup.tolist().count(site) > 1
            role, note = "backup", "shared backup" if is_shared else "its backup"
        return Bar(f"s{site}", labels[site], scores[site], weight(scores[site]), role, note)

    reason = "the only candidate with room"
    if story.situation.request.places[0][node] >= 0:
        reason = "it runs there already, and stays"
    elif rivals:
        lead = measure.sign * (scores[home] - scores[rivals[0]])
        reason = _reason(story, embedding, node, rivals[0], lead, measure)
    bars = [bar(site) for site in ranked if site in shown]
    hidden = len(ranked) - len(bars)
    rest = f"{counted(hidden, 'more place')} not shown." if hidden else ""
    return Comparison(
        node, labels[home], reason, bars, f"{_on_sharing(story, embedding, node)} {rest}".strip()
    )


def _on_sharing(story: Story, embedding: Embedding, node: int) -> str:
    """Why a node's backup need not be its next best place."""
    request, backup = story.situation.request, embedding.backup.tolist()
    others = [
        request.nodes[n] for n, site in enumerate(backup) if n != node and site == backup[node]
    ]
    if not others:
        return ""
    name = story.situation.view.substrate.labels[backup[node]]
    return f"Its backup is in {name}, as sharing that with {listed(others)} saves capacity."


def _holder(story: Story, embedding: Embedding, site: int) -> str:
    """Who else of this request has `site`, as in "node b" or "backup for c, d"."""
    names = story.situation.request.nodes
    if site in embedding.working:
        return f"node {names[embedding.working.tolist().index(site)]}"
    guests = [names[node] for node, spare in enumerate(embedding.backup) if spare == site]
    return f"backup for {', '.join(guests)}" if guests else ""


def _reason(
    story: Story, embedding: Embedding, node: int, rival: int, lead: float, measure: Measure
) -> str:
    """Why the winner beat the best of the others, over which it has the `lead`."""
    name = story.situation.view.substrate.labels[rival]
    if lead > 0:
        return f"{measure.better} than {name}"
    standing = f"{name} has {measure.better}" if lead else f"{name} is as good"
    failed = (step.focus for step in story.steps if step.line == "again")
    if any(node in focus.rows and rival in focus.sites for focus in failed):
        return f"{standing}, but a try there failed"
    if rival in embedding.working:
        return f"{standing}, but is taken by {_holder(story, embedding, rival)}"
    if story.measure == "price":
        return f"{standing}, but not with its links and backup"
    if holder := _holder(story, embedding, rival):
        return f"{standing}, but is the {holder}"
    return f"{standing}, but was passed over" if lead else f"it wins a tie with {name}"


def _of_block(story: Story, rejection: Rejection) -> Summary:
    """The proof, with bars if it is one of amounts."""
    request, view, proof = story.situation.request, story.situation.view, story.outcome
    substrate, node = view.substrate, None
    if rejection.too_slow:
        return _of_delay(story, rejection.link, list(rejection.too_slow.route))
    if rejection.broken:
        return Summary(proof.text, proof.detail)
    if proof.focus.link is not None and proof.focus.full:
        heading, need = "Units of bandwidth", request.bandwidth.item(proof.focus.link)
        name = f"Link {request.link_label(proof.focus.link)}"
        free = {substrate.link_resource(link): size for link, size in proof.focus.full.items()}
        reason = f"every route crosses {'one of the links' if len(free) > 1 else 'the link'} below"
    elif rejection.cause == Cause.CANDIDATES and rejection.nodes:
        node, heading = rejection.nodes[0], "Units of capacity"
        name, need = f"Node {request.nodes[node]}", request.demand.item(node)
        free = {site: view.capacity.item(site) for site in request.candidates(node)}
        able = listed(substrate.labels[site] for site in rejection.sites)
        reason = f"only {able} can take it" if able else "none of its candidates can take it"
    else:
        return Summary(proof.text, proof.detail)
    bars = [Bar("", "It needs", need, units(need), "needed")]
    for resource in sorted(free, key=lambda each: -free[each])[:_MOST_LINKS]:
        size, label = free[resource], substrate.risk_label(resource)
        note = "down" if resource in view.down else f"free of {units(substrate.sizes[resource])}"
        role = "short" if size < need else ""
        bars.append(Bar(resource_key(substrate, resource), label, size, units(size), role, note))
    if len(free) > _MOST_LINKS:
        reason += f" (the {_MOST_LINKS} roomiest of {len(free)})"
    return Summary(proof.text, proof.detail, heading, (Comparison(node, name, reason, bars),))


def _of_delay(story: Story, link: int, route: list[int]) -> Summary:
    """The limit beside the route that is too slow, and the hops that it is made of."""
    request, substrate = story.situation.request, story.situation.view.substrate
    limit, delay = request.limit(link), delay_of(substrate, route)
    bars = [
        Bar("", "Its limit", limit, milliseconds(limit, delay), "needed"),
        Bar("", "Quickest route", delay, milliseconds(delay, limit), "short"),
    ]
    for hop in substrate.links_on(route)[:_MOST_LINKS]:
        part = link_delays(substrate).item(hop)
        figure = milliseconds(part, is_part=True)
        bars.append(Bar(f"e{hop}", substrate.link_label(hop), part, figure, ""))
    name, reason = f"Link {request.link_label(link)}", "even the quickest route is too slow"
    comparison = Comparison(None, name, reason, bars)
    return Summary(story.outcome.text, story.outcome.detail, "Delay", (comparison,))
