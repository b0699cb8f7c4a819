"""The scenarios that come with lcsvne, and workloads for a substrate of one's own."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from lcsvne.errors import InputError, note
from lcsvne.formats.graphs import substrate_fields
from lcsvne.formats.scenario_reader import read_scenario, substrate_from
from lcsvne.formats.scenario_schema import SUBSTRATE
from lcsvne.formats.text import FilePath
from lcsvne.formats.validation import check, shown
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted
from lcsvne.workload.backbones import backbone
from lcsvne.workload.examples import grouping_trap, small_ring, worked_example
from lcsvne.workload.failures import draw_failures
from lcsvne.workload.parameters import RANDOM_SUBSTRATE, Workload
from lcsvne.workload.requests import draw_requests
from lcsvne.workload.substrates import draw_bandwidths, draw_capacities, waxman_substrate

PAPER = "paper"


@dataclass(frozen=True)
class Preset:
    title: str
    workload: Workload


# A backbone has fewer links than the paper's substrate, so its requests are smaller. Each
# load makes MW-MC block a tenth to a fifth of them.
PRESETS = {
    PAPER: Preset("The paper's set-up (50 sites)", Workload()),
    "germany50": Preset("Germany (germany50)", Workload(load=40, nodes=(2, 5))),
    "cost266": Preset("Europe (cost266)", Workload(load=25, nodes=(2, 5))),
    "nobel-eu": Preset("Europe (nobel-eu)", Workload(load=18, nodes=(2, 5))),
    "geant": Preset("GÉANT (geant)", Workload(load=25, nodes=(2, 4))),
    "janos-us": Preset("USA (janos-us)", Workload(load=20, nodes=(2, 5))),
    "nobel-us": Preset("USA (nobel-us)", Workload(load=25, nodes=(2, 4))),
}

EXAMPLES: dict[str, tuple[str, Callable[[], Scenario]]] = {
    "worked-example": ("The worked example", worked_example),
    "grouping-trap": ("The grouping trap", grouping_trap),
    "small-ring": ("A small ring (suits Exact)", small_ring),
}


def generate(topology: FilePath | nx.Graph = PAPER, **parameters: Any) -> Scenario:
    """A scenario on a preset, a graph, or the substrate of a scenario file."""
    given = {name: value for name, value in parameters.items() if value is not None}
    name = topology.casefold() if isinstance(topology, str) else None
    if name in EXAMPLES:
        if given:
            note(f"{name} is a fixed scenario, so it ignores {', '.join(given)}")
        return EXAMPLES[name][1]()
    return populate(*set_up(topology, **given), in_square=name == PAPER)


def set_up(topology: FilePath | nx.Graph, **given: Any) -> tuple[Substrate, Workload]:
    """The substrate, and a workload that suits it wherever `given` is silent."""
    name = topology.casefold() if isinstance(topology, str) else ""
    if name != PAPER and (misplaced := [key for key in RANDOM_SUBSTRATE if key in given]):
        raise InputError(f"{misplaced[0]}: applies to the topology {PAPER!r} alone")
    if name in PRESETS:
        workload = PRESETS[name].workload.but(**given)
        if name == PAPER and "links" not in given:  # keep the paper's links per site
            most = workload.sites * (workload.sites - 1) // 2
            workload = workload.but(links=min(round(workload.sites * 147 / 50), most))
        substrate = preset_substrate(name, workload)
    else:
        substrate = _own_substrate(topology, Workload().but(**given))
        workload = _suited_to(substrate).but(**given)
    return substrate, _within_reach(workload, substrate, given)


def preset_substrate(name: str, workload: Workload) -> Substrate:
    return waxman_substrate(workload) if name == PAPER else _equip(backbone(name), workload, False)


def populate(substrate: Substrate, workload: Workload, in_square: bool = False) -> Scenario:
    requests = draw_requests(substrate, workload, in_square)
    failures = draw_failures(substrate, workload, requests.arrival[-1])
    return Scenario(substrate, requests, failures, workload.seed)


def _own_substrate(topology: FilePath | nx.Graph, workload: Workload) -> Substrate:
    if isinstance(topology, nx.Graph):
        return _equip(topology, workload, tell=True)
    if not isinstance(topology, str | Path) or not Path(topology).exists():
        names = ", ".join([*PRESETS, *EXAMPLES])
        raise InputError(f"topology: {shown(topology)} is not a graph, a file or one of {names}")
    return read_scenario(topology).substrate


def _equip(graph: nx.Graph, workload: Workload, tell: bool) -> Substrate:
    """Draw the capacities and bandwidths that `graph` lacks."""
    fields = substrate_fields(graph)
    for items, key, noun, draw in (
        (fields["nodes"], "capacity", "site", draw_capacities),
        (fields["links"], "bandwidth", "link", draw_bandwidths),
    ):
        lacking = sum(key not in item for item in items)
        for item, size in zip(items, draw(workload, len(items)).tolist(), strict=True):
            item.setdefault(key, size)
        if lacking and tell:
            low, high = getattr(workload, key)
            note(f"{counted(lacking, noun)} without a {key}: drawn from {low} to {high}")
    return substrate_from(check(SUBSTRATE, fields))


def _suited_to(substrate: Substrate) -> Workload:
    """Request sizes and a load in the proportions of the backbone presets."""
    facilities = int(np.count_nonzero(substrate.capacity))
    largest = 5 if facilities >= 25 else 4 if facilities >= 12 else 3 if facilities >= 6 else 2
    return Workload(nodes=(2, largest), load=max(1, round(0.5 * len(substrate.ends))))


def _within_reach(workload: Workload, substrate: Substrate, given: dict[str, Any]) -> Workload:
    """Fit the default numbers of candidates to a small substrate, and to each other."""
    facilities = int(np.count_nonzero(substrate.capacity))
    if facilities < 2:
        raise InputError(f"topology: protection takes two facilities, and it has {facilities}")
    mean = workload.mean_candidates
    if "mean_candidates" not in given:
        mean = min(max(mean, workload.min_candidates), facilities)
    least = given.get("min_candidates", min(workload.min_candidates, int(mean)))
    return workload.but(mean_candidates=mean, min_candidates=least)
