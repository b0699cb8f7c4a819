"""What holds us back, what should we buy, and how far can we grow?"""

from functools import partial

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.drawing.drawing import Drawing
from lcsvne.model.embedding import Cause
from lcsvne.model.substrate import NewLink, Substrate
from lcsvne.planning.answers.answer import (
    QUESTIONS,
    Answer,
    AnswerRow,
    line_of,
    name_ends,
    number_rows,
    rough,
)
from lcsvne.planning.goal import Goal
from lcsvne.planning.growth import Growth
from lcsvne.planning.purchases import Item, name_of, with_links
from lcsvne.planning.study import Purchase, Survey
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.terms import CAUSES, DATA_CENTRE, any_one, thing
from lcsvne.wording import DASH, capitalised, counted, figure, listed, percent, units

HEADINGS = ["Buy in this order", "Units now", "Add", "Cost"]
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
        lost = sum(obstacle.lost for obstacle in survey.obstacles)
        part = f"{first.lost / lost:.0%} of" if first.lost < lost else "all"
        sentence = (
            f"The {thing(substrate, first.resource)} most of all: it accounts for {part} "
            "the revenue lost for lack of room."
        )
        links = (each for each in survey.obstacles if not substrate.is_facility(each.resource))
        on_links = round(sum(link.blocked for link in links))
        curable = blocked - sum(survey.hopeless.values())
        parts = {"at full links": on_links, f"at full {DATA_CENTRE}s": curable - on_links}
        where = listed(f"{count:,} {place}" for place, count in parts.items() if count)
        if max(parts.values()) == blocked:
            where = f"all {max(parts, key=parts.__getitem__)}"
        remarks.append(
            f"Turned away, or blocked: {blocked:,} of {counted(requests, 'request')}, {where}."
        )
        if survey.metrics["blocked_by"].get(Cause.DELAY, 0) > survey.hopeless.get(Cause.DELAY, 0):
            remarks.append(
                f"That includes blocks for delay, where a quicker route or a nearer {DATA_CENTRE} "
                "was full."
            )
    remarks += _hopeless(survey)
    drawing = Drawing(substrate)
    weights = {obstacle.resource: obstacle.lost for obstacle in survey.obstacles[:_MOST_SHADED]}
    drawing.shade(weights, "more revenue is lost there")
    number_rows(drawing, lines)
    headings = ["Too full", "Requests blocked", "Revenue lost"]
    return Answer(QUESTIONS["limits"], sentence, remarks, headings, lines, drawing)


def _hopeless(survey: Survey) -> list[str]:
    """Say which requests are not short of room. For delay, tell the request from the algorithm."""
    counts = survey.hopeless | {str(Cause.DELAY): survey.too_far}
    said = [
        f"No capacity would help {counted(count, 'request')}: "
        f"{CAUSES[Cause(cause)].with_any_capacity}."
        for cause, count in counts.items()
        if count
    ]
    if misplaced := survey.misplaced:
        said.append(
            f"For {counted(misplaced, 'request')} it is not a lack of room: even with plenty, the "
            "algorithm finds no placement that keeps the limits on delay."
        )
    return said


def to_buy(
    substrate: Substrate, algorithm: Algorithm, survey: Survey, purchase: Purchase
) -> Answer:
    """The list of upgrades, with what it gives and what else might."""
    lines = [item_row(substrate, item, purchase.goal) for item in purchase.items]
    remarks = [
        f"{_verdict(survey, purchase)} {_earned(purchase)}".strip(),
        _even(purchase),
        _other(algorithm, purchase),
        _scope(survey, purchase),
        _forecast(purchase),
    ]
    remarks += _hopeless(survey)
    drawing = draw_purchases(substrate, purchase)
    sentence = _buy(substrate, survey, purchase)
    return Answer(QUESTIONS["buy"], sentence, list(filter(None, remarks)), HEADINGS, lines, drawing)


def item_row(substrate: Substrate, item: Item, goal: Goal) -> AnswerRow:
    cost = money(item.cost, goal.currency)
    if isinstance(item, NewLink):
        length = f", {figure(item.km, 0)} km" if item.km else ""
        cells = [DASH, f"+{units(item.bandwidth or 0)}", cost]
        return AnswerRow(name_of(substrate, item), f"new link{length}", cells)
    now = units(substrate.sizes[item.resource])
    return line_of(substrate, (item.resource,), now, f"+{units(item.amount)}", cost)


