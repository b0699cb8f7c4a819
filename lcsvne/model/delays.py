"""How long and how slow links are.

A delay is one way, in millionths of a millisecond, so that sums and limits compare exactly.
"""

from functools import lru_cache

import numpy as np

from lcsvne.errors import InputError, note
from lcsvne.model.geometry import link_kilometres
from lcsvne.model.numbers import Flags, Floats, Ints, frozen, millionths
from lcsvne.model.substrate import Substrate

PER_KM = 0.005  # milliseconds, in fibre
MAX_DELAY = MAX_KM = 10**6  # of a link, or as a limit


@lru_cache(maxsize=8)
def link_lengths(substrate: Substrate) -> Floats:
    """Each link's km: as given, or else its great circle. On a plane it is NaN unless given."""
    unknown = np.full(len(substrate.ends), np.nan)
    return _either(
        substrate.given_km, link_kilometres(substrate) if substrate.geographic else unknown
    )


@lru_cache(maxsize=8)
def link_milliseconds(substrate: Substrate) -> Floats:
    """Each link's delay: as given, or else from its length; NaN if it has neither."""
    return _either(substrate.given_delay, PER_KM * link_lengths(substrate))


@lru_cache(maxsize=8)
def link_delays(substrate: Substrate) -> Ints:
    """The delays that limits bind. Where nothing else is known, a unit of a plane is a km."""
    sources, targets = substrate.positions[substrate.ends.T]
    on_plane = np.nan_to_num(PER_KM * np.hypot(*(sources - targets).T)).clip(max=MAX_DELAY)
    return millionths(_either(link_milliseconds(substrate), on_plane))


def has_delays(substrate: Substrate) -> bool:
    """Whether every link has a delay or a length, given or from a real map."""
    return not np.isnan(link_milliseconds(substrate)).any()


def delay_of(substrate: Substrate, path: list[int]) -> int:
    return int(link_delays(substrate)[substrate.links_on(path)].sum())


def check_delays(substrate: Substrate) -> None:
    """Before limits are set: refuse a link whose delay is unknown, and say what is assumed."""
    is_bare = ~(
        _is_given(substrate, substrate.given_delay) | _is_given(substrate, substrate.given_km)
    )
    is_unplaced = np.isnan(substrate.positions[substrate.ends, 0]).any(axis=1)
    for link in np.flatnonzero(is_bare & is_unplaced).tolist():
        raise InputError(
            f"a delay limit needs the delay of every link, but {substrate.link_label(link)} has no "
            "delay, no km and no positions at its ends"
        )
    if is_bare.any() and not substrate.geographic:
        note("for the delay of a link that has none, a unit of x and y is taken as a km")


def _is_given(substrate: Substrate, values: Floats | None) -> Flags:
    return np.zeros(len(substrate.ends), np.bool_) if values is None else ~np.isnan(values)


def _either(given: Floats | None, otherwise: Floats) -> Floats:
    return frozen(
        otherwise.copy() if given is None else np.where(np.isnan(given), otherwise, given)
    )
