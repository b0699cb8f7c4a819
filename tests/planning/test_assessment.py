"""Availability, against closed forms and against every state of the substrate."""

import math
from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.model.availability import availabilities
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Failure
from lcsvne.planning.assessment import assess
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.restoration import restore
from lcsvne.simulation.schedule import Injection
from lcsvne.simulation.status import State
from tests import making
from tests.marks import examples

YEAR = 365.25 * 24 * 60


def small(sites, links, nodes, wires=(), groups=(), **contract):
    """`sites` and `links` map names to availabilities. Each link takes 1 ms."""
    request = making.request("c1", {n: (1, at) for n, at in nodes.items()}) | contract
    request["links"] = [{"source": "a", "target": "b", "bandwidth": 1, **wire} for wire in wires]
    del request["arrival"], request["lifetime"]
    for node in request["nodes"]:
        node["working"] = node["candidates"][0]
    data = making.scenario_data(dict.fromkeys(sites, 9), dict.fromkeys(links, 9), [request])
    substrate = data["substrate"]
    for site, share in zip(substrate["nodes"], sites.values(), strict=True):
        site["availability"] = share
    for link, share in zip(substrate["links"], links.values(), strict=True):
        link |= {"availability": share, "delay": 1}
    return scenario_from(data | {"version": 3, "groups": list(groups)})


def only(scenario, algorithm, *failed):
    replay = Replay(scenario, find_algorithm(algorithm), [Injection(1, r, True) for r in failed])
    [found] = assess(replay, len(replay.schedule))
    return found


def test_a_node_with_a_backup_is_down_only_while_both_are():
    found = only(small({"A": 0.99, "B": 0.98}, {"AB": 1}, {"a": "AB"}), "MW-MC")
    assert [found.low, found.high] == pytest.approx([1 - 0.01 * 0.02] * 2, abs=1e-15)
    assert found.causes == (((0, 1), pytest.approx(0.01 * 0.02 * YEAR)),)


def test_with_its_data_centre_in_maintenance_it_is_as_good_as_its_backup():
    found = only(small({"A": 0.99, "B": 0.98}, {"AB": 1}, {"a": "AB"}), "FA", 0)
    assert [found.low, found.high] == pytest.approx([0.98] * 2, abs=1e-15)


def test_without_backups_all_its_parts_are_in_series():
    scenario = small({"A": 0.99, "B": 0.98}, {"AB": 0.97}, {"a": "A", "b": "B"}, [{}])
    found = only(scenario, "Unprotected")
    assert found.low == pytest.approx(0.99 * 0.98 * 0.97, abs=1e-15)
    assert found.high - found.low == pytest.approx(0.01 * 0.02 * 0.03)  # all three are down
    assert [cause.risks for cause in found.causes] == [(2,), (1,), (0,)]


SQUARE = {"AB": 0.99, "BC": 1, "CD": 0.95, "AD": 1}
SOUND = dict.fromkeys("ABCD", 1)


def test_two_routes_are_in_parallel_unless_they_share_a_duct():
    parts = SOUND, SQUARE, {"a": "AD", "b": "BC"}, [{}]
    found = only(small(*parts), "FA-Link")
    assert [found.low, found.high] == pytest.approx([1 - 0.01 * 0.05] * 2, abs=1e-15)
    assert found.worst_delay == 3_000_000
    duct = {"id": "duct", "links": [["A", "B"], ["C", "D"]], "availability": 0.9}
    found = only(small(*parts, [duct]), "FA-Link")
    assert found.low <= 0.9 * (1 - 0.01 * 0.05) <= found.high < 0.9


@pytest.mark.parametrize(
    ("target", "verdict"), [(0.9, "met"), (0.941097, "open"), (0.95, "missed"), (None, "no target")]
)
def test_a_target_between_the_two_figures_is_open(target, verdict):
    parts = {"A": 0.99, "B": 0.98}, {"AB": 0.97}, {"a": "A", "b": "B"}, [{}]
    assert only(small(*parts, min_availability=target), "Unprotected").verdict == verdict


def test_the_usual_figures():
    europe = lcsvne.generate("nobel-eu", requests=1).substrate
    shares, is_assumed = availabilities(europe)
    assert shares[0] == 0.9998
    [link] = europe.resources_on([europe.labels.index(city) for city in ("Berlin", "Hamburg")])
    cuts_a_year = 255 * 1.5 * 2 / 1000
    assert (1 - shares[link]) * YEAR == pytest.approx(cuts_a_year * 12 * 60, rel=0.05)
    assert is_assumed[link]


