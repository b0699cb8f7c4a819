"""What happens if we lose this site: the ranking, and the shading of the map."""

from dashboard.state.risks import MOST_PAIRS, pairs, singles
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.drawing.drawing import Drawing
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.stakes import Pairs, Stake
from lcsvne.wording import counted, figure, listed

_NAMED = 3  # the worst facilities get a number
_MEASURES = {"networks": "Networks", "nodes": "Nodes", "revenue": "Revenue", "down": "Down"}


def names(replay: Replay, risk: Stake) -> str:
    return listed(replay.scenario.substrate.labels[site] for site in risk.sites)


def verdict(replay: Replay, position: int, by: str) -> tuple[str, str]:
    """The finding, and what goes with it."""
    if by == "pairs":
        return _verdict_on_pairs(replay, pairs(replay, position))
    risks = singles(replay, position, "networks" if by == "down" else by)
    if not risks or not risks[0].networks:
        return "Nothing is running, so no failure would move anything.", ""
    worst, fatal = risks[0], [risk for risk in singles(replay, position, "down") if risk.down]
    outcome = "No single data centre's failure takes a network down."
    if fatal:
        outcome = (
            f"{len(fatal)} of {len(risks)} data centres would take networks down with them, "
            f"{names(replay, fatal[0])} the most ({fatal[0].down})."
        )
    finding = (
        f"Losing {names(replay, worst)} would hit the most: {counted(worst.networks, 'network')}, "
        f"worth {figure(worst.revenue)} in revenue."
    )
    return finding, outcome


def _verdict_on_pairs(replay: Replay, found: Pairs) -> tuple[str, str]:
    caveat = "" if found.complete else " Not every pair's strain on the pool could be tried."
    if not found.worst:
        return "No two failures together would take a network down.", caveat.strip()
    worst = found.worst[0]
    return (
        f"{found.harmful:,} of {counted(found.of, 'pair')} of failures would take something down.",
        f"The worst is {names(replay, worst)}, with {counted(worst.down, 'network')}.{caveat}",
    )


def table(replay: Replay, position: int, by: str) -> Node:
    is_pairs = by == "pairs"
    risks = pairs(replay, position).worst if is_pairs else singles(replay, position, by)
    modes = (
        button("One data centre", "ranking", "networks", pressed=not is_pairs),
        button("Two at once", "ranking", "pairs", pressed=is_pairs),
    )
    measures = {name: title for name, title in _MEASURES.items() if not is_pairs or name != "down"}
    columns = [
        tag("span", title)
        if is_pairs
        else button(title, "ranking", name, pressed=name == by, title="Rank by this column")
        for name, title in measures.items()
    ]
    kind = "risk.pair" if is_pairs else "risk"
    lead = tag("span", "Go down if" if is_pairs else "If we lose")
    heading = tag(f"div.row.heading.{kind}", lead, *columns)
    rows = [
        button(
            group(
                tag("b", names(replay, risk), title=names(replay, risk)),
                *(_cell(risk, name) for name in measures),
            ),
            "suppose",
            " ".join(map(str, risk.sites)),
            f"row.{kind}",
            data_keys=" ".join(f"s{site}" for site in risk.sites),
        )
        for risk in risks
    ]
    about = "What runs there, and what would be down."
    if is_pairs:
        about = f"The {MOST_PAIRS} worst at most, failing in the order named."
    return group(tag("div.group", *modes), tag("p.hint", f"{about} Click a row."), heading, *rows)


def _cell(risk: Stake, name: str) -> Node:
    lost = name == "down" and risk.down > 0
    return tag("span" + ".lost" * lost, figure(getattr(risk, name)))


def shares(replay: Replay, position: int, by: str) -> dict[int, float]:
    """Per facility, from 0 to 1 and the worst first. In pairs it takes its worst pair's."""
    if by == "pairs":
        found = pairs(replay, position)
        harm = {site: risk.down for risk in found.worst[:1] for site in risk.sites}
        harm |= found.worst_with
    else:
        harm = {risk.sites[0]: getattr(risk, by) for risk in singles(replay, position, by)}
    most = max(harm.values(), default=0) or 1
    return {site: value / most for site, value in harm.items()}


def shade(replay: Replay, position: int, by: str) -> Drawing:
    """The map with each facility shaded by its share, and the worst ones numbered."""
    moment, found = replay.moment(position), shares(replay, position, by)
    drawing = Drawing(moment.substrate)
    drawing.load(moment.reserved)
    facilities = set(moment.substrate.capacity.nonzero()[0].tolist()) - moment.down
    drawing.shades = {site: found.get(site, 0) for site in facilities}
    for rank, site in enumerate(list(found)[: 2 if by == "pairs" else _NAMED], 1):
        if found[site]:
            drawing.badge(site, "worst", "1" if by == "pairs" else str(rank))
    drawing.subject.clear()  # it is the whole map
    drawing.fail(moment.failed)
    return drawing
