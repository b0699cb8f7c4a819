from itertools import count

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.registry.plugins import find_algorithm
from lcsvne.shrinking import search, shrink
from lcsvne.simulation.replay import Replay
from tests import making
from tests.marks import examples
from tests.shrinking.judging import check, file_of, graph_of, outcome

MW_MC = ALGORITHMS["MW-MC"]
ANY = st.sampled_from([*making.QUICK.values(), *making.BEYOND_FACILITIES.values()])


@pytest.fixture(scope="module")
def germany():
    return lcsvne.generate("germany50", requests=120)


@pytest.fixture(autouse=True)
def two_attempts(monkeypatch):
    """One in order and one shuffled. More only make a case smaller, and the tests slower."""
    monkeypatch.setattr(search, "_ATTEMPTS", search._ATTEMPTS[:2])


def blocked(scenario, algorithm):
    replay = Replay(scenario, algorithm)
    numbers = range(len(scenario.requests))
    return [number for number in numbers if hasattr(replay.decision(number), "rejection")]


def checked(scenario, name, *names):
    shrunk = lcsvne.shrink(scenario, name, *names)
    check(scenario, name, list(map(find_algorithm, names)), shrunk)
    return shrunk


def ring(requests, failures=(), groups=()):
    links = dict.fromkeys(["AB", "BC", "CD", "DE", "EA"], 10)
    return making.scenario(dict.fromkeys("ABCDE", 10), links, requests, failures, groups)


def singles(*demands, at="ABC"):
    return [
        making.request(f"r{number}", {"a": (demand, at)}, arrival=number)
        for number, demand in enumerate(demands, 1)
    ]


@settings(max_examples=examples(30, in_ci=12))
@given(making.scenarios() | making.risky(), st.lists(ANY, min_size=1, max_size=2))
def test_a_shrunk_case_keeps_its_outcome_and_is_minimal(scenario, algorithms):
    numbers = blocked(scenario, algorithms[0])
    assume(numbers)
    shrunk = shrink(scenario, numbers[-1], *algorithms)
    check(scenario, scenario.requests.ids[numbers[-1]], algorithms, shrunk)


def test_a_block_comes_down_to_one_request_on_sites_that_keep_their_names_and_places(germany):
    name = germany.requests.ids[blocked(germany, MW_MC)[-1]]
    shrunk = checked(germany, name, "MW-MC")
    small, whole = graph_of(file_of(shrunk.scenario)), graph_of(file_of(germany))
    assert len(shrunk.scenario.requests) == 1
    assert len(small) <= 12
    for site, fields in small.nodes(data=True):
        assert fields | {"capacity": 0} == whole.nodes[site] | {"capacity": 0}
    assert shrunk.text.startswith(f"MW-MC blocks request {name} because no route has room")
    assert f"120 requests on 50 sites and 88 links to 1 request on {len(small)} sites" in str(
        shrunk
    )


def test_the_same_case_comes_again_also_from_a_run_that_was_made_already(germany):
    number = blocked(germany, MW_MC)[0]
    moment = Replay(germany, MW_MC).before_arrival(number)
    again = shrink(germany, number, MW_MC, moments=[moment])
    assert file_of(again.scenario) == file_of(shrink(germany, number, MW_MC).scenario)


def test_a_request_that_could_have_fitted_still_can():
    shrunk = checked(lcsvne.generate("grouping-trap"), "r1", "MW-MC")
    assert lcsvne.run(shrunk.scenario, "Exact").metrics["accepted"] == 1
    assert "though it could fit." in shrunk.text


def test_a_disagreement_keeps_the_earlier_request_that_the_two_decided_differently():
    @lcsvne.register(protects=())
    def first(request, substrate):
        return choose(request, substrate, min)

    @lcsvne.register(protects=())
    def last(request, substrate):
        return choose(request, substrate, max)

    def choose(request, substrate, pick):
        [(node, wish)] = request.nodes(data=True)
        room = [s for s in wish["candidates"] if substrate.nodes[s]["capacity"] >= wish["demand"]]
        return {"working": {node: pick(room)}} if room else "candidates"

    late = making.request("late", {"a": (8, "A")}, arrival=5)
    shrunk = checked(ring([*singles(1, 6, 1), late]), "late", "last", "first")
    assert list(shrunk.scenario.requests.ids) == ["r2", "late"]
    assert shrunk.text.startswith("last accepts request late; first blocks it because")