def brute_force(scenario, algorithm, shaky, start):
    """Per network: the chance that it runs, and that it is down with at most two more failures."""
    shares = availabilities(scenario.substrate).shares
    up, surely_down = {}, {}
    for count in range(len(shaky) + 1):
        for failed in combinations(shaky, count):
            chance = math.prod(1 - shares[r] if r in failed else shares[r] for r in shaky)
            after = len(start.schedule) - len(start.injections)
            replay = start.branch([*start.injections, *(Injection(after, r, True) for r in failed)])
            moment = replay.moment(len(replay.schedule))
            for network in moment.active:
                runs = moment.status(network).state not in (State.DOWN, State.SLOW)
                up[network.number] = up.get(network.number, 0) + chance * runs
                lost = chance * (not runs and count <= 2)
                surely_down[network.number] = surely_down.get(network.number, 0) + lost
    return up, surely_down


def with_few_shaky(data, draw):
    """The scenario with at most six things that can fail, so that all states can be tried."""
    parts = data["substrate"]["nodes"] + data["substrate"]["links"] + data["groups"]
    shaky = draw(st.permutations(range(len(parts))))[:6]
    for number, part in enumerate(parts):
        part["availability"] = draw(st.sampled_from([0.9, 0.99, 0.7])) if number in shaky else 1
    return scenario_from(data)


@settings(max_examples=examples(40, in_ci=20))
@given(
    making.customer_files(placed=False),
    st.sampled_from(["FA", "MW-MC", "FA-Link", "FA-Risk", "SE", "Unprotected", "Full-P"]),
    st.data(),
)
def test_the_true_availability_lies_between_the_two_figures(fields, name, data):
    scenario = with_few_shaky(fields, data.draw)
    substrate = scenario.substrate
    in_maintenance = data.draw(st.sets(st.integers(0, substrate.risks.count - 1), max_size=1))
    scenario = replace(scenario, failures=tuple(Failure(r, 1, None) for r in in_maintenance))
    replay = Replay(scenario, find_algorithm(name))
    end = len(replay.schedule)
    shares = availabilities(substrate).shares
    shaky = [r for r in range(len(shares)) if shares[r] < 1 and r not in in_maintenance]
    up, surely_down = brute_force(scenario, name, shaky, replay)
    for with_pairs in True, False:
        for found in assess(replay, end, with_pairs):
            assert found.low - 1e-12 <= up.get(found.number, 0) <= found.high + 1e-12
            if (
                with_pairs
                and found.number in up
                and found.number not in replay.moment(end).displaced
            ):
                assert found.high == pytest.approx(1 - surely_down[found.number], abs=1e-12)


@pytest.mark.parametrize(("name", "failed"), [("FA", ()), ("FA-Link", (3,))])
def test_in_a_full_pool_every_pair_goes_as_in_the_simulator(name, failed):
    drawn = lcsvne.generate("nobel-us", requests=45, nodes=(2, 3), delay_stretch=3)
    customers = Requests.of(
        [each._replace(arrival=0, lifetime=math.inf) for each in drawn.requests]
    )
    failures = tuple(Failure(risk, 1, None) for risk in failed)
    scenario = replace(drawn, requests=customers, failures=failures)
    replay = Replay(scenario, find_algorithm(name))
    moment, shares = replay.moment(len(replay.schedule)), availabilities(scenario.substrate).shares
    risks = [risk for risk in range(len(shares)) if shares[risk] < 1 and risk not in failed]
    down, crowded = Counter(), 0

    def strike(struck, was):
        nonlocal crowded
        now = restore(scenario, moment.ledger, moment.active, moment.failed.union(struck), was)
        chance = math.prod(1 - shares[r] if r in struck else shares[r] for r in risks)
        down.update({n: chance for n, each in now.items() if each.state != State.RECOVERED})
        crowded += any(each.crowded is not None for each in now.values())
        return now

    for first in risks:
        after = strike([first], moment.displaced)
        for second in risks[risks.index(first) + 1 :]:
            strike([first, second], after)
    assert crowded > 10
    for found in assess(replay, moment.position):
        if found.verdict != "blocked":
            assert found.high == pytest.approx(1 - down[found.number], abs=1e-12)
