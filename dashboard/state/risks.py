"""What further failures would do at one moment of a run, cached."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any
from weakref import ref

from lcsvne.planning.assessment import Assessment, assess
from lcsvne.planning.impacts import Impact, PairImpacts, pair_impacts, single_impacts
from lcsvne.simulation.replay import Replay

MOST_PAIRS = 50


def singles(replay: Replay, position: int) -> list[Impact]:
    return _cached(single_impacts, ref(replay), position)


def pairs(replay: Replay, position: int, slow_first: bool = False) -> PairImpacts:
    return _cached(pair_impacts, ref(replay), position, MOST_PAIRS, slow_first)


def assessments(replay: Replay, position: int) -> list[Assessment]:
    return _assessed(ref(replay), position)


@lru_cache(maxsize=32)
def _assessed(replay: "ref[Replay]", position: int) -> list[Assessment]:
    alive = replay()
    assert alive
    return assess(alive, position)


@lru_cache(maxsize=128)
def _cached(work: Callable[..., Any], replay: "ref[Replay]", position: int, *more: int) -> Any:
    """The run is held weakly, so that this cache never keeps it in memory."""
    alive = replay()
    assert alive
    return work(alive.moment(position), *more)