def test_a_disagreement_with_a_pooled_algorithm(germany):
    name = germany.requests.ids[blocked(germany, MW_MC)[0]]
    shrunk = checked(germany, name, "MW-MC", "FA")
    assert outcome(shrunk.scenario, name, ALGORITHMS["FA"]) == "accepted"


def test_a_fault_that_needs_a_pool_keeps_one_earlier_request():
    @lcsvne.register(pooled=True)
    def wary(request, substrate):
        if request.graph["id"] == "r4":
            assert not any(pool for _, pool in substrate.nodes(data="pool"))
        return {"working": {"a": request.nodes["a"]["candidates"][0]}}

    assert len(checked(ring(singles(1, 1, 1, 1, 1)), "r4", "wary").scenario.requests) == 2


def test_an_exception_stays_the_one_from_the_same_line():
    @lcsvne.register(protects=())
    def brittle(request, substrate):
        if len(substrate) < 3:
            raise ValueError("too few")
        if substrate.nodes["A"]["capacity"] < 9:
            raise ValueError("too full")
        return {"working": {"a": "A"}}

    scenario = ring(singles(1, 1, 1, 1))
    shrunk = checked(scenario, "r3", "brittle")
    assert (len(shrunk.scenario.requests), shrunk.scenario.substrate.size) == (1, 3)
    assert "brittle fails on request r3 (ValueError in test_shrink.py" in shrunk.text
    assert "too full" in shrunk.text
    with pytest.raises(lcsvne.InputError, match="never gets to r4, as it fails on r3"):
        lcsvne.shrink(scenario, "r4", "brittle")


def test_a_broken_rule_stays_the_same_rule():
    lcsvne.register(lambda request, substrate: {"working": {"a": "A"}}, "blind", protects=())
    shrunk = checked(ring(singles(6, 3, 4)), "r3", "blind")
    with pytest.raises(lcsvne.InputError, match="reserve 4 on facility A, which has 1 free"):
        lcsvne.run(shrunk.scenario, "blind")


def test_a_plug_in_keeps_its_seed():
    seeds = set()

    @lcsvne.register(protects=())
    def drawing(request, substrate):
        if request.graph["id"] == "r3":
            seeds.add(request.graph["seed"])
        return "matching"

    substrate, requests = lcsvne.to_networkx(ring(singles(1, 1, 1)))
    checked(lcsvne.build(substrate, requests, seed=7), "r3", "drawing")
    assert len(seeds) == 1


def test_the_failure_that_causes_a_block_is_kept_and_no_other():
    groups = [{"id": "far", "sites": ["D"]}, {"id": "storm", "facilities": ["B", "E"]}]
    failures = [
        {"facility": "A", "time": 0.1, "duration": 0.2},
        {"group": "storm", "time": 1.5},
        {"link": ["C", "D"], "time": 1.6},
        {"site": "A", "time": 9},
    ]
    shrunk = checked(ring(singles(1, 1, at="AB"), failures, groups), "r2", "MW-MC")
    small = file_of(shrunk.scenario)
    assert small["groups"] == [{"id": "storm", "facilities": ["B"]}]
    assert small["failures"] == [{"group": "storm", "time": 0}]


def test_when_the_time_runs_out_the_best_so_far_still_shows_it(germany, monkeypatch):
    number = blocked(germany, MW_MC)[0]
    monkeypatch.setattr(search, "monotonic", count(1e12).__next__)  # a second for each try
    shrunk = shrink(germany, number, MW_MC, seconds=4)
    assert not shrunk.is_minimal
    assert shrunk.text.endswith("and then the time ran out.")
    assert len(shrunk.scenario.requests) == 1
    assert outcome(shrunk.scenario, germany.requests.ids[number], MW_MC) == "bandwidth"


def test_a_plug_in_that_remembers_its_calls_is_refused():
    calls = count(1)

    @lcsvne.register(protects=())
    def moody(request, substrate):
        return "bandwidth" if next(calls) == 2 else "matching"

    with pytest.raises(lcsvne.InputError, match="decides the same case differently each time"):
        lcsvne.shrink(ring(singles(1, 1)), "r2", "moody")
