"""The rankings, against really failing each facility and each pair."""

from itertools import combinations

from hypothesis import given, settings
from lcsvne.simulation.stakes import facility_stakes, pair_stakes

import lcsvne
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection
from tests.making import algorithms, scenarios


def down(moment):
    return {own.number for own in moment.active if moment.standing(own).state == "down"}


def compare(replay, position):
    now = replay.moment(position)

    def failing(*sites):
        branch = replay.branch([Injection(position, site, True) for site in sites])
        return branch.moment(position + len(sites))

    singles = facility_stakes(now)
    for risk in singles:
        after = failing(*risk.sites)
        assert risk.down == len(down(after) - down(now))
        if not now.failed:
            assert risk.networks == risk.nodes == len(after.away)
    sites = [risk.sites[0] for risk in singles]
    real = {pair: len(down(failing(*pair)) - down(now)) for pair in combinations(sites, 2)}
    pairs = pair_stakes(now, len(real))
    assert {risk.sites: risk.down for risk in pairs.worst} == {p: n for p, n in real.items() if n}
    assert [risk.down for risk in pairs.worst] == sorted(filter(None, real.values()), reverse=True)
    assert pair_stakes(now, 1).worst_with == {
        site: max((n for pair, n in real.items() if site in pair), default=0) for site in sites
    }
    return pairs


@settings(max_examples=40)
@given(scenarios(), algorithms)
def test_on_small_scenarios(scenario, algorithm):
    replay = Replay(scenario, algorithm)
    compare(replay, replay.after_arrival(len(scenario.requests) - 1))


def test_on_a_pool_that_is_full():
    replay = Replay(lcsvne.generate("nobel-us", load=150, requests=120), ALGORITHMS["FA"])
    pairs = compare(replay, replay.after_arrival(119))
    assert pairs.complete
    assert 0 < pairs.harmful <= pairs.of == 91