def order(substrate: Substrate, purchase: Purchase) -> str:
    """Such as "Lay the link Graz–Linz and upgrade 2 links, at a cost of 750"."""
    links = sum(not substrate.is_facility(upgrade.resource) for upgrade in purchase.upgrades)
    counts = {"link": links, DATA_CENTRE: len(purchase.upgrades) - links}
    enlarged = listed(counted(count, noun) for noun, count in counts.items() if count)
    laid = counted(len(purchase.links), "new link")
    if len(purchase.links) == 1:
        laid = f"the link {name_of(substrate, purchase.links[0])}"
    deeds = [f"lay {laid}"] * bool(purchase.links) + [f"upgrade {enlarged}"] * bool(enlarged)
    cost = money(purchase.after.cost, purchase.goal.currency)
    return capitalised(f"{' and '.join(deeds)}, at a cost of {cost}")


def money(cost: float, currency: str = "") -> str:
    """An amount of money. A sign such as € goes before it, and a name such as EUR after it."""
    amount = figure(cost, 0 if cost >= 100 else 2 if cost >= 1 else 6)
    is_sign = not any(letter.isalnum() for letter in currency)
    return currency + amount if is_sign else f"{amount}\N{NO-BREAK SPACE}{currency}"


def prices(goal: Goal) -> str:
    """What a plan takes things to cost."""
    cost = partial(money, currency=goal.currency)
    by_length = f" plus {cost(goal.km_price)} a kilometre" if goal.km_price else ""
    said = (
        f"A unit of capacity costs {cost(goal.capacity_price)}, and a unit of bandwidth "
        f"{cost(goal.bandwidth_price)}{by_length}."
    )
    if not goal.new_links:
        return f"{said} It enlarges what is there and builds nothing new."
    said += " A new link costs what was quoted"
    if goal.fibre_price:
        said += f", or else {cost(goal.fibre_price)} a km of a route as winding as the others"
    return f"{said}. Unless its quote says otherwise, it has the usual bandwidth."


def erlangs(load: float) -> str:
    """A load with all its digits, since only that very load was run."""
    return figure(load, 6)


def share(blocking: float) -> str:
    """A target as it was given, such as "1%" or "0.25%"."""
    return f"{figure(100 * blocking, 4)}%"


def _buy(substrate: Substrate, survey: Survey, purchase: Purchase) -> str:
    before, after = purchase.before, purchase.after
    if not purchase.items:
        target = purchase.goal.target_blocking
        blocked = percent(before.blocking)
        if before.blocking <= (target or 0):
            return f"Buy nothing: this run blocks {blocked} of its requests as it is."
        if survey.misplaced and not survey.obstacles:
            return f"Buy nothing: the {blocked} of requests that are blocked do not lack room."
        if purchase.floor >= before.blocking and not survey.misplaced:
            return (
                f"Buy nothing: no capacity would help the {blocked} of requests that are blocked."
            )
        within = " within this budget" * (purchase.goal.budget is not None)
        return f"Buy nothing: no upgrade found{within} clearly lowers the {blocked} blocked."
    return (
        f"{order(substrate, purchase)}. Blocked requests fall from "
        f"{percent(before.blocking)} to {percent(after.blocking)} in this run."
    )


def _verdict(survey: Survey, purchase: Purchase) -> str:
    """Whether the target is met, or else what is left of the budget."""
    goal, after = purchase.goal, purchase.after
    if goal.target_blocking is None:
        is_left = goal.budget and purchase.items and after.cost < 0.8 * goal.budget
        return "More of the budget would buy nothing that was needed." if is_left else ""
    target = share(goal.target_blocking)
    if not purchase.is_reachable and (survey.misplaced or after.blocking < purchase.floor):
        return (
            f"This falls short of the target of {target}, and ample room everywhere is no cure: "
            f"the algorithm's choices would then block {percent(purchase.floor)}."
        )
    if not purchase.is_reachable:
        return (
            f"The target of {target} is unreachable: {percent(purchase.floor)} would be blocked "
            "with any capacity."
        )
    if after.blocking > goal.target_blocking:
        return f"This falls short of the target of {target}."
    return f"This meets the target of {target}."


def _earned(purchase: Purchase) -> str:
    before, after = purchase.before.revenue, purchase.after.revenue
    if not before or after == before:
        return ""
    return f"Revenue is {_against(after, before)}."


def _against(new: float, old: float) -> str:
    """Such as "31% higher"."""
    change = round(100 * (new / old - 1))
    if not change:
        return "the same" if new == old else "about the same"
    return f"{abs(change):,}% {'higher' if change > 0 else 'lower'}"


def _scope(survey: Survey, purchase: Purchase) -> str:
    """Which run the figures are of."""
    failures = "nothing failing; failures can block more"
    if purchase.failures:
        failures = f"the scenario's {counted(purchase.failures, 'failure')}"
    return f"This run is {counted(survey.metrics['requests'], 'request')}, with {failures}."


