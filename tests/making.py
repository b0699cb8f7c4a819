"""Small scenarios for tests: written out in a line, or drawn by hypothesis."""

from itertools import combinations

from hypothesis import strategies as st

from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.registry.built_in import ALGORITHMS, PAPERS_SIX
from lcsvne.simulation.replay import Replay


def joined(pairs):
    return [{"source": ab[0], "target": ab[1], "bandwidth": size} for ab, size in pairs.items()]


def request(name, nodes, links=None, arrival=1, lifetime=10):
    """`nodes` as {"a": (demand, "AB")}, `links` as {"ab": bandwidth}."""
    return {
        "id": name,
        "arrival": arrival,
        "lifetime": lifetime,
        "nodes": [{"id": n, "demand": d, "candidates": list(at)} for n, (d, at) in nodes.items()],
        "links": joined(links or {}),
    }


def scenario_data(sites, links, requests, failures=()):
    nodes = [{"id": name, "capacity": size} for name, size in sites.items()]
    return {
        "format": "lcsvne-scenario",
        "version": 1,
        "substrate": {"nodes": nodes, "links": joined(links)},
        "requests": list(requests),
        "failures": list(failures),
    }


def scenario(*parts, **named):
    return scenario_from(scenario_data(*parts, **named))


def some(draw, items, chance):
    return [item for item in items if draw(st.integers(0, 9)) < chance * 10]


@st.composite
def scenario_files(draw, failures=True):
    """Tight, with fractions, equal times, bare switches and disconnected parts."""
    names = "ABCDEFGH"[: draw(st.integers(4, 8))]
    sites = {name: draw(st.sampled_from([3, 1.5, 0.9, 3, 0.3, 0])) for name in names}
    pairs = some(draw, combinations(names, 2), 0.6)
    links = {pair: draw(st.sampled_from([2, 0.9, 0.6, 0.3])) for pair in pairs}
    demands, times = st.sampled_from([0.1, 0.2, 0.3, 0.7, 0]), st.sampled_from([2, 1, 0.5, 3, 0])
    requests = []
    for number in range(draw(st.integers(1, 8))):
        own = "abcd"[: draw(st.sampled_from([2, 3, 2, 4, 1]))]
        nodes = {node: (draw(demands), some(draw, names, 0.7)) for node in own}
        needs = {pair: draw(demands) for pair in some(draw, combinations(own, 2), 0.8)}
        requests.append(request(f"r{number}", nodes, needs, draw(times), draw(times)))
    facilities = [name for name in names if sites[name]]
    outages = [
        {"facility": name, "time": draw(times), "duration": draw(st.none() | times)}
        for name in (some(draw, facilities * 2, 0.1) if failures else ())
    ]
    return scenario_data(sites, links, requests, outages)


def scenarios(**options):
    return scenario_files(**options).map(scenario_from)


SIX = {name: ALGORITHMS[name] for name in PAPERS_SIX}
PROTECTED = SIX | {"FA": ALGORITHMS["FA"]}
QUICK = PROTECTED | {"Unprotected": ALGORITHMS["Unprotected"]}
papers = st.sampled_from(list(SIX.values()))
protected = st.sampled_from([*PROTECTED.values(), ALGORITHMS["FA"]])
algorithms = st.sampled_from([*QUICK.values(), ALGORITHMS["FA"]])


def stories(scenario, algorithm):
    replay = Replay(scenario, algorithm)
    return [narrate(algorithm, Situation.before(replay, n)) for n in range(len(scenario.requests))]
