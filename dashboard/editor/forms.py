"""The editor's forms: the sites, the links, the workload, and the request being drawn."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dashboard.state.design import OF_THE_RUN, Design
from dashboard.state.runs import Run
from dashboard.ui.labels import WORKLOAD
from dashboard.ui.markup import Node, button, group, row, select, table, tag
from lcsvne.model.availability import availabilities
from lcsvne.model.delays import link_delays, link_lengths
from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import UNIT, Floats, amount
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, figure
from lcsvne.workload.parameters import MTBF_NAMES, RANDOM_SUBSTRATE, Workload
from lcsvne.workload.presets import PAPER

_MOST_ROWS = 150
_FAILURES = (*MTBF_NAMES.values(), "mttr")
_DRAWN = ("capacity", "bandwidth")
_KEEP = "Stop drawing requests and failures, so that changing the sites leaves them as they are"
_STRETCH = " A delay limit of 1.5 is 1.5 times the usual delay between a link's ends; 0 is none."
ASSUMED = "A grey figure is assumed until you type one."
_DELAYS = (
    "A grey figure applies until you type one: 5 µs for each km, km as on the map, and the usual "
    "availability of so much fibre."
)
_SHARE = "Availability (%)"


def field(what: str, index: int, value: object, label: str, **more: Any) -> Node:
    about = {"data_set": what, "data_index": index, "aria_label": label}
    return tag("input", defaultValue=str(value), autoComplete="off", **about, **more)


def remover(action: str, index: int, name: str) -> Node:
    return button("×", action, index, "remove", aria_label=f"Remove {name}", title=f"Remove {name}")


def percentage(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.12g}"


def availability(kind: str, index: int, substrate: Substrate, risk: int) -> Node:
    """The field for the availability of a site, a link or a group, which is `risk`."""
    shares, is_assumed = availabilities(substrate)
    share, label = shares.item(risk), f"Availability of {substrate.risk_label(risk)} in percent"
    if not is_assumed[risk]:
        return field(f"{kind}_availability", index, percentage(share), label)
    digits = 1 - math.floor(math.log10(100 * (1 - share)))  # two of the time that it is down
    return field(f"{kind}_availability", index, "", label, placeholder=figure(100 * share, digits))


def linker(names: Sequence[str], action: str, label: str = "Link", more: Node = None) -> Node:
    """Two menus and a button, for adding a link by keyboard."""
    order = sorted(range(len(names)), key=names.__getitem__)
    options = {n: names[n] for n in order}
    ends = (
        select(options, aria_label=end, defaultValue=order[first])
        for end, first in (("One end", 0), ("The other end", -1))
    )
    return tag("div.linker", *ends, more, button(label, action))


def sites(substrate: Substrate, find: str, selected: int | None) -> Node:
    axes = ("Longitude", "Latitude") if substrate.geographic else ("x", "y")
    positions = completed_positions(substrate)

    def cells(site: int) -> list[Node]:
        name = substrate.labels[site]
        return [
            field("label", site, name, f"Name of {name}"),
            field("capacity", site, amount(substrate.capacity[site]), f"Capacity of {name}"),
            availability("site", site, substrate, site) if substrate.capacity[site] else None,
            field("across", site, f"{positions[site, 0]:.7g}", f"{axes[0]} of {name}"),
            field("up", site, f"{positions[site, 1]:.7g}", f"{axes[1]} of {name}"),
            remover("remove_site", site, name),
        ]

    shown, more = _shown(substrate.labels, find, selected)
    rows = [
        row(*cells(n), kind="chosen" * (n == selected), key=n, data_keys=f"s{n}") for n in shown
    ]
    hint = tag("p.hint", f"A site with capacity 0 is a switch with no data centre. {ASSUMED}")
    return group(table("edit.sites", ["Name", "Capacity", _SHARE, *axes, None], rows), more or hint)


def links(substrate: Substrate, find: str, selected: int | None) -> Node:
    names = [substrate.link_label(link) for link in range(len(substrate.ends))]
    shown, more = _shown(names, find, selected)
    delays, lengths = _defaults(substrate)
    rows = [
        row(
            names[n],
            field("bandwidth", n, amount(substrate.bandwidth[n]), f"Bandwidth of {names[n]}"),
            _optional("delay", n, substrate.given_delay, delays, f"Delay of {names[n]} in ms"),
            _optional("km", n, substrate.given_km, lengths, f"Length of {names[n]} in km"),
            availability("link", n, substrate, substrate.link_resource(n)),
            remover("remove_link", n, names[n]),
            kind="chosen" * (n == selected),
            key=n,
            data_keys=f"e{n}",
        )
        for n in shown
    ]
    if not names:
        return tag("p.hint", "There are no links yet. Choose Add links, and click two sites.")
    headings: list[Node] = ["Link", "Bandwidth", "Delay (ms)", "Length (km)", _SHARE, None]
    existing = table("edit.links", headings, rows), more or tag("p.hint", _DELAYS)
    return group(_new_links(substrate, find), *existing)


def _new_links(substrate: Substrate, find: str) -> Node:
    """The user's priced list, from which Plan may buy."""
    offers, labels = substrate.new_links, substrate.labels
    names = [f"{labels[link.source]}–{labels[link.target]}" for link in offers]
    shown, more = _shown(names, find, None)

    def cells(n: int) -> list[Node]:
        link, name = offers[n], names[n]
        size = "" if link.bandwidth is None else amount(link.bandwidth)
        km = "" if link.km is None else f"{link.km:.12g}"
        return [
            name,
            field("new_bandwidth", n, size, f"Bandwidth of new {name}", placeholder="as others"),
            field("new_km", n, km, f"Length of new {name} in km", placeholder="from map"),
            field("new_cost", n, figure(link.cost, 6), f"Cost of new {name}"),
            remover("remove_new_link", n, f"new {name}"),
        ]

    rows = [row(*cells(n), key=n) for n in shown]
    headings: list[Node] = ["New link", "Bandwidth", "Length (km)", "Cost", None]
    cost = tag("input", placeholder="Cost", inputMode="decimal", aria_label="Cost of a new link")
    return tag(
        "details.new-links",
        tag("summary", f"Links that Plan could lay ({len(offers):,})"),
        group(table("edit.offers", headings, rows), more) if rows else None,
        linker(labels, "add_new_link", "Add", cost),
        open=bool(offers),
    )


