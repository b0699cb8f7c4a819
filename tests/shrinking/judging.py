"""Judges a shrunk case by its file, with none of the code that shrank it."""

import json
from copy import deepcopy
from itertools import combinations

import networkx as nx

from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.aware.tuning import FOR_SITES, TUNED
from lcsvne.errors import AlgorithmFault
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.model.embedding import Embedding
from lcsvne.model.risks import ANY_FACILITY, NOTHING, RiskKind
from lcsvne.simulation.replay import Replay


def file_of(scenario):
    return json.loads("".join(scenario_text(scenario)))


def outcome(scenario, name, algorithm):
    """The cause of a block, the request and the kind of a fault, or "accepted"."""
    try:
        decision = Replay(scenario, algorithm).decision(scenario.requests.ids.index(name))
    except AlgorithmFault as fault:
        return fault.request, fault.kind
    return getattr(decision.answer, "cause", "accepted")


def ends(link):
    return [link["source"], link["target"]]


def graph_of(data):
    graph = nx.Graph()
    graph.add_nodes_from((site["id"], site) for site in data["substrate"]["nodes"])
    graph.add_edges_from((*ends(link), link) for link in data["substrate"]["links"])
    return graph


def without(data, sites=(), links=(), groups=()):
    """A file without some of its substrate, and without whatever names that."""
    data = deepcopy(data)
    substrate = data["substrate"]

    def has(pair):
        return pair not in links and not set(pair) & set(sites)

    substrate["nodes"] = [site for site in substrate["nodes"] if site["id"] not in sites]
    substrate["links"] = [link for link in substrate["links"] if has(ends(link))]
    for node in (node for request in data["requests"] for node in request["nodes"]):
        node["candidates"] = [site for site in node["candidates"] if site not in sites]
    for group in list(data.get("groups", ())):
        group["links"] = list(filter(has, group.get("links", ())))
        for kind in ("facilities", "sites"):
            group[kind] = [site for site in group.get(kind, ()) if site not in sites]
        if group["id"] in groups:
            data["groups"].remove(group)
    data["failures"] = [
        failure
        for failure in data["failures"]
        if failure.get("facility", failure.get("site")) not in sites
        and failure.get("group") not in groups
        and has(failure.get("link", ()))
    ]
    return data


def dropping(data, *path):
    """A copy of `data` without the item that `path` leads to."""
    data = holder = deepcopy(data)
    for key in path[:-1]:
        holder = holder[key]
    del holder[path[-1]]
    return data


def one_less(data):
    """Each file that has one thing fewer, with the same last request."""
    sites = data["substrate"]["nodes"]
    yield from (without(data, sites=[site["id"]]) for site in sites if len(sites) > 1)
    yield from (without(data, links=[ends(link)]) for link in data["substrate"]["links"])
    yield from (without(data, groups=[group["id"]]) for group in data.get("groups", ()))
    yield from (dropping(data, "failures", n) for n in range(len(data["failures"])))
    yield from (dropping(data, "requests", n) for n in range(len(data["requests"]) - 1))
    for r, request in enumerate(data["requests"]):
        yield from (dropping(data, "requests", r, "links", n) for n in range(len(request["links"])))
        for n, node in enumerate(request["nodes"]):
            for c in range(len(node["candidates"])):
                yield dropping(data, "requests", r, "nodes", n, "candidates", c)
            if len(request["nodes"]) > 1:
                less = dropping(data, "requests", r, "nodes", n)
                links = [link for link in request["links"] if node["id"] not in ends(link)]
                less["requests"][r]["links"] = links
                yield less


def fits(data, name, algorithm, original, room, protects):
    """Whether FA's search fits the request into what is "free", or an "empty" or "ample" room."""
    if room != "free":
        data = deepcopy(data) | {"failures": []}
        data["requests"] = [request for request in data["requests"] if request["id"] == name]
        for site in data["substrate"]["nodes"]:
            size = original.nodes[site["id"]]["capacity"]
            site["capacity"] = 1000 if size and room == "ample" else size
        for link in data["substrate"]["links"]:
            size = original.edges[ends(link)]["bandwidth"]
            link["bandwidth"] = 1000 if size and room == "ample" else size
    scenario = scenario_from(data)
    number = scenario.requests.ids.index(name)
    view = Replay(scenario, algorithm).before_arrival(number).view
    tuning = FOR_SITES if RiskKind.SITE in protects else TUNED
    answer = search(scenario.requests[number], view, protects=protects, tuning=tuning)
    return isinstance(answer, Embedding)


def check(scenario, name, algorithms, shrunk):
    """Assert that a shrunk case shows the same, and that nothing with one thing fewer does."""
    whole, small = file_of(scenario), file_of(shrunk.scenario)
    original = graph_of(whole)
    wanted = [outcome(scenario, name, algorithm) for algorithm in algorithms]
    promises = []
    for algorithm, result in zip(algorithms, wanted, strict=True):
        senses = (
            (name, algorithm, original, room, protects)
            for protects in (algorithm.protects, algorithm.protects & ANY_FACILITY, NOTHING)
            for room in ("free", "empty", "ample")
            if result != "accepted"
        )
        if tightest := next((sense for sense in senses if fits(whole, *sense)), None):
            promises.append(tightest)

    def shows_it(data):
        case, graph = scenario_from(data), graph_of(data)
        islands = [min(island) for island in nx.connected_components(graph)]
        return (
            not any(nx.has_path(original, *pair) for pair in combinations(islands, 2))
            and [outcome(case, name, algorithm) for algorithm in algorithms] == wanted
            and all(fits(data, *promise) for promise in promises)
        )

    assert shrunk.is_minimal
    assert shrunk.scenario.requests.ids[shrunk.number] == name == small["requests"][-1]["id"]
    assert shows_it(small)
    assert list(filter(shows_it, one_less(small))) == []
