"""The classic baselines agree with calculations made another way, and their logs are sound."""

import ast
import random
from collections import Counter
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linprog

import lcsvne
from lcsvne import baselines
from lcsvne.baselines import grc, noderank, vine
from lcsvne.experiments.engine import engine
from lcsvne.registry import plugins
from tests.making import request, scenario, scenarios

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")

NAMES = ["Greedy", "NodeRank", "GRC", "D-ViNE", "R-ViNE"]
BUSY = lcsvne.generate("nobel-us", load=150, requests=70, link_demand=(5, 20), mtbf=3, link_mtbf=5)


def drawn(seed):
    """A request and a tight substrate, where some facilities and links are full."""
    dice = random.Random(seed)
    substrate = nx.relabel_nodes(nx.gnm_random_graph(8, 13, seed=dice), "s{}".format)
    wanted = nx.relabel_nodes(nx.gnm_random_graph(4, 4, seed=dice), "n{}".format)
    wanted.graph.update(arrival=0, lifetime=1)
    for site in substrate.nodes.values():
        site["capacity"] = dice.choice([0, *range(3, 40, 3)])
    for link in substrate.edges.values():
        link["bandwidth"] = dice.choice([0, *range(2, 20, 2)])
    for node in wanted.nodes.values():
        node.update(demand=round(dice.uniform(1, 9), 3), candidates=dice.sample(list(substrate), 3))
    for link in wanted.edges.values():
        link["bandwidth"] = dice.randint(1, 12)
    return wanted, substrate


def h_of(graph, amount):
    amounts = np.array([size for _, size in graph.nodes(data=amount)])
    matrix = nx.to_numpy_array(graph, weight="bandwidth")
    return dict(zip(graph, amounts * matrix.sum(axis=0), strict=True))


def by_pagerank(graph, amount):
    size, steps = h_of(graph, amount), graph.to_directed()
    nx.set_edge_attributes(steps, {edge: size[edge[1]] for edge in steps.edges}, "weight")
    return nx.pagerank(steps, personalization=size, tol=1e-12, max_iter=1000)


def by_linear_solve(graph, amount):
    c = np.array([size for _, size in graph.nodes(data=amount)], float)
    matrix = nx.to_numpy_array(graph, weight="bandwidth")
    matrix /= matrix.sum(axis=0).clip(1e-9)
    rank = np.linalg.solve(np.eye(len(c)) - 0.85 * matrix, 0.15 * c / c.sum())
    return dict(zip(graph, rank, strict=True))


@pytest.mark.parametrize(
    ("ours", "other", "error"),
    [(noderank.ranks, by_pagerank, 6e-4), (grc.ranks, by_linear_solve, 6e-5)],
    ids=["NodeRank", "GRC"],
)
def test_a_ranking_is_the_walks_fixed_point(ours, other, error):
    for seed in range(30):
        for graph, amount in zip(drawn(seed), ("demand", "capacity"), strict=True):
            assert ours(graph, amount) == pytest.approx(other(graph, amount), abs=error)


@pytest.mark.parametrize(
    ("name", "rank"), [("Greedy", h_of), ("NodeRank", by_pagerank), ("GRC", by_linear_solve)]
)
def test_large_nodes_go_to_large_sites(name, rank):
    wanted, substrate = drawn(3)
    nx.set_node_attributes(wanted, list(substrate), "candidates")
    for link in substrate.edges.values():
        link["bandwidth"] += 30
    of_site = rank(substrate, "capacity")
    of_node = dict(wanted.nodes(data="demand")) if name == "Greedy" else rank(wanted, "demand")
    nodes, sites = (sorted(of, key=of.get, reverse=True) for of in (of_node, of_site))
    sites = [site for site in sites if substrate.nodes[site]["capacity"] >= 9]
    working = lcsvne.run(lcsvne.build(substrate, [wanted]), name).decisions.working[0]
    assert working == dict(zip(nodes, sites, strict=False))


