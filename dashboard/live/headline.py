"""The subject in a sentence or two."""

from collections.abc import Container
from typing import NamedTuple

from dashboard.live.scene import Scene
from dashboard.live.subject import Outage, Subject, Topic
from dashboard.ui import markup
from dashboard.ui.markup import Node
from dashboard.ui.terms import Terms
from lcsvne.model.embedding import SolverStatus
from lcsvne.model.risks import RiskKind
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.sentences import are_joined, describe_departure, describe_status, why_blocked
from lcsvne.simulation.status import State
from lcsvne.simulation.terms import any_one
from lcsvne.wording import capitalised, counted, figure, listed, percent

_TOO_FULL = (
    "every route between its data centres crosses a link that is too full. The networks that are "
    "running are not affected"
)


class Headline(NamedTuple):
    kind: str  # the class that colours the kicker
    kicker: str
    title: str
    detail: str = ""

    def markup(self, sites: Container[str]) -> Node:
        return markup.headline(self.kicker, self.title, self.detail, self.kind, Terms(sites=sites))


def headline(subject: Subject) -> Headline:
    scene, state = subject.scene, subject.state
    if subject.topic == Topic.RESOURCE and state.resource is not None:
        return _of_resource(subject, state.resource)
    if subject.topic == Topic.RUN and scene.moment.arrivals:
        return _of_run(subject)
    if subject.outage:
        return _of_outage(subject, subject.outage)
    if subject.number is None:
        return _of_start(subject)
    lines = [_of_network(subject, side, subject.number) for side in subject.scenes]
    return _of_both(subject, subject.number, lines) if subject.is_paired else lines[0]


def side(subject: Subject, scene: Scene) -> str:
    """The sentence over one algorithm's map, side by side."""
    if subject.number is None:
        active = f"{counted(len(scene.statuses), 'network')} active."
        return active if scene.moment.arrivals else scene.replay.algorithm.summary
    name, now = subject.request.name, scene.statuses.get(subject.number)
    if scene.state_of(subject.number) == "coming":
        return scene.replay.algorithm.summary
    decision = scene.replay.decision(subject.number)
    if not isinstance(decision, Accepted):
        if subject.outage:
            return f"It had blocked {name}, so that network is not here."
        return f"Blocks {name}: {terms.cause(decision.rejection)}."
    if not now:
        return f"{name} has left."
    if now.state in (State.PROTECTED, State.UNPROTECTED) and not subject.outage:
        return f"Accepts {name}." if subject.is_news else f"{name} is running."
    return f"{name} {_condition(subject, scene, decision)}."


def _of_start(subject: Subject) -> Headline:
    substrate = subject.scene.substrate
    size = f"{counted(substrate.size, 'site')} and {counted(len(substrate.ends), 'link')}"
    advice = f"Press Next or Play to let the {subject.scene.noun}s arrive." * (
        not subject.state.is_on_page
    )
    if not len(subject.scene.replay.scenario.requests):
        advice = "This scenario has no requests."
    return Headline("plain", "Start", f"{size}, with nothing on them yet.", advice)


def _of_run(subject: Subject) -> Headline:
    arrivals = counted(subject.scene.moment.arrivals, subject.scene.noun)

    def blocked(scene: Scene) -> str:
        if scene.only_customers:
            return figure(len(scene.blocked_customers)) if scene.blocked_customers else "none"
        return percent(scene.metrics["blocking_probability"])

    one, *other = (
        f"{scene.replay.algorithm.name} {verb}{blocked(scene)}"
        for scene, verb in zip(subject.scenes, ("has blocked ", ""), strict=False)
    )
    return Headline("plain", "The run so far", f"Of {arrivals}, {listed([one, *other])}.")


