"""Makes scenarios: the presets, and workloads for a substrate of one's own."""

import os
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx

from lcsvne.errors import InputError, collecting_notes, note
from lcsvne.formats.graphs import groups_of, substrate_fields
from lcsvne.formats.reading import Found, read_path
from lcsvne.formats.reading.choices import GUESS, Choices
from lcsvne.formats.scenario_writer import Fields
from lcsvne.formats.text import FilePath
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import figure
from lcsvne.workload.backbones import backbone
from lcsvne.workload.failures import draw_failures, with_regions
from lcsvne.workload.importing import Speeds, check_choice, equip, traced, unequipped
from lcsvne.workload.limits import with_limits
from lcsvne.workload.parameters import RANDOM_SUBSTRATE, Workload
from lcsvne.workload.presets import EXAMPLES, PAPER, PRESETS
from lcsvne.workload.requests import draw_requests
from lcsvne.workload.substrates import equipped, waxman_substrate
from lcsvne.workload.suiting import proportional_workload, suited_workload, within_reach

_DRAWN_REQUESTS = (
    "load", "requests", "mean_lifetime", "nodes", "connectivity", "node_demand", "link_demand",
)  # fmt: skip


class Source(NamedTuple):
    """A substrate, and the workload for it."""

    substrate: Substrate
    workload: Workload
    fields: Fields | None  # of a file's or a graph's substrate, without what was drawn


def given_in(parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters that are not None, with a file's columns, sheets and unit as `choices`."""
    given = {name: value for name, value in parameters.items() if value is not None}
    choices = Choices.checked(**{key: given.pop(key, None) for key in Choices.model_fields})
    return given if choices == GUESS else given | {"choices": choices}


def generate(
    topology: FilePath | nx.Graph | None = None,
    *,
    trace: FilePath | None = None,
    locations: str | None = None,
    **parameters: Any,
) -> Scenario:
    """A scenario on a preset, a graph or a file's substrate, with drawn or traced requests."""
    given = given_in(parameters)
    if trace is not None:
        return _from_trace(topology, trace, locations or "draw", given)
    if locations not in (None, "draw"):
        raise InputError("locations: applies to a trace alone")
    topology = PAPER if topology is None else topology
    name = _name(topology)
    if name in EXAMPLES:
        if given:
            note(f"{name} is a fixed scenario, so it ignores {', '.join(given)}")
        return EXAMPLES[name][1]()
    substrate, workload, _ = open_source(topology, **given)
    return populate(substrate, workload, in_square=name == PAPER)


def open_source(
    topology: FilePath | nx.Graph | Found,
    *,
    speeds: Speeds | None = None,
    site_table: FilePath | None = None,
    choices: Choices = GUESS,
    for_trace: bool = False,
    **given: Any,
) -> Source:
    """The substrate, and a workload that suits it wherever `given` is silent."""
    name, fields = _name(topology), None
    check_choice("speeds", speeds or "draw", "draw", "scale")
    if name != PAPER and (misplaced := [key for key in RANDOM_SUBSTRATE if key in given]):
        raise InputError(f"{misplaced[0]}: applies to the topology {PAPER!r} alone")
    if site_table is not None and (name in PRESETS or isinstance(topology, nx.Graph | Found)):
        raise InputError("site_table: applies only where the topology is a table of links")
    if choices != GUESS and (name in PRESETS or isinstance(topology, nx.Graph)):
        raise InputError("columns, sheets and units apply only where the topology is a file")
    if name in PRESETS:
        workload = PRESETS[name].workload.but(**given)
        if name == PAPER and "links" not in given:  # keep the paper's links per site
            most = workload.sites * (workload.sites - 1) // 2
            workload = workload.but(links=min(round(workload.sites * 147 / 50), most))
        substrate = preset_substrate(name, workload)
    elif isinstance(topology, nx.Graph):
        drawing = Workload().but(**given)
        fields = substrate_fields(topology) | {"groups": groups_of(topology)}
        substrate = equipped(fields, drawing, with_notes=True)
        workload = proportional_workload(substrate).but(**given)
    else:
        drawing = Workload().but(**given)
        found = topology if isinstance(topology, Found) else _read(topology, site_table, choices)
        fields = unequipped(found, drawing, speeds)
        if speeds == "scale" and not (found.has_speeds or found.has_gaps):
            note("the file has no link speeds to scale")
        if found.scenario:
            substrate = found.scenario.substrate
            workload = proportional_workload(substrate).but(**given)
        else:
            substrate = equipped(fields, drawing, with_notes=True)
            # Judged with the usual ranges, so that asking for more bandwidth lowers the blocking.
            with collecting_notes():
                workload = suited_workload(equip(found, Workload(), speeds)).but(**given)
            if not for_trace:
                _note_unusual(found, workload, given)
    return Source(substrate, within_reach(workload, substrate, given), fields)


def preset_substrate(name: str, workload: Workload) -> Substrate:
    if name == PAPER:
        return waxman_substrate(workload)
    return equipped(substrate_fields(backbone(name)), workload)


def populate(substrate: Substrate, workload: Workload, in_square: bool = False) -> Scenario:
    requests = draw_requests(substrate, workload, in_square)
    substrate = with_regions(substrate, workload)
    failures = draw_failures(substrate, workload, requests.arrival[-1])
    return Scenario(substrate, requests, failures, workload.seed)


def _name(topology: object) -> str:
    return topology.casefold() if isinstance(topology, str) else ""


def _read(topology: FilePath, site_table: FilePath | None, choices: Choices) -> Found:
    # Path.exists raises on a name that is too long.
    if not isinstance(topology, str | os.PathLike) or not os.path.exists(topology):  # noqa: PTH110
        names = ", ".join([*PRESETS, *EXAMPLES])
        raise InputError(f'topology: "{topology}" is not a graph, a file or one of {names}')
    return read_path(topology, site_table, choices)


def _note_unusual(found: Found, workload: Workload, given: dict[str, Any]) -> None:
    if found.trace:
        note(f"took only the substrate of {found.name}; give it as the trace to use its requests")
    if workload.one_component and "one_component" not in given:
        note("requests go to the largest component alone (--one-component 0 sends them anywhere)")
    usual = Workload()
    for key, noun in (("node_demand", "capacities"), ("link_demand", "bandwidths")):
        low, high = getattr(workload, key)
        if key not in given and (low, high) != getattr(usual, key):
            note(f"{key} runs from {figure(low, 6)} to {figure(high, 6)}, to suit the {noun}")


def _from_trace(
    topology: FilePath | nx.Graph | None,
    trace: FilePath,
    locations: str,
    given: dict[str, Any],
) -> Scenario:
    found = read_path(trace, choices=given.get("choices", GUESS) if topology is None else GUESS)
    if not found.requests:
        raise InputError(f"{found.name}: seems to be a substrate ({found.format}), not a trace")
    if topology is None and not found.has_substrate:
        raise InputError(f"{found.name}: holds requests and no substrate; give a topology too")
    if topology is not None and found.has_substrate:
        note(f"took only the requests of {found.name}, since a topology is given")
    if unused := [key for key in _DRAWN_REQUESTS if key in given]:
        note(f"a trace has its own requests, so it ignores {', '.join(unused)}")
    if _name(topology) in EXAMPLES:
        substrate, workload = EXAMPLES[_name(topology)][1]().substrate, Workload().but(**given)
    else:
        source = found if topology is None else topology
        substrate, workload, _ = open_source(source, for_trace=True, **given)
    scenario = traced(found, substrate, workload, locations)
    requests = with_limits(scenario.substrate, scenario.requests, workload.delay_stretch)
    return replace(scenario, requests=requests)
