"""Fixed scenarios, small enough to follow by hand."""

from lcsvne.formats.scenario_reader import scenario_of
from lcsvne.model.scenario import Scenario
from lcsvne.workload.parameters import Workload
from lcsvne.workload.requests import draw_requests


def worked_example() -> Scenario:
    """After the paper's Fig. 1: a joint matching places it, working-first does not."""
    return _example(
        sites={
            "A": (40, 0, 40), "B": (20, 30, 70), "C": (25, 30, 10),
            "D": (4, 70, 70), "E": (45, 70, 10), "F": (30, 100, 40),
        },
        links={"AB": 20, "AC": 25, "BC": 15, "BD": 20, "CE": 25, "DE": 20, "DF": 20},
        nodes={"a": (10, "AB"), "b": (8, "CDE"), "c": (6, "CEF")},
        virtual_links={"ab": 5, "ac": 4},
    )  # fmt: skip


def grouping_trap() -> Scenario:
    """A valid node mapping exists, but Algorithm 1's backup groups rule it out."""
    return _example(
        sites={
            "A": (30, 50, 35), "B": (30, 5, 65), "C": (30, 95, 65),
            "D": (30, 95, 5), "E": (30, 5, 5),
        },
        links=dict.fromkeys(["AB", "AC", "AD", "AE", "BE", "CD"], 30),
        nodes={"a": (5, "BE"), "b": (5, "ACD"), "c": (5, "AB")},
        virtual_links={"ac": 3, "bc": 3},
    )  # fmt: skip


def matching_example() -> Scenario:
    """One candidate is struck out, there are two groups, and a row has to give up its facility.

    Each switch has 10 on its links, so a weight is ten times a capacity.
    """
    return _example(
        sites={
            "A": (9, 28, 95), "B": (8, 72, 95), "C": (6, 100, 50),
            "D": (7, 72, 5), "E": (5, 28, 5), "F": (3, 0, 50),
        },
        links=dict.fromkeys(["AB", "BC", "CD", "DE", "EF", "AF"], 5),
        nodes={"a": (4, "ABDF"), "b": (3, "AB"), "c": (2, "CE")},
        virtual_links={"ab": 2, "bc": 1},
    )  # fmt: skip


def small_ring() -> Scenario:
    """Twenty small requests on a tight ring with two chords: few enough for Exact."""
    substrate = _example(
        sites={
            "A": (30, 0, 50), "B": (30, 28, 95), "C": (30, 72, 95),
            "D": (30, 100, 50), "E": (30, 72, 5), "F": (30, 28, 5),
        },
        links=dict.fromkeys(["AB", "BC", "CD", "DE", "EF", "AF", "BF", "CE"], 20),
        nodes={"a": (1, "AB")},
        virtual_links={},
    ).substrate  # fmt: skip
    workload = Workload(load=7, requests=20, nodes=(2, 3), connectivity=0.3, mean_candidates=3.2)
    return Scenario(substrate, draw_requests(substrate, workload, in_square=False))


def far_backup() -> Scenario:
    """A roomy backup far away, and a small one nearby. A request comes twice: r2 has a limit."""
    cities = {  # capacity, longitude and latitude
        "Frankfurt": (60, 8.68, 50.11), "Paris": (40, 2.35, 48.86), "London": (30, -0.13, 51.51),
        "Madrid": (50, -3.70, 40.42), "Milan": (15, 9.19, 45.46),
    }  # fmt: skip
    pairs = [
        ("Frankfurt", "Paris"), ("Frankfurt", "London"), ("Frankfurt", "Milan"),
        ("Paris", "London"), ("Paris", "Madrid"), ("Paris", "Milan"), ("Madrid", "Milan"),
    ]  # fmt: skip
    substrate = {
        "nodes": [
            {"id": city, "capacity": size, "lon": lon, "lat": lat}
            for city, (size, lon, lat) in cities.items()
        ],
        "links": [{"source": one, "target": other, "bandwidth": 20} for one, other in pairs],
    }
    nodes = [
        {"id": "a", "demand": 10, "candidates": ["Frankfurt", "Madrid", "Milan"]},
        {"id": "b", "demand": 10, "candidates": ["Paris", "London"]},
    ]
    link = {"source": "a", "target": "b", "bandwidth": 5}
    first = {"id": "r1", "arrival": 1, "lifetime": 10, "nodes": nodes, "links": [link]}
    second = first | {"id": "r2", "arrival": 12, "links": [link | {"max_delay": 4}]}
    return scenario_of(substrate=substrate, requests=[first, second])


def _example(
    sites: dict[str, tuple[int, int, int]],
    links: dict[str, int],
    nodes: dict[str, tuple[int, str]],
    virtual_links: dict[str, int],
) -> Scenario:
    def joined(pairs: dict[str, int]) -> list[dict[str, object]]:
        return [{"source": ab[0], "target": ab[1], "bandwidth": size} for ab, size in pairs.items()]

    substrate = {
        "nodes": [{"id": n, "capacity": size, "x": x, "y": y} for n, (size, x, y) in sites.items()],
        "links": joined(links),
    }
    request = {
        "id": "r1",
        "arrival": 1,
        "lifetime": 10,
        "nodes": [{"id": n, "demand": d, "candidates": list(at)} for n, (d, at) in nodes.items()],
        "links": joined(virtual_links),
    }
    return scenario_of(substrate=substrate, requests=[request])
