"""Makes scenarios: the presets, and workloads for a substrate of one's own."""

import os
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx

from lcsvne.errors import InputError, collecting_notes, note
from lcsvne.formats.graphs import groups_of, substrate_fields
from lcsvne.formats.reading import Found, read_customers, read_path
from lcsvne.formats.reading.choices import GUESS, OF_CUSTOMERS, ROLES, Choices
from lcsvne.formats.scenario_writer import Fields
from lcsvne.formats.text import FilePath
from lcsvne.formats.validation import within
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import figure
from lcsvne.workload.backbones import backbone
from lcsvne.workload.customers import annexed, with_customers, with_speeds_kept
from lcsvne.workload.failures import draw_failures, with_regions
from lcsvne.workload.importing import Speeds, check_choice, equip, traced, unequipped
from lcsvne.workload.limits import with_limits
from lcsvne.workload.parameters import MTBF_NAMES, RANDOM_SUBSTRATE, Workload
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
    customers: FilePath | None = None,
    **parameters: Any,
) -> Scenario:
    """A scenario on a preset, a graph or a file's substrate.

    Its requests are drawn or traced. With customers, they are drawn only if they are asked for.
    """
    given = given_in(parameters)
    if trace is None and locations not in (None, "draw"):
        raise InputError("locations: applies to a trace alone")
    choices: Choices = given.get("choices", GUESS)
    source = PAPER if topology is None and trace is None else topology
    files = []  # that may have customers or new links
    if customers is not None:
        files.append(read_customers(customers, choices.only(OF_CUSTOMERS)))
        given["choices"] = _of_the_topology(choices, _is_file(source))
    if _is_file(source):
        found = _read(source, given.pop("site_table", None), given.pop("choices", GUESS))
        if found.has_customers or files:
            found = _for_customers(found, given)
        source = found
        files.insert(0, found)
    elif given.get("choices") == GUESS:
        del given["choices"]
    has_customers = any(file.has_customers for file in files)
    if trace is not None:
        scenario = _from_trace(source, trace, locations or "draw", given)
    elif has_customers and not given.keys() & {"requests", "load"}:
        scenario = _without_requests(source, given)
    else:
        scenario = _drawn(source, given, has_customers)
    unit = (source.unit if isinstance(source, Found) else None) or choices.unit
    for file in files:
        substrate, staying = annexed(file, scenario.substrate, unit)
        scenario = with_customers(replace(scenario, substrate=substrate), staying)
    if isinstance(source, Found) and scenario.requests.are_limited:
        _check_for_limits(source)
    return scenario


def _check_for_limits(found: Found) -> None:
    if found.network:
        with within(found.name):
            found.network.check_for_limits()


def _is_file(topology: object) -> bool:
    is_named = _name(topology) in PRESETS or _name(topology) in EXAMPLES
    return topology is not None and not is_named and not isinstance(topology, nx.Graph)


def _of_the_topology(choices: Choices, is_file: bool) -> Choices:
    """The choices that are left for the topology, where the customers come from another file."""
    left = choices.only([part for part in ROLES if part not in OF_CUSTOMERS])
    return left.model_copy(
        update={"tables": left.tables | {"customers": ""}} if is_file else {"unit": None}
    )


def _for_customers(found: Found, given: dict[str, Any]) -> Found:
    if found.has_speeds and given.pop("speeds", None):
        note("customers need the links' real speeds, so --speeds was ignored")
    return with_speeds_kept(found)


def _example(topology: object) -> Found | None:
    """The fixed scenario of that name, as if it had been read."""
    name = _name(topology)
    return Found("lcsvne scenario", name, EXAMPLES[name][1]()) if name in EXAMPLES else None


def _drawn(topology: Any, given: dict[str, Any], has_customers: bool) -> Scenario:
    example = _example(topology)
    if example and example.scenario and not has_customers:
        if given:
            note(f"{example.name} is a fixed scenario, so it ignores {', '.join(given)}")
        return example.scenario
    substrate, workload, _ = open_source(example or topology, **given)
    return populate(substrate, workload, in_square=_name(topology) == PAPER)


def _without_requests(topology: Any, given: dict[str, Any]) -> Scenario:
    idle = (*_DRAWN_REQUESTS, "delay_stretch", *MTBF_NAMES.values())
    if unused := [key for key in idle if key in given]:
        note(f"ignored {', '.join(unused)}: beside customers, --requests or --load asks for draws")
    substrate, workload, _ = open_source(_example(topology) or topology, draws=False, **given)
    return Scenario(with_regions(substrate, workload), Requests.of([]), (), workload.seed)


def open_source(
    topology: FilePath | nx.Graph | Found,
    *,
    speeds: Speeds | None = None,
    site_table: FilePath | None = None,
    choices: Choices = GUESS,
    draws: bool = True,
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
        if drawing.delay_stretch and draws:
            _check_for_limits(found)
        if found.annex and found is not topology:
            note(f"took only the substrate of {found.name}, and not its {found.annex.contents}")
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
            if draws:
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


def _read(topology: Any, site_table: FilePath | None, choices: Choices) -> Found:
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
    topology: FilePath | nx.Graph | Found | None,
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
        substrate, workload, _ = open_source(source, draws=False, **given)
    scenario = traced(found, substrate, workload, locations)
    requests = with_limits(scenario.substrate, scenario.requests, workload.delay_stretch)
    return replace(scenario, requests=requests)