@pytest.mark.parametrize("name", NAMES[:3])
def test_ties_go_to_the_earlier_node_and_candidate(name):
    ring = dict.fromkeys(["AB", "BC", "CD", "DE", "EA"], 0.7)
    twins = request("r", {"a": (0.1, "ABCDE"), "b": (0.1, "ABCDE")}, {"ab": 0.1})
    result = lcsvne.run(scenario(dict.fromkeys("ABCDE", 0.3), ring, [twins]), name)
    assert result.decisions.working[0] == {"a": "A", "b": "B"}


def written_in_full(wanted, substrate, x=None):
    """ViNE's program on the whole augmented graph, with a flow per virtual link and every x.

    It gives the least cost, or None. With `x`, those of the meta-links are held there.
    """
    whole = substrate.copy()
    for node, wish in wanted.nodes(data=True):
        for site in wish["candidates"]:
            if substrate.nodes[site]["capacity"] >= wish["demand"]:
                whole.add_edge(node, site, bandwidth=wanted.degree(node, "bandwidth"))
    edges, names, links = list(whole.edges), list(whole), list(wanted.edges(data="bandwidth"))
    width = np.array([whole.edges[edge]["bandwidth"] for edge in edges])
    is_meta = np.array([node in wanted for _, node in edges])
    incidence = nx.incidence_matrix(whole, names, edges, oriented=True).toarray()
    touching = abs(incidence) * is_meta
    flows = 2 * len(edges) * len(links)

    def of_x(rows):
        return np.hstack([np.zeros((len(rows), flows)), rows])

    conserved = np.kron(np.eye(len(links)), np.hstack([incidence, -incidence]))
    conserved = np.hstack([conserved, np.zeros((len(conserved), len(edges)))])
    supply = [need * ((name == b) - (name == a)) for a, b, need in links for name in names]
    carried = np.hstack([np.tile(np.eye(len(edges)), 2 * len(links)), -np.diag(width)])
    hosting = [
        wanted.nodes[node]["demand"] / (substrate.nodes[site]["capacity"] + 1e-6) if meta else 0
        for (site, node), meta in zip(edges, is_meta, strict=True)
    ]
    held = [x and x.get(node, {}).get(site) for site, node in edges]
    solved = linprog(
        np.concatenate([np.tile(~is_meta / (width + 1e-6), 2 * len(links)), hosting]),
        np.vstack([carried, of_x(touching[: len(substrate)])]),
        [0] * len(edges) + [1] * len(substrate),
        np.vstack([conserved, of_x(touching[len(substrate) :])]),
        supply + [1] * len(wanted),
        [(0, None)] * flows + [(0, 1) if v is None else (v - 1e-6, v + 1e-6) for v in held],
    )
    return solved.fun


def test_vines_program_has_the_optimum_of_the_one_written_in_full():
    fits = Counter()
    for seed in range(40):
        wanted, substrate = drawn(seed)
        if not all(vine.fitting(wanted, substrate).values()):
            continue
        found, least = vine.relaxation(wanted, substrate), written_in_full(wanted, substrate)
        fits[found is not None] += 1
        assert (found is None) == (least is None)
        if found:
            cost, x = found
            assert cost == pytest.approx(least)
            assert written_in_full(wanted, substrate, x) == pytest.approx(least, rel=1e-4)
    assert min(fits[True], fits[False]) >= 3


