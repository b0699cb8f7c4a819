"""D-ViNE and R-ViNE with shortest paths, as we read Chowdhury, Rahman and Boutaba (2012)."""

import random
from collections.abc import Callable
from math import inf
from typing import Any

import lcsvne
from lcsvne.baselines.ranking import Answer, Ranks, bandwidth_at, fitting, in_percent, label, shares

_DELTA = 1e-6

_Row = tuple[str, ...]  # the name of a constraint


def relaxation(request: Any, substrate: Any) -> tuple[float, dict[str, Ranks]] | None:
    """The linear program's least cost and x[node][site], or None if it has no solution.

    Each node is a meta-node, joined to the candidates that have room for it. Such a meta-link is
    as wide as all the node's virtual links together. The virtual links that leave one node share
    one flow, which makes the program smaller and leaves its optimum as it is.
    """
    usable, width = fitting(request, substrate), bandwidth_at(request)
    unit = max(width.values()) or 1  # of flow, to keep the numbers near 1
    columns: list[tuple[float, dict[_Row, float]]] = []  # a variable's cost, and its factors
    bounds: dict[_Row, tuple[float, float]] = {}  # a row that has none equals 0

    for node, demand in request.nodes(data="demand"):  # x: how much of a node is at a site
        bounds["node", node] = 1, 1
        for site in usable[node]:
            meta = "meta", node, site  # the flow on a meta-link is at most its width times x
            bounds["site", site], bounds[meta] = (0, 1), (-inf, 0)
            cost = demand / (substrate.nodes[site]["capacity"] + _DELTA)
            wide = width[node] / unit
            columns.append((cost, {("node", node): 1, ("site", site): 1, meta: -wide}))

    for source, target, need in request.edges(data="bandwidth"):  # flow on the meta-links
        for node, sign in (source, 1), (target, -1):
            end = "end", source, target, node
            bounds[end] = need / unit, need / unit
            for site in usable[node]:
                columns.append((0, {end: 1, ("meta", node, site): 1, ("at", source, site): sign}))

    sources = dict.fromkeys(source for source, _ in request.edges)
    for one, other, free in substrate.edges(data="bandwidth"):  # flow on the links, each way
        link = "link", one, other
        bounds[link] = 0, free / unit
        for source in sources if free else ():
            for sign in 1, -1:
                tail, head = ("at", source, one), ("at", source, other)
                columns.append((unit / (free + _DELTA), {link: 1, tail: -sign, head: sign}))

    solved = _minimise(columns, bounds)
    if solved.x is None:
        return None
    values = iter(solved.x.round(6).tolist())  # without the solver's noise, so that ties are ties
    return solved.fun, {node: {site: next(values) for site in usable[node]} for node in request}


def _minimise(
    columns: list[tuple[float, dict[_Row, float]]], bounds: dict[_Row, tuple[float, float]]
) -> Any:
    """Solve with HiGHS. No variable is below 0."""
    import numpy as np
    from scipy import optimize, sparse

    rows: dict[_Row, int] = {}
    places = [rows.setdefault(row, len(rows)) for _, factors in columns for row in factors]
    starts = np.cumsum([0, *(len(factors) for _, factors in columns)], dtype=np.int32)
    values = [value for _, factors in columns for value in factors.values()]
    matrix = sparse.csc_array((values, np.array(places, np.int32), starts), dtype=float)
    least, most = zip(*(bounds.get(row, (0, 0)) for row in rows), strict=True)
    return optimize.milp([cost for cost, _ in columns], constraints=(matrix, least, most))


def _rounded(request: Any, substrate: Any, choose: Callable[[Ranks], str], how: str) -> Answer:
    """Solve the program, and let each node in turn `choose` among the unused sites."""
    usable = fitting(request, substrate)
    if not all(usable.values()):
        return "candidates"
    solved = relaxation(request, substrate)
    if solved is None:
        lcsvne.step("The request does not fit, even if its nodes and links may be split.")
        return "bandwidth" if _has_a_site_each(usable) else "matching"
    x = solved[1]
    lcsvne.step(
        "A linear program finds the cheapest embedding in which nodes and links may be split.\n"
        "The scores say how much of a node it puts on each data centre, in percent.",
        scores=in_percent({site: sum(x[node].get(site, 0) for node in x) for site in substrate}),
    )
    working: dict[str, str] = {}
    for node, parts in x.items():
        # A score is x times the flow on the meta-link, and that flow is in proportion to x.
        left = {site: part * part for site, part in parts.items() if site not in working.values()}
        if not left:
            lcsvne.step(f"Other nodes have taken every data centre that node {node} can use.")
            return "matching"
        working[node] = choose(left)
        text = f"Node {node} takes {label(substrate, working[node])}, {how}."
        lcsvne.step(text, working=working, scores=in_percent(shares(left)))
    return {"working": working}


def _has_a_site_each(usable: dict[str, list[str]]) -> bool:
    import networkx as nx

    graph = nx.Graph(((node,), site) for node, sites in usable.items() for site in sites)
    matched = nx.bipartite.maximum_matching(graph, [(node,) for node in usable])
    return len(matched) == 2 * len(usable)


@lcsvne.register(name="D-ViNE", protects=())
def d_vine(request: Any, substrate: Any) -> Answer:
    """Each node to where a linear program puts most of it."""

    def best(scores: Ranks) -> str:
        return max(scores, key=scores.__getitem__)

    return _rounded(request, substrate, best, "which has the most of it among those left")


@lcsvne.register(name="R-ViNE", protects=())
def r_vine(request: Any, substrate: Any) -> Answer:
    """Each node drawn from where a linear program puts it."""
    dice = random.Random(request.graph["seed"])

    def draw(scores: Ranks) -> str:
        weights = list(scores.values())
        return dice.choices(list(scores), weights if any(weights) else None)[0]

    return _rounded(request, substrate, draw, "drawn from those left, with the scores as chances")
