"""The rankings, against really injecting each failure."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.formats.risk_fields import risk_in_words
from lcsvne.model.scenario import Failure
from lcsvne.planning.exposure import exposure, single_points
from lcsvne.planning.impacts import pair_impacts, single_impacts
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection
from tests.making import BEYOND_FACILITIES, QUICK, algorithms, limited, risky, scenario, scenarios
from tests.marks import examples

any_algorithm = st.sampled_from([*QUICK.values(), *BEYOND_FACILITIES.values()])


def injected(replay, position, *risks):
    """Networks down, too slow and moved, each with their revenue, when `risks` really strike."""
    before = replay.moment(position)
    branch = replay.branch([Injection(position, risk, True) for risk in risks])
    after = branch.moment(position + len(risks))
    harm = np.zeros(6)
    for network in before.active:
        request = replay.scenario.requests[network.number]
        worth = (request.demand.sum() + request.bandwidth.sum()) / 1e6
        old, new = before.status(network), after.status(network)
        if old.state != "down" and new.state == "down":
            harm[:2] += 1, worth
        elif old.state != "too slow" and new.state == "too slow":
            harm[2:4] += 1, worth
        elif old.state != "down" and (new.moved, new.rerouted) != (old.moved, old.rerouted):
            harm[4:] += 1, worth
    return harm.round(9)


def as_table(impacts, count):
    table = np.zeros((count, 6))
    for impact in impacts:
        table[impact.risks] = impact[1:7]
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
        assert real[impact.position - 1, impact.risks[0]] == pytest.approx(impact[1:7])
    return found


@settings(max_examples=examples(25, in_ci=10))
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
    counts = {pair: injected(replay, position, *pair)[[0, 2]] for pair in combinations(sites, 2)}
    harmful = {pair: tuple(count) for pair, count in counts.items() if count.any()}
    pairs = pair_impacts(now, len(counts))
    assert {own.risks: (own.down, own.slow) for own in pairs.worst} == harmful
    assert [own.down for own in pairs.worst] == sorted(n for n, _ in harmful.values())[::-1]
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


@settings(max_examples=20)
@given(limited(), any_algorithm)
def test_at_one_moment_with_limits_on_delay(case, algorithm):
    replay = Replay(case, algorithm)
    compare_at(replay, replay.after_arrival(len(case.requests) - 1))


def test_too_slow_over_a_whole_run():
    case = lcsvne.generate("nobel-us", requests=8, delay_stretch=1.5)
    assert any(impact.slow for impact in compare_over_the_run(case, ALGORITHMS["FA"]).average)


@pytest.mark.parametrize("name", ["MW-MC", "FA"])
@pytest.mark.parametrize("failed", [[], [0], [20]], ids=["healthy", "facility", "link"])
def test_pairs_that_make_networks_too_slow(name, failed):
    case = lcsvne.generate("nobel-us", requests=20, delay_stretch=1.5)
    failures = tuple(Failure(risk, case.requests.arrival[-2], None) for risk in failed)
    replay = Replay(replace(case, failures=failures), ALGORITHMS[name])
    position = replay.after_arrival(19)
    pairs = compare_at(replay, position)
    assert 0 < pairs.slowing == sum(bool(own.slow) for own in pairs.worst)
    [slowest] = pair_impacts(replay.moment(position), 1, slow_first=True).worst
    assert slowest.slow == max(own.slow for own in pairs.worst)


def test_bridges_cut_sites_and_groups_that_split_are_single_points():
    links = dict.fromkeys(["AB", "BC", "AC", "CD"], 1)
    groups = [{"id": "duct", "links": [["A", "B"], ["A", "C"]]}, {"id": "leaf", "sites": ["D"]}]
    substrate = scenario(dict.fromkeys("ABCD", 1), links, [], groups=groups).substrate
    names = [risk_in_words(substrate, risk) for risk in single_points(substrate)]
    assert names == ["link C–D", "site C", "group duct"]
