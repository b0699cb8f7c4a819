"""FA, Unprotected and Exact, against loads that are counted from the log alone."""

from itertools import combinations, pairwise, product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.algorithms.aware import exact as exact_module
from lcsvne.algorithms.aware.exact import exact
from lcsvne.algorithms.aware.search import search
from lcsvne.explanation.situation import Situation
from lcsvne.explanation.valid_mapping import find_mapping
from lcsvne.formats.decision_log import log_entry
from lcsvne.model.embedding import Embedding
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from tests.accounting.counting import loads, names, peaks, running
from tests.making import request, scenario, scenarios
from tests.marks import examples

FA = ALGORITHMS["FA"]


@pytest.mark.parametrize("algorithm", ["FA", "Exact"])
def test_the_grouping_trap_is_solved(algorithm):
    trap = lcsvne.generate("grouping-trap")
    result = lcsvne.run(trap, algorithm)
    assert result.metrics["accepted"] == 1
    assert lcsvne.verify(trap, result).empty


@settings(max_examples=100)
@given(scenarios(failures=False))
def test_fa_blames_the_nodes_only_if_no_mapping_exists(scenario):
    first = Situation.before(Replay(scenario, FA), 0)
    usable = (first.view.capacity >= first.request.demand[:, None]) & (first.view.capacity > 0)
    for node, row in enumerate(usable):
        row &= [site in first.request.candidates(node) for site in range(len(row))]
    answer = search(first.request, first.view)
    placed = isinstance(answer, Embedding) or answer.cause == "bandwidth"
    assert placed == (usable.any() and find_mapping(usable).exists)


def test_no_price_is_too_high():
    names = [chr(ord("A") + n) for n in range(20)]
    wide = request("r", {"a": (9, "AB"), "b": (9, "ST")}, {"ab": 9})
    line = scenario(dict.fromkeys(names, 9), dict.fromkeys(pairwise(names), 9), [wide])
    assert lcsvne.run(line, "FA").metrics["accepted"] == 1


def test_fa_earns_far_more_than_mw_mc_and_less_than_no_protection():
    heavy = lcsvne.generate(load=100, requests=700)
    earned = {n: lcsvne.run(heavy, n).metrics["revenue"] for n in ("MW-MC", "FA", "Unprotected")}
    assert 1.6 * earned["MW-MC"] < earned["FA"] < earned["Unprotected"]


@st.composite
def tiny(draw):
    sites = "ABCDE"[: draw(st.integers(4, 5))]
    pairs = [*pairwise(sites), *draw(st.sets(st.sampled_from([("A", "C"), ("A", "D")])))]
    amounts, some = st.integers(1, 4), st.sets(st.sampled_from(sites), min_size=2, max_size=3)
    requests = []
    for number in range(draw(st.integers(1, 4))):
        own = "abc"[: draw(st.sampled_from([2, 2, 3, 1]))]
        nodes = {node: (draw(amounts), sorted(draw(some))) for node in own}
        requests.append(request(f"r{number}", nodes, {ab: draw(amounts) for ab in pairwise(own)}))
    sizes = st.sampled_from([9, 6, 4])
    return scenario({s: draw(sizes) for s in sites}, {p: draw(sizes) for p in pairs}, requests)


def every_embedding(substrate, wanted):
    graph, ids = nx.Graph(substrate.ends.tolist()), substrate.ids
    options = [wanted.candidates(node) for node in range(len(wanted.nodes))]
    for working, backup in product(product(*options), repeat=2):
        if len(set(working)) < len(working) or set(working) & set(backup):
            continue
        ways = [
            [[ids[site] for site in path] for path in nx.all_simple_paths(graph, *ends)]
            for a, b in wanted.ends.tolist()
            for ends in ((working[a], working[b]), (backup[a], working[b]), (working[a], backup[b]))
        ]
        for paths in map(iter, product(*ways)):
            roles = ("working", "source_failed", "target_failed")
            yield {
                "working": dict(zip(wanted.nodes, (ids[s] for s in working), strict=True)),
                "backup": dict(zip(wanted.nodes, (ids[s] for s in backup), strict=True)),
                "links": [
                    {"source": wanted.nodes[a], "target": wanted.nodes[b]}
                    | {role: next(paths) for role in roles}
                    for a, b in wanted.ends.tolist()
                ],
            }


