"""The share of the time that each facility, link and group is up: as given, or a usual figure."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lcsvne.model.delays import PER_KM, link_delays, link_lengths
from lcsvne.model.numbers import UNIT, Flags, Floats, frozen
from lcsvne.model.risks import Group
from lcsvne.model.substrate import Substrate

MINUTES_A_YEAR = 365.25 * 24 * 60
OF_A_FACILITY = 0.9998
CUTS_PER_KM = 0.002  # a year
REPAIR_HOURS = 12
USUAL_KM = 100  # of a link about which nothing is known


class Availabilities(NamedTuple):
    """An entry per risk. A whole site has 1: it is lost only with its parts, or with a group."""

    shares: Floats
    is_assumed: Flags


@lru_cache(maxsize=8)
def availabilities(substrate: Substrate) -> Availabilities:
    facilities = np.where(substrate.capacity > 0, OF_A_FACILITY, 1.0)
    links = _of_fibre(_fibre_km(substrate))
    groups = [_usual(group, links) for group in substrate.groups]
    usual = np.concatenate([facilities, links, np.ones(substrate.size), groups])

    given = np.full(len(usual), np.nan)
    if substrate.given_availability is not None:
        given[: substrate.risks.resources] = substrate.given_availability
    given[: substrate.size][substrate.capacity == 0] = np.nan
    of_groups = np.array([group.availability for group in substrate.groups], np.float64)
    given[len(given) - len(of_groups) :] = of_groups
    is_missing = np.isnan(given)
    return Availabilities(frozen(np.where(is_missing, usual, given)), is_missing & (usual < 1))


def route_km(air_line: Floats) -> Floats:
    """The usual length of a cable between two places: 1.5 times the air line, or 1.25 if far."""
    return np.maximum(np.minimum(1.5 * air_line, 1500), 1.25 * air_line)


def _fibre_km(substrate: Substrate) -> Floats:
    """Each link's length in the ground: as given, or from the map, or else from its delay."""
    km = link_lengths(substrate)
    is_from_map = True if substrate.given_km is None else np.isnan(substrate.given_km)
    km = np.where(is_from_map, route_km(km), km)
    from_delay = link_delays(substrate) / UNIT / PER_KM
    return np.where(np.isnan(km), np.where(from_delay > 0, from_delay, USUAL_KM), km)


def _of_fibre(km: Floats) -> Floats:
    return 1 / (1 + CUTS_PER_KM * km * REPAIR_HOURS * 60 / MINUTES_A_YEAR)


def _usual(group: Group, links: Floats) -> float:
    """A duct counts as its shortest link, and any other group as one facility.

    A region that somebody flooded by hand is a supposition, and never fails by itself.
    """
    if group.disc and not group.foreseen:
        return 1.0
    if group.facilities or group.sites:
        return OF_A_FACILITY
    return links[list(group.links)].max().item() if group.links else 1.0