def _of_network(subject: Subject, scene: Scene, number: int) -> Headline:
    request, state = subject.request, scene.state_of(number)
    size = f"{counted(len(request.nodes), 'node')} and {counted(len(request.ends), 'link')}"
    asker, network = (terms.called(request, noun) for noun in ("Request", "Network"))
    if state == "coming":
        return Headline("plain", "Request", f"{asker} asks for {size}.")
    decision = scene.replay.decision(number)
    if not isinstance(decision, Accepted):
        if subject.is_news and not subject.is_arrival:
            return Headline(
                "blocked", "Departure", f"{request.name} was blocked, so nothing leaves."
            )
        why = why_blocked(scene.substrate, request, decision.rejection)
        is_too_full = decision.rejection.link >= 0 and not decision.rejection.too_slow
        if is_too_full and are_joined(scene.substrate, decision.rejection.sites):
            why = _TOO_FULL  # the map has the rest
        title = f"{asker} is blocked: {terms.cause(decision.rejection)}."
        kicker = "A customer is refused" if request.stays else "A new request is refused"
        return Headline("blocked", kicker, title, f"{capitalised(why)}.")
    if state == "left":
        freed = describe_departure(scene.account if subject.is_news else {})
        return Headline("plain", "Departure", f"{network} has left.", freed)
    worth = f", for {figure(revenue(decision.reservation.totals))} units of revenue"
    detail = f"{size}{'' if request.stays else worth}."
    if solved := decision.embedding.solved:
        is_best = solved.status == SolverStatus.OPTIMAL
        detail += " No embedding needs less." if is_best else " A cheaper embedding may exist."
    if subject.is_arrival:
        promise = f"and would survive losing {any_one(decision.embedding.protects)}"
        if state == State.UNPROTECTED:
            promise = "but has no backups: one failure can take it down"
        elif scene.moment.failed:
            promise = "with a backup for every node"
        title = f"{network} is accepted, {promise}."
        return Headline("accepted", "A customer asks for a network", title, detail)
    title = f"{network} {_condition(subject, scene, decision)}."
    kind = "failure" if state in (State.DOWN, State.SLOW) else "plain"
    return Headline(kind, "Customer" if request.stays else "Network", title, detail)


def _condition(subject: Subject, scene: Scene, network: Accepted) -> str:
    """How an active network fares, as the words that follow its name."""
    request, embedding, now = subject.request, network.embedding, scene.statuses[network.number]
    if reason := describe_status(scene.substrate, request, embedding, now):
        return f"is {now.state if now.state in (State.DOWN, State.SLOW) else 'running'}: {reason}"
    if subject.outage and subject.outage.fails:
        return "has nothing there, and runs as before"
    if now.state == State.UNPROTECTED:
        return "is running, with no backups"
    return f"is running, protected against losing {any_one(embedding.protects)}"


def _of_both(subject: Subject, number: int, lines: list[Headline]) -> Headline:
    request, states = subject.request, [scene.state_of(number) for scene in subject.scenes]
    name, asker, network = (terms.called(request, n) for n in ("request", "Request", "Network"))
    one, other = (scene.replay.algorithm.name for scene in subject.scenes)
    if subject.is_news and not subject.is_arrival:
        return Headline("plain", "Departure", f"The lifetime of {name} is over.")
    if states.count("blocked") == 2:
        title = f"{asker} is blocked by both {one} and {other}."
        return Headline("blocked", "Customer" if request.stays else "A new request", title)
    if "blocked" in states:
        blocker = states.index("blocked")
        refuser, taker = (one, other) if blocker == 0 else (other, one)
        title = f"{taker} accepts {name}, and {refuser} blocks it."
        return Headline("blocked", "They disagree", title, f"{refuser}: {lines[blocker].detail}")
    if subject.is_arrival:
        return lines[0]._replace(title=f"{asker} is accepted by both {one} and {other}.")
    if lines[0].title == lines[1].title:
        return lines[0]
    return lines[0]._replace(kind="plain", title=f"{network}, under {one} and under {other}.")


def _of_outage(subject: Subject, outage: Outage) -> Headline:
    substrate, outcome = subject.scene.substrate, _outcome(subject, outage)
    if slowness := _slowness(subject):
        outcome = slowness if outcome.startswith("Every") else f"{outcome} {slowness}"
    earlier = sorted(subject.scene.moment.failed - set(outage.risks))
    also = listed((terms.brief(substrate, risk) for risk in earlier), most=4)
    title = f"{terms.outage(substrate, outage.risks[0], outage.fails)}.\n{outcome}"
    if not outage.fails:
        return Headline("plain", "Repair", title, f"Still failed: {also}." if earlier else "")
    detail = f"Failed already: {also}." if earlier else _aside(subject, outage.risks[0])
    if outage.is_supposed:
        title = f"Suppose we lose the {terms.thing(substrate, *outage.risks)}.\n{outcome}"
        detail = detail if earlier else "This is not part of the run."
        return Headline("failure", "What if", title, detail)
    return Headline("failure", "Failure", title, detail)


