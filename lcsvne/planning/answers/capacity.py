"""What holds us back, what should we buy, and how far can we grow?"""

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.drawing.drawing import Drawing
from lcsvne.model.embedding import Cause
from lcsvne.model.substrate import Substrate
from lcsvne.planning.answers.answer import (
    QUESTIONS,
    Answer,
    AnswerRow,
    line_of,
    name_ends,
    number_rows,
    rough,
)
from lcsvne.planning.growth import Growth
from lcsvne.planning.study import Purchase, Survey
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.terms import CAUSES, DATA_CENTRE, any_one, thing
from lcsvne.wording import counted, figure, listed, percent, units

_MOST_SHADED = 12
_MOST_WRITTEN = 8  # amounts on the map


def held_back(substrate: Substrate, survey: Survey) -> Answer:
    """What the blocked requests of the run ran into."""
    requests = survey.metrics["requests"]
    blocked = requests - survey.metrics["accepted"]
    lines = [
        line_of(substrate, (obstacle.resource,), rough(obstacle.blocked), rough(obstacle.lost))
        for obstacle in survey.obstacles
    ]
    remarks = []
    if not blocked:
        sentence = f"Nothing: none of {counted(requests, 'request')} is blocked."
    elif not lines:
        sentence = (
            f"Not capacity, although {blocked:,} of {counted(requests, 'request')} are blocked."
        )
    else:
        first = survey.obstacles[0]
        lost = rough(sum(obstacle.lost for obstacle in survey.obstacles))
        part = f"{rough(first.lost)} of" if len(lines) > 1 else "all"
        sentence = (
            f"The {thing(substrate, first.resource)} most of all: it costs {part} "
            f"the {lost} in revenue lost for lack of room."
        )
        links = (each for each in survey.obstacles if not substrate.is_facility(each.resource))
        on_links = round(sum(link.blocked for link in links))
        curable = blocked - sum(survey.hopeless.values())
        parts = {"at full links": on_links, f"at full {DATA_CENTRE}s": curable - on_links}
        where = listed(f"{count:,} {place}" for place, count in parts.items() if count)
        if max(parts.values()) == blocked:
            where = f"all {max(parts, key=parts.__getitem__)}"
        remarks.append(f"Blocked: {blocked:,} of {counted(requests, 'request')}, {where}.")
    remarks += _hopeless(survey)
    drawing = Drawing(substrate)
    weights = {obstacle.resource: obstacle.lost for obstacle in survey.obstacles[:_MOST_SHADED]}
    drawing.shade(weights, "loses more revenue")
    number_rows(drawing, lines)
    headings = ["Too full", "Requests blocked", "Revenue lost"]
    return Answer(QUESTIONS["limits"], sentence, remarks, headings, lines, drawing)


def _hopeless(survey: Survey) -> list[str]:
    return [
        f"No capacity would help {counted(count, 'request')}: "
        f"{CAUSES[Cause(cause)].with_any_capacity}."
        for cause, count in survey.hopeless.items()
    ]


def to_buy(
    substrate: Substrate, algorithm: Algorithm, survey: Survey, purchase: Purchase
) -> Answer:
    """The list of upgrades, with what it gives and what else might."""
    sizes = substrate.sizes
    lines = [
        line_of(substrate, (resource,), units(sizes[resource]), f"+{units(amount)}", money(cost))
        for resource, amount, cost in purchase.upgrades
    ]
    remarks = [
        _verdict(purchase),
        _scope(survey, purchase),
        _forecast(purchase),
        _even(purchase),
        _other(algorithm, purchase),
    ]
    remarks += _hopeless(survey)
    headings = ["In this order", "Now", "Add", "Cost"]
    drawing = _upgrades(substrate, purchase)
    sentence = _buy(substrate, purchase)
    return Answer(QUESTIONS["buy"], sentence, list(filter(None, remarks)), headings, lines, drawing)


def money(cost: float) -> str:
    return figure(cost, 0 if cost >= 100 else 2 if cost >= 1 else 6)


def erlangs(load: float) -> str:
    """A load with all its digits, since only that very load was run."""
    return figure(load, 6)


def share(blocking: float) -> str:
    """A target as it was given, such as "1%" or "0.25%"."""
    return f"{figure(100 * blocking, 4)}%"


def _buy(substrate: Substrate, purchase: Purchase) -> str:
    before, after = purchase.before, purchase.after
    if not purchase.upgrades:
        target = purchase.goal.target_blocking
        blocked = percent(before.blocking)
        if before.blocking <= (target or 0):
            return f"Buy nothing: this run blocks {blocked} of its requests as it is."
        if purchase.floor >= before.blocking:
            return f"Buy nothing: no capacity would lower this run's blocking of {blocked}."
        within = " within this budget" * (purchase.goal.budget is not None)
        return f"Buy nothing: no upgrade found{within} clearly lowers the blocking of {blocked}."
    links = sum(not substrate.is_facility(upgrade.resource) for upgrade in purchase.upgrades)
    counts = {"link": links, DATA_CENTRE: len(purchase.upgrades) - links}
    what = listed(counted(count, noun) for noun, count in counts.items() if count)
    return (
        f"Upgrade {what}, at a cost of {money(after.cost)}. Blocking falls from "
        f"{percent(before.blocking)} to {percent(after.blocking)} in this run."
    )