@settings(max_examples=examples(60, in_ci=20))
@given(tiny())
def test_exact_equals_brute_force_and_never_adds_more_than_fa(scenario):
    now = Situation.before(Replay(scenario, FA), len(scenario.requests) - 1)
    substrate, wanted = scenario.substrate, now.request
    others = running(now.moment)
    limit = dict(zip(names(substrate), now.moment.substrate.sizes.tolist(), strict=True))

    def reserves(entry):
        peak = peaks(loads(wanted, entry, substrate.ids), *others)
        return peak.total() if all(peak[name] <= limit[name] for name in peak) else None

    least = min(filter(None, map(reserves, every_embedding(substrate, wanted))), default=None)
    answer, guess = exact(wanted, now.view), search(wanted, now.view)
    assert answer.solved.status == ("optimal" if least else "infeasible")
    if least:
        assert reserves(log_entry(substrate, wanted, answer)) == least
    if isinstance(guess, Embedding):
        assert least <= reserves(log_entry(substrate, wanted, guess))


def test_exact_stopped_short_says_so_and_says_the_same_again(monkeypatch):
    monkeypatch.setattr(exact_module, "SEARCH_NODES", 1)
    now = Situation.before(Replay(lcsvne.generate("nobel-us", requests=110), FA), 103)
    one, again = (exact(now.request, now.view) for _ in range(2))
    assert one.solved.status == "feasible"
    assert 0 < one.solved.gap < 1
    assert (one.solved, one.sites.tolist()) == (again.solved, again.sites.tolist())


def test_exact_out_of_time_proves_nothing():
    replay = Replay(lcsvne.generate(requests=300, load=100), FA)
    blocked = (n for n in range(300) if getattr(replay.decision(n).answer, "placements", 0))
    now = Situation.before(replay, next(blocked))
    assert exact(now.request, now.view, seconds=1e-9).solved.status == "out_of_time"


def test_exact_refuses_a_large_scenario_at_once():
    with pytest.raises(lcsvne.InputError, match="too large for Exact"):
        lcsvne.run(lcsvne.generate(), "Exact")


def test_unprotected_is_checked_but_has_no_guarantee(tmp_path):
    pair = [request(name, {"a": (3, "A")}) for name in "xy"]
    roomy, tight = (scenario({"A": size}, {}, pair) for size in (6, 5))
    result = lcsvne.run(roomy, "Unprotected")
    with pytest.warns(lcsvne.InputNote, match="carries no guarantee"):
        assert lcsvne.verify(roomy, result).empty
        assert "carries 6 of 5" in lcsvne.verify(tight, result).message[0]
    assert lcsvne.run(tight, "Unprotected").decisions.cause[1] == "candidates"


def test_the_ratios_of_a_pool_are_averaged_over_time():
    requests = [
        request("x", {"a": (4, "AS")}, arrival=0),
        request("y", {"a": (4, "BS")}, arrival=1),
        request("end", {"a": (99, "AS")}, arrival=4),
    ]
    metrics = lcsvne.run(scenario({"A": 80, "B": 80, "S": 4}, {}, requests), "FA").metrics
    assert metrics["node_protection_efficiency"] == (4 * 1 + 8 * 3) / (4 * 4)


def test_with_random_failures_the_guarantee_holds():
    rough = lcsvne.generate(load=100, requests=600, mtbf=3, mttr=0.1)
    down = [(f.time, f.time + f.duration) for f in rough.failures]
    assert any(a < d and c < b for (a, b), (c, d) in combinations(down, 2))
    assert lcsvne.verify(rough, lcsvne.run(rough, "FA")).empty