def test_d_vine_takes_the_largest_part_and_r_vine_draws_by_its_seed():
    """A narrow link leaves three quarters of node a at A, next to b, and the rest at B."""
    tight = scenario(
        dict.fromkeys("ABC", 9) | {"A": 90, "D": 0},
        {"AC": 3, "BD": 3, "DC": 3},
        [request("r", {"a": (1, "BA"), "b": (1, "C")}, {"ab": 4})],
    )
    substrate, (wanted,) = lcsvne.to_networkx(tight)
    assert vine.relaxation(wanted, substrate)[1]["a"] == {"A": 0.75, "B": 0.25}
    assert vine.d_vine(wanted, substrate) == {"working": {"a": "A", "b": "C"}}

    def host(seed):
        wanted.graph["seed"] = seed
        return vine.r_vine(wanted, substrate)["working"]["a"]

    hosts = [host(seed) for seed in range(200)]
    assert 10 <= hosts.count("B") <= 30  # x times flow is 0.25 to 2.25, so a tenth of the draws
    assert hosts[:30] == [host(seed) for seed in range(30)]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("cause", "nodes", "need"),
    [
        ("candidates", {"a": (1, "A"), "b": (1, "A"), "c": (5, "B")}, 1),
        ("matching", {"a": (1, "A"), "b": (1, "A")}, 1),
        ("bandwidth", {"a": (1, "A"), "b": (1, "B")}, 3),
    ],
)
def test_a_block_has_its_true_cause(name, cause, nodes, need):
    case = scenario({"A": 4, "B": 4}, {"AB": 2}, [request("r", nodes, {"ab": need})])
    assert lcsvne.explain(case, "r", name).decision["cause"] == cause


@pytest.mark.parametrize(("name", "suffix"), list(product(NAMES, ["", "+Pool"])))
def test_verify_passes_the_log_and_the_steps_end_at_its_answer(name, suffix, tmp_path):
    result = lcsvne.run(BUSY, name + suffix)
    result.save_log(tmp_path / "log")
    assert lcsvne.verify(BUSY, tmp_path / "log").empty
    accepted = result.decisions.query("accepted")
    assert 10 < len(accepted) < len(result.decisions)
    assert set(accepted.backup.map(bool)) == {bool(suffix)}
    row = accepted.iloc[5]
    explained = lcsvne.explain(BUSY, row.request, name + suffix)
    assert explained.decision["working"] == row.working
    for node, site in row.working.items():
        label = BUSY.substrate.labels[BUSY.substrate.index[site]]
        assert explained.steps.text.str.startswith(f"Node {node} takes {label}, ").sum() == 1


@settings(max_examples=15, derandomize=True)
@given(scenarios())
def test_lone_nodes_zeros_and_disconnected_parts_are_decided_soundly(case):
    for name in NAMES:
        assert lcsvne.verify(case, lcsvne.run(case, name)).empty


def test_they_use_the_public_names_alone_and_import_nothing_heavy_at_the_start():
    for path in Path(baselines.__file__).parent.glob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "lcsvne":
                assert node.attr in lcsvne.__all__
            elif isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name)
                assert not module.startswith("lcsvne.") or module.startswith(baselines.__name__)
                assert node not in tree.body or module.split(".")[0] not in ("networkx", "scipy")


def test_a_sweep_takes_a_pooled_baseline():
    rows = lcsvne.sweep("nobel-us", "GRC+Pool,GRC", loads=150, seeds=1, requests=60, warm_up=0)
    case = lcsvne.generate("nobel-us", load=150, requests=60)
    assert rows.algorithm.tolist() == ["GRC", "GRC+Pool"]
    alone = [lcsvne.run(case, name).metrics["blocking_probability"] for name in rows.algorithm]
    assert rows.blocking_probability.tolist() == pytest.approx(alone)
    assert alone[0] != alone[1]


def test_a_sweep_keeps_vines_runs_apart_by_the_version_of_scipy():
    assert [name for name in NAMES if "scipy" in engine(f"{name}+Pool")] == ["D-ViNE", "R-ViNE"]


def test_without_scipy_vine_is_not_listed_and_its_name_says_why():
    with plugins.without_scipy():
        assert [name for name in plugins.algorithms() if name in NAMES] == NAMES[:3]
        with pytest.raises(lcsvne.InputError, match="R-ViNE needs scipy, which only the installed"):
            plugins.find_algorithm("r-vine+pool")
    assert [name for name in plugins.algorithms() if name in NAMES] == NAMES
