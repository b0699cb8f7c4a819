"""One request under FA's sharing rules, as a mixed-integer linear program.

It protects against the failure of a facility, and of nothing else.

Given:      c(n), b(l)   the demand of node n, and the bandwidth of virtual link l
            d(e), limit(l)   the delay of link e, and the most that l may have
            free(r), spare(r), change(f, r), in_use(r)   of resource r and risk f, as in `Pool`
Variables:  x(n, w, k) ∈ {0, 1}   node n works on facility w, with its backup on k
            y(l, p, a) ∈ {0, 1}   path p of l (working, source failed, target failed) takes arc a
            z(r) ∈ [0, free(r)]   the reservation that is added on r
Write x(n, w, ·) for a sum over k, and Y(l, p, e) for the sum of y over the two arcs of link e.

Minimise Σ z(r), subject to:

(1) Σ x(n, ·, ·) = 1                                                 for each n
(2) Σ_n c(n) x(n, s, ·) ≤ z(s)                                       for each facility s
(3) Σ_w max(change(w, s) + c(n) − spare(s), 0) x(n, w, s) ≤ z(s)     for each n and s
(4) x(n, ·, s) + Σ_m x(m, s, ·) ≤ 1                                  for each n and s
(5) flow out of s − flow into s = [p starts at s] − [p ends at s]    for each l, p and s
(6) Σ_l b(l) Y(l, working, e) ≤ free(e) + spare(e) − in_use(e)       for each link e
(7) Σ_l b(l) Y(l, working, e) + change(f, e) (1 − Σ_n x(n, f, ·)) ≤ spare(e) + z(e)
                                                                     for each e and f, or none
(8) Σ_l b(l) Y(l, p(l, n), e) + Σ_w change(w, e) x(n, w, ·) ≤ spare(e) + z(e)
                                                                     for each n and e
(9) Σ_e d(e) Y(l, p, e) ≤ limit(l)                                   for each l that has one, and p

In (5) a path starts and ends where x puts the working facilities, or the backup of a failed end.
In (8), p(l, n) is the path that l runs on when the facility of n has failed. No path takes a link
that is down.
"""

from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lcsvne.graph.milp import Milp, MilpResult, solve
from lcsvne.lazy import nx
from lcsvne.model.delays import link_delays
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    REQUIRED_PATHS,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
    Embedding,
    Sharing,
)
from lcsvne.model.numbers import Floats, Ints, indices
from lcsvne.model.request import NO_LIMIT, Request
from lcsvne.model.substrate import SubstrateView


def flow_variables(virtual_links: int, substrate_links: int) -> int:
    """Nearly all of the program: three paths per virtual link, over arcs in both directions."""
    return REQUIRED_PATHS * virtual_links * 2 * substrate_links


class Pairs(NamedTuple):
    """The variables x of one node: an entry per pair of facilities that it could have."""

    variable: Ints
    working: Ints
    backup: Ints


