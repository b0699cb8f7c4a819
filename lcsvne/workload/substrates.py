"""Random substrates, and random capacities for substrates that have none."""

import math
from dataclasses import replace

import numpy as np
from networkx.utils import UnionFind

from lcsvne.errors import InputError, note
from lcsvne.formats.risk_fields import groups_from
from lcsvne.formats.scenario_reader import substrate_from
from lcsvne.formats.scenario_schema import GroupData, SubstrateData
from lcsvne.formats.scenario_writer import Fields
from lcsvne.formats.validation import check, schema_of
from lcsvne.graph import streams
from lcsvne.model.numbers import Floats, Ints, frozen, indices, millionths
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted
from lcsvne.workload.parameters import Workload


def draw_capacities(workload: Workload, count: int) -> Ints:
    return _whole_numbers(workload.seed, streams.CAPACITIES, workload.capacity, count)


def draw_bandwidths(workload: Workload, count: int) -> Ints:
    return _whole_numbers(workload.seed, streams.BANDWIDTHS, workload.bandwidth, count)


def equipped(fields: Fields, workload: Workload, with_notes: bool = False) -> Substrate:
    """The substrate in `fields`, with the capacities and bandwidths that it lacks drawn.

    `fields` may have its `groups` and `new_links` beside its nodes and links.
    """
    whole = {"new_links": fields.get("new_links")}
    for part, key, noun, draw in (
        ("nodes", "capacity", "site", draw_capacities),
        ("links", "bandwidth", "link", draw_bandwidths),
    ):
        items = fields[part]
        sizes = draw(workload, len(items)).tolist()
        whole[part] = [{key: size, **item} for item, size in zip(items, sizes, strict=True)]
        if with_notes and (lacking := sum(key not in item for item in items)):
            low, high = getattr(workload, key)
            note(f"the {key} of {counted(lacking, noun)} was drawn from {low} to {high}")
    substrate = substrate_from(check(schema_of(SubstrateData), whole))
    groups = check(schema_of(dict[str, list[GroupData]]), {"groups": fields.get("groups", [])})
    return replace(substrate, groups=groups_from(substrate, groups["groups"]))


def waxman_substrate(workload: Workload) -> Substrate:
    """Sites uniform in a square; links drawn with weight exp(-distance / (waxman × diagonal))."""
    sites, links = workload.sites, workload.links
    if not sites - 1 <= links <= math.comb(sites, 2):
        raise InputError(
            f"links: {sites} connected sites have from {sites - 1} to "
            f"{math.comb(sites, 2):,} links, not {links}"
        )
    unit_square = streams.uniforms(workload.seed, streams.SITES, 2 * sites).reshape(-1, 2).round(4)
    names = tuple(f"S{number + 1}" for number in range(sites))
    return Substrate(
        ids=names,
        labels=names,
        capacity=millionths(draw_capacities(workload, sites)),
        positions=frozen((unit_square * workload.area).round(9)),
        geographic=False,
        ends=indices(_draw_links(workload, unit_square)),
        bandwidth=millionths(draw_bandwidths(workload, links)),
    )


def _draw_links(workload: Workload, unit_square: Floats) -> list[tuple[int, int]]:
    """Weighted draws without replacement, keeping as many back as it takes to connect."""
    sources, targets = np.triu_indices(workload.sites, 1)
    distance = np.linalg.norm(unit_square[sources] - unit_square[targets], axis=1)
    lots = streams.uniforms(workload.seed, streams.LINKS, len(distance))
    order = np.argsort(np.log(-np.log(lots)) + distance / (workload.waxman * math.sqrt(2)))
    spare = workload.links - (workload.sites - 1)
    parts = UnionFind()
    chosen: list[tuple[int, int]] = []
    for pair in order:
        source, target = sources.item(pair), targets.item(pair)
        if parts[source] != parts[target]:
            parts.union(source, target)
        elif spare:
            spare -= 1
        else:
            continue
        chosen.append((source, target))
        if len(chosen) == workload.links:
            break
    return sorted(chosen)


def _whole_numbers(seed: int, purpose: int, bounds: tuple[int, int], count: int) -> Ints:
    low, high = bounds
    return low + (streams.uniforms(seed, purpose, count) * (high - low + 1)).astype(np.int64)
