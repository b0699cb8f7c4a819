"""The editor's forms: the sites, the links, the workload, and the request being drawn."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dashboard.editor.state import DraftRequest
from dashboard.state.design import OF_THE_RUN, Design
from dashboard.state.runs import Run
from dashboard.ui.labels import WORKLOAD
from dashboard.ui.markup import Node, adder, button, group, row, select, table, tag
from lcsvne.model.delays import link_delays, link_lengths
from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import UNIT, Floats, amount
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, instant
from lcsvne.workload.parameters import MTBF_NAMES, RANDOM_SUBSTRATE, Workload
from lcsvne.workload.presets import PAPER

_MOST_ROWS = 150
_FAILURES = (*MTBF_NAMES.values(), "mttr")
_DRAWN = ("capacity", "bandwidth")
_KEEP = "Stop drawing requests and failures, so that changing the sites leaves them as they are"
_MOST_GIVEN = 20
_STRETCH = " A delay limit of 1.5 is 1.5 times the usual delay between a link's ends; 0 is none."
_DELAYS = "A grey figure applies until you type one: 5 µs for each km, and km as on the map."


def field(what: str, index: int, value: object, label: str, **more: Any) -> Node:
    about = {"data_set": what, "data_index": index, "aria_label": label}
    return tag("input", defaultValue=str(value), autoComplete="off", **about, **more)


def remover(action: str, index: int, name: str) -> Node:
    return button("×", action, index, "remove", aria_label=f"Remove {name}", title=f"Remove {name}")


def linker(names: Sequence[str], action: str) -> Node:
    """Two menus and a button, for adding a link by keyboard."""
    order = sorted(range(len(names)), key=names.__getitem__)
    options = {n: names[n] for n in order}
    ends = (
        select(options, aria_label=label, defaultValue=order[first])
        for label, first in (("One end", 0), ("The other end", -1))
    )
    return tag("div.linker", *ends, button("Link", action))


def sites(substrate: Substrate, find: str, selected: int | None) -> Node:
    axes = ("Longitude", "Latitude") if substrate.geographic else ("x", "y")
    positions = completed_positions(substrate)

    def cells(site: int) -> list[Node]:
        name = substrate.labels[site]
        return [
            field("label", site, name, f"Name of {name}"),
            field("capacity", site, amount(substrate.capacity[site]), f"Capacity of {name}"),
            field("across", site, f"{positions[site, 0]:.7g}", f"{axes[0]} of {name}"),
            field("up", site, f"{positions[site, 1]:.7g}", f"{axes[1]} of {name}"),
            remover("remove_site", site, name),
        ]

    shown, more = _shown(substrate.labels, find, selected)
    rows = [
        row(*cells(n), kind="chosen" * (n == selected), key=n, data_keys=f"s{n}") for n in shown
    ]
    hint = tag("p.hint", "A site with capacity 0 is a switch with no data centre.")
    return group(table("edit.sites", ["Name", "Capacity", *axes, None], rows), more or hint)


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
            remover("remove_link", n, names[n]),
            kind="chosen" * (n == selected),
            key=n,
            data_keys=f"e{n}",
        )
        for n in shown
    ]
    if not names:
        return tag("p.hint", "There are no links yet. Choose Add links, and click two sites.")
    headings: list[Node] = ["Link", "Bandwidth", "Delay (ms)", "Length (km)", None]
    return group(table("edit.links", headings, rows), more or tag("p.hint", _DELAYS))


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
    names = ["seed", *_FAILURES]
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
    hint = "Ranges are written as 2-10." + _STRETCH * design.random
    drawn = section("Drawn with the seed", (*_DRAWN, *RANDOM_SUBSTRATE))
    return tag(
        "div.settings",
        section(tag("label", box, " Random requests"), requests, hint),
        button("Keep these requests", "keep_requests", title=_KEEP) if design.random else None,
        section(
            "Random failures", _FAILURES, "In lifetimes. With a time of 0, that kind never fails."
        ),
        None if design.substrate else drawn,
    )


def summary(scenario: Scenario) -> Node:
    parts = counted(len(scenario.requests), "request"), counted(len(scenario.failures), "failure")
    return group(tag("span", " and ".join(parts)), button("Watch it", "view", "live", "primary"))


def draft_form(draft: DraftRequest, substrate: Substrate, design: Design) -> Node:
    nodes = [
        row(
            field("node", n, node["id"], f"Name of node {node['id']}"),
            field("demand", n, f"{node['demand']:.12g}", f"Demand of {node['id']}"),
            _candidates(draft, n, substrate),
            remover("remove_node", n, node["id"]),
            kind="chosen" * (n == draft.chosen),
            key=n,
        )
        for n, node in enumerate(draft.nodes)
    ]
    links = []
    for n, link in enumerate(draft.links):
        name = f"{link['source']}–{link['target']}"
        need = field("need", n, f"{link['bandwidth']:.12g}", f"Bandwidth of {name}")
        most = "" if link.get("max_delay") is None else f"{link['max_delay']:.12g}"
        limit = field("limit", n, most, f"Delay limit of {name} in ms", placeholder="none")
        links.append(row(name, need, limit, remover("remove_wire", n, name), key=n))
    given = [
        row(
            request["id"],
            f"{counted(len(request['nodes']), 'node')} at time "
            f"{instant(request.get('arrival') or 0)}",
            remover("withdraw", n, f"request {request['id']}"),
        )
        for n, request in list(enumerate(design.requests))[-_MOST_GIVEN:]
    ]
    headings: list[Node] = ["Virtual link", "Bandwidth", "Delay limit (ms)", None]
    return group(
        table("edit.nodes", ["Node", "Demand", "Candidates", None], nodes) if nodes else None,
        table("edit.wires", headings, links) if links else None,
        linker([node["id"] for node in draft.nodes], "add_wire") if nodes[1:] else None,
        table("edit.given", ["In the run", "Request", None], given) if given else None,
    )


def _candidates(draft: DraftRequest, number: int, substrate: Substrate) -> Node:
    node, labels = draft.nodes[number], substrate.labels
    allowed = [substrate.index[site] for site in node["candidates"]]
    chips = (
        button(f"{labels[s]} ×", "allow", f"{number} {s}", title=f"Take {labels[s]} away")
        for s in allowed
    )
    others = {s: labels[s] for s in substrate.capacity.nonzero()[0].tolist() if s not in allowed}
    add = adder(others, aria_label=f"Add a candidate for {node['id']}", data_allow=number)
    return tag("div.candidates", *chips, add)


def draft_actions(draft: DraftRequest, time: float) -> Node:
    when = f"Submit at time {instant(time)}" if time else "Submit"
    return group(
        button("Add a node", "add_node"),
        tag("label", "Lifetime ", field("lifetime", 0, f"{draft.lifetime:.12g}", "Lifetime")),
        button(when, "submit", kind="primary", disabled=not draft.nodes),
    )
