"""The editor's tables of sites and links, and its form for the workload."""

from collections.abc import Sequence
from typing import Any

from dashboard.state.design import OF_THE_RUN, Design
from dashboard.state.runs import Run
from dashboard.ui.labels import WORKLOAD
from dashboard.ui.markup import Node, button, group, row, table, tag
from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import amount
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted
from lcsvne.workload.parameters import MTBF_NAMES, RANDOM_SUBSTRATE, Workload
from lcsvne.workload.presets import PAPER

_MOST_ROWS = 150
_FAILURES = (*MTBF_NAMES.values(), "mttr")
_DRAWN = ("capacity", "bandwidth")
_KEEP = "Stop drawing requests and failures, so that changing the sites leaves them as they are"


def field(what: str, index: int, value: object, label: str, **more: Any) -> Node:
    about = {"data_set": what, "data_index": index, "aria_label": label}
    return tag("input", defaultValue=str(value), autoComplete="off", **about, **more)


def remover(action: str, index: int, name: str) -> Node:
    return button("×", action, index, "remove", aria_label=f"Remove {name}", title=f"Remove {name}")


def linker(names: Sequence[str], action: str) -> Node:
    """Two menus and a button, for adding a link by keyboard."""
    order = sorted(range(len(names)), key=names.__getitem__)
    options = [tag("option", names[n], value=n) for n in order]
    ends = (
        tag("select", *options, aria_label=label, defaultValue=order[first])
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
    rows = [
        row(
            names[n],
            field("bandwidth", n, amount(substrate.bandwidth[n]), f"Bandwidth of {names[n]}"),
            remover("remove_link", n, names[n]),
            kind="chosen" * (n == selected),
            key=n,
            data_keys=f"e{n}",
        )
        for n in shown
    ]
    if not names:
        return tag("p.hint", "There are no links yet. Choose Add links, and click two sites.")
    return group(table("edit.links", ["Link", "Bandwidth", None], rows), more)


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
    drawn = section("Drawn with the seed", (*_DRAWN, *RANDOM_SUBSTRATE))
    return tag(
        "div.settings",
        section(tag("label", box, " Random requests"), requests, "Ranges are written as 2-10."),
        button("Keep these requests", "keep_requests", title=_KEEP) if design.random else None,
        section(
            "Random failures", _FAILURES, "In lifetimes. With a time of 0, that kind never fails."
        ),
        None if design.substrate else drawn,
    )


def summary(scenario: Scenario) -> Node:
    parts = counted(len(scenario.requests), "request"), counted(len(scenario.failures), "failure")
    return group(tag("span", " and ".join(parts)), button("Watch it", "view", "live", "primary"))
