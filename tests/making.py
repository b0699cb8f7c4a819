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


def scenario_data(sites, links, requests, failures=(), groups=None):
    """With `groups`, even none, it is of version 2."""
    nodes = [{"id": name, "capacity": size} for name, size in sites.items()]
    return {
        "format": "lcsvne-scenario",
        "version": 1,
        "substrate": {"nodes": nodes, "links": joined(links)},
        "requests": list(requests),
        "failures": list(failures),
        **({} if groups is None else {"version": 2, "groups": list(groups)}),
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


@st.composite
def risky_files(draw, failures=True):
    """Roomier, often with bridges, and with groups and failures of every kind."""
    names = "ABCDEFGH"[: draw(st.integers(5, 8))]
    sites = {name: draw(st.sampled_from([3, 3, 1, 0.5, 0])) for name in names}
    tree = [(draw(st.sampled_from(names[:n])), names[n]) for n in range(1, len(names))]
    pairs = sorted({*tree, *some(draw, combinations(names, 2), draw(st.sampled_from([0.5, 0.2])))})
    links = {pair: draw(st.sampled_from([2, 0.9, 0.6])) for pair in pairs}
    demands, times = st.sampled_from([0.2, 0.3, 0.1, 0]), st.sampled_from([2, 1, 0.5, 3, 4])
    requests = []
    for number in range(draw(st.integers(1, 8))):
        own = "abc"[: draw(st.sampled_from([2, 3, 2, 1]))]
        nodes = {node: (draw(demands), some(draw, names, 0.7)) for node in own}
        needs = {pair: draw(demands) for pair in some(draw, combinations(own, 2), 0.8)}
        requests.append(request(f"r{number}", nodes, needs, draw(times), draw(times)))
    groups = [
        {
            "id": f"g{number}",
            "facilities": draw(st.lists(st.sampled_from(names), max_size=2)),
            "sites": draw(st.lists(st.sampled_from(names), max_size=1)),
            "links": draw(st.lists(st.sampled_from(pairs), max_size=2)),
            "foreseen": draw(st.sampled_from([True, True, False])),
        }
        for number in range(draw(st.integers(0, 2)))
    ]
    risks = [{"facility": name} for name in names if sites[name]] + [{"site": n} for n in names]
    risks += [{"link": pair} for pair in pairs] + [{"group": own["id"]} for own in groups]
    outages = [
        {**risk, "time": draw(times), "duration": draw(st.none() | times)}
        for risk in draw(st.lists(st.sampled_from(risks), max_size=4 * failures))
    ]
    return scenario_data(sites, links, requests, outages, groups)


def risky(**options):
    return risky_files(**options).map(scenario_from)


def scenarios(**options):
    return scenario_files(**options).map(scenario_from)


SIX = {name: ALGORITHMS[name] for name in PAPERS_SIX}
PROTECTED = SIX | {"FA": ALGORITHMS["FA"]}
QUICK = PROTECTED | {"Unprotected": ALGORITHMS["Unprotected"]}
BEYOND_FACILITIES = {name: ALGORITHMS[name] for name in ("FA-Link", "FA-Risk")}
papers = st.sampled_from(list(SIX.values()))
protected = st.sampled_from([*PROTECTED.values(), ALGORITHMS["FA"]])
algorithms = st.sampled_from([*QUICK.values(), ALGORITHMS["FA"]])


def stories(scenario, algorithm):
    replay = Replay(scenario, algorithm)
    return [narrate(algorithm, Situation.before(replay, n)) for n in range(len(scenario.requests))]


@st.composite
def limited_files(draw, failures=True):
    """Like `risky_files`, with a delay on every link and a limit on most virtual links."""
    data = draw(risky_files(failures)) | {"version": 3}
    for link in data["substrate"]["links"]:
        link.update(
            draw(st.sampled_from([{"delay": 1}, {"delay": 0.1}, {"km": 500}, {"delay": 0}]))
        )
    for each in data["requests"]:
        for link in some(draw, each["links"], 0.8):
            link["max_delay"] = draw(st.sampled_from([2.5, 1.1, 3.5, 1, 0.2]))
    return data


def limited(**options):
    return limited_files(**options).map(scenario_from)


@st.composite
def customer_files(draw, placed=True):
    """Like `limited_files`, with requests that stay, some placed parts, and shaky equipment."""
    data = draw(limited_files(failures=False))
    substrate = data["substrate"]
    for part in substrate["nodes"] + substrate["links"] + data["groups"]:
        part["availability"] = draw(st.sampled_from([0.99, 1, 0.9, 0.999]))
    for each in data["requests"]:
        del each["arrival"], each["lifetime"]
        each["label"] = f"Customer {each['id']}"
        for node in each["nodes"] if placed else ():
            for role in some(draw, ["working", "backup"], 0.3) if node["candidates"] else ():
                node[role] = draw(st.sampled_from(node["candidates"]))
    return data


def with_customers(**options):
    return customer_files(**options).map(scenario_from)