def _defaults(substrate: Substrate) -> tuple[Floats, Floats]:
    """The delay and the length of each link, were its field for that left empty."""
    delays = link_delays(replace(substrate, given_delay=None)) / UNIT
    return delays, link_lengths(replace(substrate, given_km=None))


def _optional(what: str, link: int, given: Floats | None, default: Floats, label: str) -> Node:
    value = "" if given is None or math.isnan(given[link]) else f"{given[link]:.12g}"
    size = default[link]
    usual = "" if math.isnan(size) else f"{size:.0f}" if size >= 100 else f"{size:.3g}"
    return field(what, link, value, label, placeholder=usual)


def _shown(names: Sequence[str], find: str, selected: int | None) -> tuple[list[int], Node]:
    matching = [n for n, name in enumerate(names) if find.strip().casefold() in name.casefold()]
    shown = matching[:_MOST_ROWS]
    if selected is not None and selected not in shown:
        shown.insert(0, selected)
    if len(matching) > len(shown):
        return shown, tag("p.hint", f"and {len(matching) - len(shown):,} more: use Find")
    return shown, None if matching else tag("p.hint", "Nothing has that name.")


def in_force(design: Design, run: Run) -> dict[str, str]:
    """The parameters that have an effect on this run."""
    values = dict(design.workload) | {"seed": design.seed}
    is_still = design.requests and design.customers == design.requests  # no time passes
    names = ["seed", *(() if is_still else _FAILURES)]
    if design.random:
        values |= run.model_dump(include=set(OF_THE_RUN))
        names = [name for name in WORKLOAD if name not in (*_DRAWN, *RANDOM_SUBSTRATE)]
    if not design.substrate:
        names += [*_DRAWN, *(RANDOM_SUBSTRATE if design.preset == PAPER else ())]
    return {name: _text(values[name]) for name in names}


def _text(value: Any) -> str:
    return "-".join(map(str, value)) if isinstance(value, tuple) else f"{value:.12g}"


def workload(design: Design, run: Run) -> Node:
    values = in_force(design, run)

    def section(title: Node, names: Sequence[str], hint: str = "") -> Node:
        fields = (
            tag(
                "label",
                WORKLOAD[name],
                field(f"workload.{name}", 0, values[name], WORKLOAD[name]),
                title=Workload.model_fields[name].description,
                key=name,
            )
            for name in names
            if name in values
        )
        return group(tag("h3", title), tag("div.parameters", *fields), tag("p.hint", hint))

    box = tag("input", type="checkbox", data_on=design.random, data_set="random")
    requests = [name for name in WORKLOAD if name not in (*_FAILURES, *_DRAWN, *RANDOM_SUBSTRATE)]
    hint = f"Ranges are written as 2-10.{_STRETCH}" * design.random
    timing = "In lifetimes. With a time of 0, that kind never fails."
    drawn = section("Drawn with the seed", (*_DRAWN, *RANDOM_SUBSTRATE))
    return tag(
        "div.settings",
        section(tag("label", box, " Random requests"), requests, hint),
        button("Keep these requests", "keep_requests", title=_KEEP) if design.random else None,
        section("Random failures", _FAILURES, timing) if "mttr" in values else None,
        None if design.substrate else drawn,
    )


def summary(scenario: Scenario) -> Node:
    parts = [counted(len(scenario.requests), "request"), counted(len(scenario.failures), "failure")]
    if scenario.requests.only_customers:
        parts[: 1 if scenario.failures else 2] = [counted(len(scenario.requests), "customer")]
    return group(tag("span", " and ".join(parts)), button("Watch it", "view", "live", "primary"))
