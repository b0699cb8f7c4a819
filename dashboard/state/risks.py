"""What further failures would do at one moment of a run, cached."""

from functools import lru_cache
from weakref import ref

from lcsvne.planning.impacts import Impact, PairImpacts, pair_impacts, single_impacts
from lcsvne.simulation.replay import Moment, Replay

MOST_PAIRS = 50


def singles(replay: Replay, position: int) -> list[Impact]:
    return _singles(ref(replay), position)


def pairs(replay: Replay, position: int) -> PairImpacts:
    return _pairs(ref(replay), position)


def _moment(replay: "ref[Replay]", position: int) -> Moment:
    """The moment of a run that is held weakly, so that a cache never keeps it in memory."""
    alive = replay()
    assert alive
    return alive.moment(position)


@lru_cache(maxsize=64)
def _singles(replay: "ref[Replay]", position: int) -> list[Impact]:
    return single_impacts(_moment(replay, position))


@lru_cache(maxsize=64)
def _pairs(replay: "ref[Replay]", position: int) -> PairImpacts:
    return pair_impacts(_moment(replay, position), MOST_PAIRS)