def _verdict(purchase: Purchase) -> str:
    """Whether the target is met, or else what is left of the budget."""
    goal, after = purchase.goal, purchase.after
    if goal.target_blocking is None:
        is_left = goal.budget and purchase.upgrades and after.cost < 0.8 * goal.budget
        return "More of the budget would buy nothing that was needed." if is_left else ""
    target = share(goal.target_blocking)
    if not purchase.is_reachable:
        return (
            f"The target of {target} is unreachable: {percent(purchase.floor)} would be blocked "
            "with any capacity."
        )
    if after.blocking > goal.target_blocking:
        return f"This falls short of the target of {target}."
    return f"This meets the target of {target}."


def _scope(survey: Survey, purchase: Purchase) -> str:
    """Which run the figures are of, and what it earns."""
    requests = counted(survey.metrics["requests"], "request")
    failures = "nothing failing (failures can block more)"
    if purchase.failures:
        failures = f"the scenario's {counted(purchase.failures, 'failure')}"
    before, after = purchase.before.revenue, purchase.after.revenue
    earned = f" Revenue changes by {after / before - 1:+.0%}." if before and after != before else ""
    return f"The run is all {requests}, with {failures}.{earned}"


def _forecast(purchase: Purchase) -> str:
    """What to expect of other requests than the run's."""
    forecast = purchase.forecast
    if not forecast:
        return "There are too few requests to estimate the blocking of others, which may be higher."
    said = (
        f"For other requests like these{', with nothing failing,' * bool(purchase.failures)} the "
        f"estimate is {percent(forecast.blocking)}, from {forecast.requests:,} that the planner "
        f"had not seen{' before its last adjustments' * forecast.is_of_draft}"
    )
    if not purchase.upgrades:
        return f"{said}."
    mean, margin = (100 * part for part in forecast.gain)
    chance = ", which could be chance" if margin >= abs(mean) else ""
    return f"{said}: a gain of {mean:.1f} ± {margin:.1f} points{chance}."


def _even(purchase: Purchase) -> str:
    if purchase.after.blocking >= purchase.before.blocking:
        return ""
    cost = purchase.even_cost
    amount = (
        f"about {money(float(f'{cost:.2g}'))}" if cost else f"over {money(purchase.even[-1].cost)}"
    )
    return f"Enlarging everything evenly would cost {amount} for the same."


def _other(algorithm: Algorithm, purchase: Purchase) -> str:
    """What another algorithm gives for nothing: the best that protects as much, if any does."""
    blocking = {name: point.blocking for name, point in purchase.others.items()}
    if not blocking or not purchase.before.blocking:
        return ""
    able = [name for name in blocking if find_algorithm(name).protects >= algorithm.protects]
    name = min(able or blocking, key=blocking.__getitem__)
    if blocking[name] >= purchase.before.blocking:
        return f"With no purchase, {listed(able or blocking, joint='or')} would do no better."
    other = find_algorithm(name)
    said = f"With no purchase, the algorithm {name} would block {percent(blocking[name])}"
    if other.protects == algorithm.protects:
        return f"{said}, with the same protection."
    return f"{said}, {'and' if able else 'but only'} cover {any_one(other.protects)}."


def _upgrades(substrate: Substrate, purchase: Purchase) -> Drawing:
    drawing = Drawing(substrate)
    drawing.shade(
        {upgrade.resource: upgrade.amount for upgrade in purchase.upgrades}, "more is added"
    )
    for upgrade in sorted(purchase.upgrades, key=lambda upgrade: -upgrade.amount)[:_MOST_WRITTEN]:
        if substrate.is_facility(upgrade.resource):
            drawing.remarks[upgrade.resource] = f"+{units(upgrade.amount)}"
        else:
            drawing.numbers[substrate.link_of(upgrade.resource)] = f"+{units(upgrade.amount)}"
    name_ends(drawing)
    return drawing


def to_grow(substrate: Substrate, survey: Survey, purchase: Purchase) -> Answer:
    """The load that stays within the acceptable blocking, before the upgrades and after them."""
    acceptable = purchase.goal.acceptable
    curves = {"As it is": purchase.growth_before}
    if purchase.upgrades:
        curves["With the upgrades"] = purchase.growth_after
    loads = [_limit(growth, acceptable) for growth in curves.values()]
    sentence = f"Blocking stays within {share(acceptable)} {loads[0]}"
    sentence += f" as it is, and {loads[1]} with the upgrades." if purchase.upgrades else "."
    if all(not growth.limit and growth.blocking[0] > acceptable for growth in curves.values()):
        lowest = erlangs(purchase.growth_before.loads[0])
        sentence = (
            f"Blocking is over {share(acceptable)} at every load tried, down to {lowest} Erlangs."
        )
    remarks = [
        f"Today's load is {erlangs(survey.load)} Erlangs, which is how many networks would be "
        "active if none were blocked. Each load was run with the same requests, arriving faster "
        "or slower, and with nothing failing."
    ]
    lines = [
        AnswerRow(name, "", [erlangs(growth.limit), f"{growth.limit / survey.load - 1:+.0%}"])
        for name, growth in curves.items()
        if growth.limit
    ]
    headings = ["", "Erlangs", "Against today"]
    return Answer(
        QUESTIONS["growth"], sentence, remarks, headings, lines, _upgrades(substrate, purchase)
    )


def _limit(growth: Growth, acceptable: float) -> str:
    if growth.limit:
        return f"up to {erlangs(growth.limit)} Erlangs"
    if growth.blocking[0] > acceptable:
        return "at no load"
    return f"up to {erlangs(growth.loads[-1])} Erlangs at least"
