"""The rankings, against really injecting each failure."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.formats.risk_fields import risk_in_words
from lcsvne.planning.exposure import exposure, single_points
from lcsvne.planning.impacts import pair_impacts, single_impacts
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection
from tests.making import BEYOND_FACILITIES, QUICK, algorithms, risky, scenario, scenarios

any_algorithm = st.sampled_from([*QUICK.values(), *BEYOND_FACILITIES.values()])


def injected(replay, position, *risks):
    """Networks down, their revenue, networks moved and theirs, when `risks` really strike."""
    before = replay.moment(position)
    branch = replay.branch([Injection(position, risk, True) for risk in risks])
    after = branch.moment(position + len(risks))
    harm = np.zeros(4)
    for network in before.active:
        request = replay.scenario.requests[network.number]
        worth = (request.demand.sum() + request.bandwidth.sum()) / 1e6
        old, new = before.status(network), after.status(network)
        if old.state != "down" and new.state == "down":
            harm[:2] += 1, worth
        elif old.state != "down" and (new.moved, new.rerouted) != (old.moved, old.rerouted):
            harm[2:] += 1, worth
    return harm.round(9)


def as_table(impacts, count):
    table = np.zeros((count, 4))
    for impact in impacts:
        table[impact.risks] = impact[1:5]
    return table


def compare_over_the_run(case, algorithm):
    replay = Replay(case, algorithm)
    count = case.substrate.risks.count
    positions = range(1, replay.after_arrival(len(case.requests) - 1) + 1)
    real = np.array([[injected(replay, at, risk) for risk in range(count)] for at in positions])
    spans = np.diff(replay.schedule.time[: len(positions)])
    average = np.average(real[:-1], 0, spans) if spans.any() else real[-1]
    found = exposure(case, algorithm)
    assert as_table(found.average, count) == pytest.approx(average)
    worst = [max(map(tuple, real[:, risk])) for risk in range(count)]
    assert as_table(found.worst, count) == pytest.approx(np.array(worst))
    for impact in found.worst:
        assert real[impact.position - 1, impact.risks[0]] == pytest.approx(impact[1:5])
    return found


@settings(max_examples=25)
@given(risky(failures=False), any_algorithm)
def test_over_a_whole_run(case, algorithm):
    compare_over_the_run(case, algorithm)


def test_over_a_run_whose_pool_is_too_small_for_a_group():
    drawn = lcsvne.generate("nobel-us", load=400, requests=45, capacity=(12, 20), nodes=(1, 1))
    substrate, requests = lcsvne.to_networkx(drawn)
    pairs = list(combinations(substrate, 2))[::5]
    groups = [{"id": f"g{n}", "facilities": pair} for n, pair in enumerate(pairs)]
    case = lcsvne.build(nx.create_empty_copy(substrate), requests, groups=groups)
    found = compare_over_the_run(case, ALGORITHMS["FA"])
    replay = Replay(case, ALGORITHMS["FA"])
    aways = (
        replay.branch([Injection(own.position, *own.risks, True)])
        .moment(own.position + 1)
        .displaced
        for own in found.worst
    )
    assert any(now.crowded is not None for displaced in aways for now in displaced.values())


def compare_at(replay, position):
    now = replay.moment(position)
    count = now.substrate.risks.count
    real = np.array([injected(replay, position, risk) for risk in range(count)])
    assert as_table(single_impacts(now), count) == pytest.approx(real)
    sites = [site for site in now.substrate.capacity.nonzero()[0].tolist() if site not in now.down]
    down = {pair: injected(replay, position, *pair)[0] for pair in combinations(sites, 2)}
    pairs = pair_impacts(now, len(down))
    assert {own.risks: own.down for own in pairs.worst} == {p: n for p, n in down.items() if n}
    assert [own.down for own in pairs.worst] == sorted(filter(None, down.values()), reverse=True)
    return pairs


@settings(max_examples=30)
@given(scenarios(), algorithms)
def test_at_one_moment_with_failures_in_force(case, algorithm):
    replay = Replay(case, algorithm)
    compare_at(replay, replay.after_arrival(len(case.requests) - 1))


def test_pairs_on_a_pool_that_is_full():
    replay = Replay(lcsvne.generate("nobel-us", load=150, requests=120), ALGORITHMS["FA"])
    pairs = compare_at(replay, replay.after_arrival(119))
    assert pairs.complete
    assert 0 < pairs.harmful <= pairs.of == 91


def test_bridges_cut_sites_and_groups_that_split_are_single_points():
    links = dict.fromkeys(["AB", "BC", "AC", "CD"], 1)
    groups = [{"id": "duct", "links": [["A", "B"], ["A", "C"]]}, {"id": "leaf", "sites": ["D"]}]
    substrate = scenario(dict.fromkeys("ABCD", 1), links, [], groups=groups).substrate
    names = [risk_in_words(substrate, risk) for risk in single_points(substrate)]
    assert names == ["link C–D", "site C", "group duct"]