def _forecast(purchase: Purchase) -> str:
    """What to expect of other requests than the run's."""
    forecast = purchase.forecast
    if not forecast:
        return "Other requests may be blocked more often: this run is too short to tell."
    said = (
        f"Of {forecast.requests:,} requests that were not used to "
        f"{'draft' if forecast.is_of_draft else 'make'} the plan, {percent(forecast.blocking)} are "
        f"blocked{' under that draft' * forecast.is_of_draft}"
        f"{' with nothing failing' * bool(purchase.failures)}"
    )
    if not purchase.items:
        return f"{said}."
    mean, margin = (100 * part for part in forecast.gain)
    chance = ", which could be chance" if margin >= abs(mean) else ""
    way = "fewer" if mean >= 0 else "more"
    return f"{said}: {abs(mean):.1f} ± {margin:.1f} percentage points {way} than before{chance}."


def _even(purchase: Purchase) -> str:
    if purchase.links or purchase.after.blocking >= purchase.before.blocking:
        return ""
    cost, currency = purchase.even_cost, purchase.goal.currency
    amount = f"over {money(purchase.even[-1].cost, currency)}"
    if cost:
        amount = f"about {money(float(f'{cost:.2g}'), currency)}"
    return f"Enlarging everything alike would cost {amount} for the same result."


def _other(algorithm: Algorithm, purchase: Purchase) -> str:
    """What another algorithm gives for nothing: the best that protects as much, if any does."""
    blocking = {name: point.blocking for name, point in purchase.others.items()}
    if not blocking or not purchase.before.blocking:
        return ""
    able = [name for name in blocking if find_algorithm(name).protects >= algorithm.protects]
    name = min(able or blocking, key=blocking.__getitem__)
    if blocking[name] >= purchase.before.blocking:
        return f"Switching the algorithm to {listed(able or blocking, joint='or')} would not help."
    other = find_algorithm(name)
    said = f"With nothing bought, the algorithm {name} would block {percent(blocking[name])}"
    if other.protects == algorithm.protects:
        return f"{said}, with the same protection."
    return f"{said}, {'and' if able else 'but only'} cover {any_one(other.protects)}."


def draw_purchases(substrate: Substrate, purchase: Purchase) -> Drawing:
    """The substrate with its new links, and the upgrades the bolder the larger they are."""
    drawing = Drawing(with_links(substrate, purchase.links))
    drawing.shade(
        {upgrade.resource: upgrade.amount for upgrade in purchase.upgrades}, "more units are added"
    )
    for upgrade in sorted(purchase.upgrades, key=lambda upgrade: -upgrade.amount)[:_MOST_WRITTEN]:
        if substrate.is_facility(upgrade.resource):
            drawing.remarks[upgrade.resource] = f"+{units(upgrade.amount)}"
        else:
            drawing.numbers[substrate.link_of(upgrade.resource)] = f"+{units(upgrade.amount)}"
    drawing.meanings = {mark: f"{noun} to upgrade" for mark, noun in drawing.meanings.items()}
    laid = range(len(substrate.ends), len(drawing.substrate.ends))
    drawing.cover(laid, "laid")
    drawing.numbers |= dict.fromkeys(laid, "new")
    name_ends(drawing)
    return drawing


def to_grow(substrate: Substrate, survey: Survey, purchase: Purchase) -> Answer:
    """The load that stays within the acceptable blocking, before the upgrades and after them."""
    acceptable = purchase.goal.acceptable
    curves = {"As it is": purchase.growth_before}
    if purchase.items:
        curves["With the upgrades"] = purchase.growth_after
    loads = [_limit(growth, acceptable) for growth in curves.values()]
    sentence = f"There is room for {loads[0]} networks at once"
    sentence += f" as it is, and for {loads[1]} with the upgrades." if purchase.items else "."
    if all(not growth.limit and growth.blocking[0] > acceptable for growth in curves.values()):
        lowest = erlangs(purchase.growth_before.loads[0])
        sentence = f"There is no room at any load tried, down to {lowest} networks at once."
    sentence += f" Today's load is {erlangs(survey.load)}."
    remarks = [
        f"Room means that at most {share(acceptable)} of the requests are blocked, with nothing "
        "failing. The load is the average number of networks wanted at once (Erlangs)."
    ]
    lines = [
        AnswerRow(name, "", [erlangs(growth.limit), _against(growth.limit, survey.load)])
        for name, growth in curves.items()
        if growth.limit
    ]
    headings = ["", "Networks at once", "Against today"]
    return Answer(
        QUESTIONS["growth"], sentence, remarks, headings, lines, draw_purchases(substrate, purchase)
    )


def _limit(growth: Growth, acceptable: float) -> str:
    if growth.limit:
        return erlangs(growth.limit)
    if growth.blocking[0] > acceptable:
        return f"fewer than {erlangs(growth.loads[0])}"
    return f"at least {erlangs(growth.loads[-1])}"
