"""Four customers on a ring, with awkward names. The last two are blocked."""

from lcsvne.formats.scenario_reader import scenario_of
from tests.dashboard.asking import own, walk

NAMES = ["St. Anna: Clinics", "<b>x</b>", "=1+1", "Misplaced Ltd"]


def customer(number, need, **places):
    nodes = [
        {"id": "render", "demand": 5, "candidates": ["A", "B"], **places},
        {"id": "database", "demand": 5, "candidates": ["C", "D"]},
    ]
    links = [{"source": "render", "target": "database", "bandwidth": need}]
    return {"id": f"k{number}", "label": NAMES[number], "nodes": nodes, "links": links}


def ring():
    places = {"A": (0, 0), "B": (10, 0), "C": (10, 10), "D": (0, 10), "E": (-5, 5)}
    sites = [{"id": name, "capacity": 30, "x": x, "y": y} for name, (x, y) in places.items()]
    pairs = "AB", "BC", "CD", "DE", "EA"
    links = [{"source": one, "target": other, "bandwidth": 20, "km": 100} for one, other in pairs]
    offers = [{"source": "A", "target": "C", "cost": 900}]
    requests = [
        customer(0, 5, working="A", backup="B"),
        customer(1, 5),
        customer(2, 15),
        customer(3, 1, working="E"),
    ]
    substrate = {"nodes": sites, "links": links, "new_links": offers}
    return scenario_of(substrate=substrate, requests=requests)


def all_arrived():
    return walk(own(ring()), ("seek", len(NAMES)))