def _aside(subject: Subject, risk: int) -> str:
    """Why networks are down after a single failure; or else what the failure took, and left."""
    substrate = subject.scene.substrate
    kind = substrate.risks.kind(risk)
    harmed = (s for s in subject.scenes if s.count(Effect.WENT_DOWN) or s.count(Effect.SLOWED))
    losers = [scene.replay.algorithm for scene in harmed]
    if losers and not substrate.risks.group(risk).foreseen:
        return "No algorithm has planned for it."
    for algorithm in filter(lambda loser: loser.protects, losers):
        covers = f"for losing {any_one(algorithm.protects)}, and not a {terms.KINDS[kind]}"
        if subject.is_paired:
            return f"The backups of {algorithm.name} are {covers}."
        return f"A network can only use routes reserved for it. It has backups {covers}."
    if subject.is_paired or terms.is_flood(substrate, risk):
        return ""
    name = substrate.risk_label(risk)
    return {
        RiskKind.FACILITY: f"{name}'s computers are down, but its switch still passes traffic on.",
        RiskKind.SITE: "Its switch and its links are down too.",
        RiskKind.GROUP: f"It takes {terms.members(substrate, risk)}.",
    }.get(kind, "")


def _slowness(subject: Subject) -> str:
    """How many networks run over a delay limit now, if any do."""
    counts = {scene.replay.algorithm.name: scene.moment.networks_slow for scene in subject.scenes}
    if not (most := max(counts.values())):
        return ""
    if subject.is_paired:
        sides = (f"{count or 'none'} under {name}" for name, count in counts.items())
        return f"Too slow: {listed(sides)}."
    return f"{counted(most, 'network')} {'is' if most == 1 else 'are'} running too slowly."


def _outcome(subject: Subject, outage: Outage) -> str:
    """How many networks this event took down or brought back, and how many are down in all."""
    if not any(scene.statuses for scene in subject.scenes):
        return "No network is active."
    worse, *better = sorted(subject.scenes, key=lambda scene: -scene.moment.networks_down)
    total = worse.moment.networks_down
    effect = Effect.WENT_DOWN if outage.fails else Effect.CAME_BACK
    count, verb = worse.count(effect), "is" if total == 1 else "are"
    if not total and (better or not count):
        in_time = ", within its limits" * worse.replay.scenario.requests.are_limited
        return f"Every network is {'still ' * outage.fails}running{in_time}."
    if better:
        one, other = (scene.replay.algorithm.name for scene in (worse, *better))
        fewest = better[0].moment.networks_down or "none"
        return f"In all, {total:,} {verb} down under {one}, and {fewest} under {other}."
    words = outage.words(effect)
    if outage.fails and 0 < count < total:
        return f"{counted(count, 'more network')} {words}, {total:,} in all."
    said = f"{counted(count, 'network') if count else 'No network'} {words}"
    return f"{said}; {total:,} {verb} still down." if total > count * outage.fails else f"{said}."


def _of_resource(subject: Subject, resource: int) -> Headline:
    scene = subject.scene
    is_link = not scene.substrate.is_facility(resource)
    shares = [parts for _, *parts in scene.moment.holders(resource)]
    working, backup = (sum(bool(parts[use]) for parts in shares) for use in (0, 1))
    under = f"Under {scene.replay.algorithm.name}, the" if subject.is_paired else "The"
    users = f"{counted(working, 'network') if working else 'no network'}, and backs up"
    substrate, kicker = scene.substrate, "Link" if is_link else "Site"
    if (risk := scene.failure_of(resource)) is not None:
        return Headline("failure", kicker, f"{terms.outage(substrate, risk, True)}.")
    if not is_link and not substrate.capacity[resource]:
        name = substrate.labels[resource]
        return Headline("plain", kicker, f"{name} is a switch, with no data centre.")
    verb = "carries" if is_link else "runs"
    title = f"{under} {terms.thing(substrate, resource)} {verb} {users} {backup or 'none'}."
    return Headline("plain", kicker, title)
