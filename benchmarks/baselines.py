"""The classic baselines, MW-MC and FA on Virne's workload, and what pooling and placement give.

python -m benchmarks.baselines [virne] [gain]
"""

import random
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import networkx as nx
import numpy as np

import lcsvne
from benchmarks.pooling import SEEDS, cells, spread
from lcsvne.experiments.timing import Stopwatch
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.simulator import Simulator

RATE, MEAN_LIFETIME, REQUESTS = 0.16, 500, 1000
COMPARED = (
    "Greedy", "NodeRank", "GRC", "D-ViNE", "R-ViNE", "Unprotected",
    "MW-MC", "MW-MC+Pool", "GRC+Pool", "FA",
)  # fmt: skip


def connected(draw: Callable[[], nx.Graph]) -> nx.Graph:
    while not nx.is_connected(graph := draw()):
        pass
    return graph


@cache
def virne_workload(seed: int) -> lcsvne.Scenario:
    """Virne's default distributions, in which any node may go anywhere."""
    dice = random.Random(seed)
    # networkx's beta is the factor that Virne calls alpha, and the other way round.
    substrate = connected(lambda: nx.waxman_graph(100, beta=0.5, alpha=0.2, seed=dice))
    for site in substrate.nodes.values():
        site["capacity"] = dice.randint(50, 100)
    for link in substrate.edges.values():
        link["bandwidth"] = dice.randint(50, 100)

    def request(size: int, arrival: float) -> nx.Graph:
        graph = connected(lambda: nx.gnp_random_graph(size, 0.5, seed=dice))
        graph.graph.update(arrival=arrival, lifetime=dice.expovariate(1 / MEAN_LIFETIME))
        for node in graph.nodes.values():
            node.update(demand=dice.randint(0, 20), candidates=list(substrate))
        for link in graph.edges.values():
            link["bandwidth"] = dice.randint(0, 50)
        return graph

    arrivals = np.cumsum([dice.expovariate(RATE) for _ in range(REQUESTS)]).tolist()
    requests = [request(dice.randint(2, 10), arrival) for arrival in arrivals]
    return lcsvne.build(substrate, requests, seed=seed)


def measured(name: str, scenario: lcsvne.Scenario) -> list[float]:
    """Acceptance in percent, revenue-to-cost without and with backups, and ms per decision."""
    with Stopwatch(find_algorithm(name), skipped=0) as watch:
        found = dict[str, Any](measure_run(Simulator(scenario, watch.algorithm)))
    ratios = found["revenue_to_cost"], found["revenue_to_cost_with_backups"]
    return [100 * found["accepted"] / found["requests"], *ratios, watch.milliseconds or 0]


def virne(names: tuple[str, ...] = COMPARED) -> None:
    for name in names:
        accepted, ratio, with_backups, time = np.transpose(
            [measured(name, virne_workload(seed)) for seed in SEEDS]
        )
        row = spread(accepted, ".1f"), spread(ratio, ".3f"), spread(with_backups, ".3f")
        print(f"| {name} | {' | '.join(row)} | {time.mean():.2f} |", flush=True)


def gain() -> None:
    """Blocking at 40 Erlangs and revenue at 100, and the paired steps from MW-MC to FA."""
    for topology in ("paper", "germany50"):
        names = "MW-MC", "MW-MC+Pool", "GRC+Pool", "FA"
        found = {name: np.array(cells(find_algorithm(name), topology)) for name in names}
        start, pooled, whole = found["MW-MC"], found["MW-MC+Pool"], found["FA"]
        steps = {"Pooling": pooled - start, "Placement": whole - pooled}
        for name, (blocking, revenue) in (found | steps).items():
            row = spread(blocking, ".2f"), spread(revenue, ",.0f")
            print(f"| {topology} | {name} | {' | '.join(row)} |", flush=True)
        blocking, revenue = (pooled - start).mean(axis=1) / (whole - start).mean(axis=1)
        print(f"Pooling gives {blocking:.0%} of the gain in blocking, and {revenue:.0%} in revenue")


PARTS: dict[str, Callable[[], None]] = {"virne": virne, "gain": gain}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
