"""One request under FA's sharing rules, as a mixed-integer linear program.

Binary variables say where each node works, where its backup is given that, and which arcs
each path takes. A continuous variable per resource is the reservation that is added: at least
the rise of its load under every single failure. The objective is the sum of those.
"""

from itertools import permutations
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from lcsvne.model.embedding import PATHS_PER_LINK, REQUIRED_PATHS, WORKING, Embedding, Sharing
from lcsvne.model.numbers import Floats, Ints, indices
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView


def flow_variables(virtual_links: int, substrate_links: int) -> int:
    """Nearly all of the program: three paths per virtual link, over arcs in both directions."""
    return REQUIRED_PATHS * virtual_links * 2 * substrate_links


class Program:
    def __init__(self, request: Request, view: SubstrateView) -> None:
        self.request, self.view = request, view
        substrate, (change, spare, in_use) = view.substrate, view.pool
        # The largest demand, so that the solver's tolerances mean the same at any scale.
        self.unit = float(max(request.demand.max(), request.bandwidth.max(initial=1)))
        self.arcs = np.concatenate([substrate.ends, substrate.ends[:, ::-1]])
        self.variables = self.constraints = 0
        self._entries: list[tuple[Any, ...]] = []
        self._bounds: list[tuple[Floats, Floats]] = []
        self.added = self._variables(len(spare))
        self.flow = self._variables(len(request.ends), REQUIRED_PATHS, len(self.arcs))
        # Per node, rows of (variable, working facility, backup facility).
        self.pairs: list[Ints] = []
        up = (substrate.capacity > 0) & ~np.isin(np.arange(substrate.size), list(view.failed))
        for node, need in enumerate(request.demand.tolist()):
            pairs = [
                (home, backup)
                for home, backup in permutations(filter(up.item, request.candidates(node)), 2)
                if view.capacity[home] - max(in_use[home] - spare[home], 0) >= need
                and view.capacity[backup] + spare[backup] - change[home, backup] >= need
            ]
            own = np.column_stack([self._variables(len(pairs)), indices(pairs).reshape(-1, 2)])
            self.pairs.append(own)
        self._place_nodes()
        self._connect_paths()
        self._reserve_links()

    def solve(self, options: dict[str, Any]) -> Any:
        """scipy's result, in `unit`."""
        from scipy import optimize, sparse  # slow to import, and seldom needed

        row, column, value = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        rules = sparse.csr_array((value, (row, column)), (self.constraints, self.variables))
        is_added, most = np.zeros(self.variables), np.ones(self.variables)
        is_added[self.added], most[self.added] = 1, self.view.free / self.unit
        least, greatest = (np.concatenate(part) for part in zip(*self._bounds, strict=True))
        return optimize.milp(
            is_added,
            constraints=optimize.LinearConstraint(rules, least, greatest),
            integrality=1 - is_added,
            bounds=optimize.Bounds(0, most),
            options={"mip_rel_gap": 0, **options},
        )

    def embedding(self, solution: Floats) -> Embedding:
        """A flow may hold cycles that cost nothing; a path leaves them out."""
        _, working, backup = np.array([own[solution[own[:, 0]].argmax()] for own in self.pairs]).T
        paths = []
        for link, (source, target) in enumerate(self.request.ends.tolist()):
            starts = working[source], backup[source], working[source]
            goals = working[target], working[target], backup[target]
            for role, (start, goal) in enumerate(zip(starts, goals, strict=True)):
                used = nx.DiGraph(self.arcs[solution[self.flow[link, role]] > 0.5].tolist())
                paths.append(nx.shortest_path(used, int(start), int(goal)))
            paths += [[]] * (PATHS_PER_LINK - REQUIRED_PATHS)
        first = indices(np.cumsum([0, *map(len, paths)]))
        sites = indices([site for path in paths for site in path])
        return Embedding(working.copy(), backup.copy(), first, sites, Sharing.POOLED)

    def _place_nodes(self) -> None:
        sites, (change, spare, _) = self.view.substrate.size, self.view.pool
        hosted = self._rules(sites, -np.inf, 0)
        self._add(hosted, self.added[:sites], -1)
        for node, need in enumerate(self.request.demand.tolist()):
            chosen, home, backup = self.pairs[node].T
            self._add(self._rules(1, 1, 1), chosen, 1)
            self._add(hosted[home], chosen, need / self.unit)
            moved = self._rules(sites, -np.inf, 0)
            self._add(moved, self.added[:sites], -1)
            beyond = np.maximum(change[home, backup] + need - spare[backup], 0)
            self._add(moved[backup], chosen, beyond / self.unit)
            # A facility hosts one node at most, and then it is nobody's backup.
            alone = self._rules(sites, -np.inf, 1)
            self._add(alone[backup], chosen, 1)
            for other in self.pairs:
                self._add(alone[other[:, 1]], other[:, 0], 1)

    def _connect_paths(self) -> None:
        for link, ends in enumerate(self.request.ends.tolist()):
            for role in range(REQUIRED_PATHS):
                balance = self._rules(self.view.substrate.size, 0, 0)
                for end, (node, sign) in enumerate(zip(ends, (1, -1), strict=True)):
                    self._add(balance[self.arcs[:, end]], self.flow[link, role], sign)
                    chosen, site = self.pairs[node][:, [0, 2 if role == end + 1 else 1]].T
                    self._add(balance[site], chosen, -sign)

    def _reserve_links(self) -> None:
        sites, ends = self.view.substrate.size, self.request.ends
        change, spare, in_use = (part[..., sites:] / self.unit for part in self.view.pool)
        added = self.added[sites:]

        def carry(rules: Ints, roles: Ints | int) -> None:
            flows = self.flow[np.arange(len(ends)), roles]
            self._add(np.tile(rules, 2), flows, self.request.bandwidth[:, None] / self.unit)

        idle = self.view.bandwidth / self.unit + spare - in_use
        carry(self._rules(len(added), -np.inf, idle), WORKING)
        homes = np.concatenate(self.pairs)
        could_host = np.isin(np.arange(sites), homes[:, 1])
        certain = change[~could_host].max(axis=0, initial=0)
        rules = self._rules(len(added), -np.inf, spare - certain)
        self._add(rules, added, -1)
        carry(rules, WORKING)
        # The failure of a candidate counts like that too, unless one of the nodes works there.
        for site, link in np.argwhere(could_host[:, None] & (change > certain)).tolist():
            rule = self._rules(1, -np.inf, spare[link] - change[site, link])
            self._add(rule, added[link], -1)
            self._add(rule, homes[homes[:, 1] == site, 0], -change[site, link])
            flows = self.flow[:, WORKING, [link, link + len(added)]]
            self._add(rule, flows, self.request.bandwidth[:, None] / self.unit)
        for node, own in enumerate(self.pairs):
            rules = self._rules(len(added), -np.inf, spare)
            self._add(rules, added, -1)
            self._add(rules, own[:, :1], change[own[:, 1]])
            carry(rules, (ends == node) @ [1, 2])

    def _variables(self, *shape: int) -> Ints:
        first, self.variables = self.variables, self.variables + int(np.prod(shape))
        return np.arange(first, self.variables).reshape(shape)

    def _rules(self, count: int, least: ArrayLike, most: ArrayLike) -> Ints:
        self._bounds.append((np.full(count, least, float), np.full(count, most, float)))
        self.constraints += count
        return np.arange(self.constraints - count, self.constraints)

    def _add(self, rules: ArrayLike, variables: ArrayLike, factors: ArrayLike) -> None:
        self._entries.append(
            tuple(a.ravel() for a in np.broadcast_arrays(rules, variables, factors))
        )