class Program:
    """The variables and constraints for one request, numbered as at the top of this file."""

    def __init__(self, request: Request, view: SubstrateView) -> None:
        self.request = request
        self.view = view
        substrate = view.substrate
        # The largest demand, so that the solver's tolerances mean the same at any scale.
        self.unit = float(max(request.demand.max(), request.bandwidth.max(initial=1)))
        self.arcs = np.concatenate([substrate.ends, substrate.ends[:, ::-1]])
        self.variables = 0
        self.constraints = 0
        self._change = view.pool.changes(substrate.size, np.arange(len(view.pool.spare)))
        self._entries: list[tuple[Any, ...]] = []  # of the matrix: rows, columns and factors
        self._bounds: list[tuple[Floats, Floats]] = []
        self.added = self._variables(len(view.pool.spare))  # z
        self.flow = self._variables(len(request.ends), REQUIRED_PATHS, len(self.arcs))  # y
        self.pairs = [self._pairs(node) for node in range(len(request.nodes))]  # x
        self._place_nodes()
        self._connect_paths()
        self._reserve_links()
        self._bound_delays()

    def solve(self, **options: float) -> MilpResult:
        """Solve it with HiGHS. The result is in `unit`."""
        row, column, factor = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        least, greatest = (np.concatenate(part) for part in zip(*self._bounds, strict=True))
        is_added = np.zeros(self.variables)
        is_added[self.added] = 1
        most = np.ones(self.variables)
        most[self.added] = self.view.free / self.unit
        for link in self.view.substrate.risks.links_among(self.view.down):
            most[self.flow[:, :, self._arcs_of(link)]] = 0
        program = Milp(is_added, 1 - is_added, most, row, column, factor, least, greatest)
        return solve(program, mip_rel_gap=0, **options)

    def embedding(self, solution: Floats) -> Embedding:
        """Read the embedding off a solution. A path leaves out any cycle that its flow holds."""
        chosen = [(pairs, solution[pairs.variable].argmax()) for pairs in self.pairs]
        working = [pairs.working.item(entry) for pairs, entry in chosen]
        backup = [pairs.backup.item(entry) for pairs, entry in chosen]
        paths = []
        for link, (source, target) in enumerate(self.request.ends.tolist()):
            starts = working[source], backup[source], working[source]
            goals = working[target], working[target], backup[target]
            for role, (start, goal) in enumerate(zip(starts, goals, strict=True)):
                used = nx.DiGraph(self.arcs[solution[self.flow[link, role]] > 0.5].tolist())
                paths.append(nx.shortest_path(used, start, goal))
            paths += [[]] * (PATHS_PER_LINK - REQUIRED_PATHS)
        return Embedding.of(self.request, working, backup, paths, Sharing.POOLED)

    def _pairs(self, node: int) -> Pairs:
        """Make a variable x for each pair of facilities that has room for `node`."""
        view = self.view
        _, spare, in_use = view.pool
        demand = self.request.demand[node]
        allowed = self.request.candidates(node)
        up = [site for site in allowed if view.substrate.capacity[site] and site not in view.down]
        fixed_home, fixed_backup = (sites[node] for sites in self.request.places)
        fitting = [
            (home, backup)
            for home, backup in permutations(up, 2)
            if fixed_home in (home, -1)
            and fixed_backup in (backup, -1)
            and view.capacity[home] - max(in_use[home] - spare[home], 0) >= demand
            and view.capacity[backup] + spare[backup] - self._change[home, backup] >= demand
        ]
        return Pairs(self._variables(len(fitting)), *indices(fitting).reshape(-1, 2).T)

    def _place_nodes(self) -> None:
        """Write constraints (1) to (4)."""
        sites = self.view.substrate.size
        spare = self.view.pool.spare
        added, _ = self.view.substrate.by_kind(self.added)
        hosted = self._rules(sites, -np.inf, 0)  # (2)
        self._add(hosted, added, -1)
        for node, demand in enumerate(self.request.demand.tolist()):
            chosen, home, backup = self.pairs[node]
            self._add(self._rules(1, 1, 1), chosen, 1)  # (1)
            self._add(hosted[home], chosen, demand / self.unit)
            moved = self._rules(sites, -np.inf, 0)  # (3)
            self._add(moved, added, -1)
            beyond = np.maximum(self._change[home, backup] + demand - spare[backup], 0)
            self._add(moved[backup], chosen, beyond / self.unit)
            alone = self._rules(sites, -np.inf, 1)  # (4)
            self._add(alone[backup], chosen, 1)
            for other in self.pairs:
                self._add(alone[other.working], other.variable, 1)

    def _connect_paths(self) -> None:
        """Write constraints (5)."""
        for link, ends in enumerate(self.request.ends.tolist()):
            for role in range(REQUIRED_PATHS):
                balance = self._rules(self.view.substrate.size, 0, 0)
                for end, sign in enumerate((1, -1)):
                    self._add(balance[self.arcs[:, end]], self.flow[link, role], sign)
                    pairs = self.pairs[ends[end]]
                    site = pairs.backup if role == SOURCE_FAILED + end else pairs.working
                    self._add(balance[site], pairs.variable, -sign)

    def _reserve_links(self) -> None:
        """Write constraints (6) to (8)."""
        _, links = self.view.substrate.by_kind(np.arange(len(self.added)))  # as resources
        change = self._change[:, links] / self.unit
        spare = self.view.pool.spare[links] / self.unit
        in_use = self.view.pool.in_use[links] / self.unit
        added = self.added[links]
        needs = self.request.bandwidth[:, None] / self.unit

        def carry(rules: Ints, roles: Ints | int) -> None:
            """Add Σ b(l) Y(l, role, e) to the rule of each link e."""
            self._add(np.tile(rules, 2), self.flow[np.arange(len(needs)), roles], needs)

        idle = self.view.bandwidth / self.unit + spare - in_use
        carry(self._rules(len(added), -np.inf, idle), WORKING)  # (6)

        # (7): one rule per link stands for all the risks that move no node whatever x is.
        variables, homes, _ = map(np.concatenate, zip(*self.pairs, strict=True))
        could_host = np.isin(np.arange(len(change)), homes)
        certain = change[~could_host].max(axis=0, initial=0)
        rules = self._rules(len(added), -np.inf, spare - certain)
        self._add(rules, added, -1)
        carry(rules, WORKING)
        for site, link in np.argwhere(could_host[:, None] & (change > certain)).tolist():
            rule = self._rules(1, -np.inf, spare[link] - change[site, link])
            self._add(rule, added[link], -1)
            self._add(rule, variables[homes == site], -change[site, link])
            self._add(rule, self.flow[:, WORKING, self._arcs_of(link)], needs)

        for node, pairs in enumerate(self.pairs):  # (8)
            rules = self._rules(len(added), -np.inf, spare)
            self._add(rules, added, -1)
            self._add(rules, pairs.variable[:, None], change[pairs.working])
            carry(rules, (self.request.ends == node) @ [SOURCE_FAILED, TARGET_FAILED])

    def _bound_delays(self) -> None:
        """Write constraints (9), each as shares of its limit. An arc over it counts as two."""
        for link, limit in enumerate(self.request.max_delay.tolist()):
            if limit != NO_LIMIT:
                shares = (np.tile(link_delays(self.view.substrate), 2) / (limit + 0.5)).clip(max=2)
                self._add(self._rules(REQUIRED_PATHS, -np.inf, 1)[:, None], self.flow[link], shares)

    def _arcs_of(self, link: int) -> list[int]:
        return [link, link + len(self.view.substrate.ends)]

    def _variables(self, *shape: int) -> Ints:
        """Number an array of new variables."""
        first = self.variables
        self.variables += int(np.prod(shape))
        return np.arange(first, self.variables).reshape(shape)

    def _rules(self, count: int, least: ArrayLike, most: ArrayLike) -> Ints:
        """Number `count` new constraints, whose sums lie from `least` to `most`."""
        self._bounds.append((np.full(count, least, float), np.full(count, most, float)))
        self.constraints += count
        return np.arange(self.constraints - count, self.constraints)

    def _add(self, rules: ArrayLike, variables: ArrayLike, factors: ArrayLike) -> None:
        """Add factor × variable to each rule. The three arrays are broadcast together."""
        arrays = np.broadcast_arrays(rules, variables, factors)
        self._entries.append(tuple(array.ravel() for array in arrays))
