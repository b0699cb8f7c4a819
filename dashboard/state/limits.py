"""What one visitor may ask of the server. The commands and the API have no such limits."""

import numpy as np

from lcsvne.accounting.ledger import pool_shape
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.errors import InputError
from lcsvne.model.scenario import Scenario
from lcsvne.workload.parameters import Workload

MAX_SITES, MAX_LINKS = 1500, 5000
MAX_REQUESTS, MAX_NODES = 20_000, 30
MAX_PARTS = 2_000_000  # virtual links and candidates, over all requests
MAX_CHOICES = 8_000_000  # of one request: nodes × candidates², which FA prices at once
MAX_FAILURES, MAX_INJECTIONS = 5000, 200
MAX_GROUPS = 200
MAX_POOL = 12_000_000  # risks × resources, at 8 bytes each
MAX_UPLOAD = 20_000_000  # bytes
MAX_VARIABLES = 2000  # of a whole run: some seconds of solving


def at_most(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"the dashboard takes {limit:,} {what}, and this would be {count:,.0f}; "
            "the lcsvne command takes more"
        )


def check_substrate(sites: int, links: int) -> None:
    at_most(sites, MAX_SITES, "sites")
    at_most(links, MAX_LINKS, "links")


def check_workload(workload: Workload) -> None:
    """Refuse a workload that is over a limit, before anything is drawn."""
    at_most(workload.nodes[1], MAX_NODES, "nodes per request")
    nodes = sum(workload.nodes) / 2
    parts = nodes * (workload.mean_candidates + workload.connectivity * nodes / 2)
    at_most(workload.requests * parts, MAX_PARTS, "virtual links and candidates in a run")
    if workload.nodes[1] > 2 and workload.connectivity * workload.nodes[1] < 2:
        redraws = workload.requests * 20 ** (2 - workload.connectivity * workload.nodes[1])
        if workload.connectivity < 0.2 or redraws > 500_000:
            raise InputError("connectivity: is too low to draw connected requests in good time")


def check_scenario(scenario: Scenario) -> None:
    requests = scenario.requests
    check_substrate(scenario.substrate.size, len(scenario.substrate.ends))
    at_most(len(requests), MAX_REQUESTS, "requests")
    at_most(len(scenario.failures), MAX_FAILURES, "failures")
    at_most(len(scenario.substrate.groups), MAX_GROUPS, "groups")
    nodes, choices = (
        int(np.diff(first).max(initial=0))
        for first in (requests.first_node, requests.first_candidate)
    )
    at_most(nodes, MAX_NODES, "nodes per request")
    parts = len(requests.ends) + len(requests.candidate_pool)
    at_most(parts, MAX_PARTS, "virtual links and candidates in a run")
    at_most(nodes * choices**2, MAX_CHOICES, "choices of working and backup per request")


def check_pool(algorithm: Algorithm, scenario: Scenario) -> None:
    """Refuse a substrate whose pool would take too much of the server's memory."""
    risks, resources = pool_shape(scenario.substrate, algorithm.pools)
    what = f"risks times data centres and links under {algorithm.name}"
    at_most(risks * resources, MAX_POOL, what)


def check_solving(algorithm: Algorithm, scenario: Scenario) -> None:
    """Refuse a run that an algorithm with a size limit would take minutes over."""
    if not algorithm.limit:
        return
    size = algorithm.limit.variables(len(scenario.requests.ends), len(scenario.substrate.ends))
    if size + 10 * len(scenario.requests) > MAX_VARIABLES:
        raise InputError(
            f"this run is too large for {algorithm.name}, which takes seconds per request. Choose "
            "the scenario “A small ring”, or ask “Could it fit elsewhere?” of one blocked request "
            "in the debugger."
        )
