"""A regional carrier with twelve customers. The towns are real, and all else is invented."""

from typing import Any

from lcsvne.formats.scenario_reader import scenario_of
from lcsvne.model.scenario import Scenario

_SITES = {  # capacity, longitude and latitude
    "Vienna": (120, 16.37, 48.21), "St. Pölten": (50, 15.62, 48.20), "Linz": (80, 14.29, 48.31),
    "Ried": (30, 13.49, 48.21), "Salzburg": (70, 13.04, 47.81), "Kufstein": (30, 12.17, 47.58),
    "Innsbruck": (60, 11.39, 47.27), "Lienz": (30, 12.77, 46.83), "Villach": (40, 13.85, 46.61),
    "Klagenfurt": (50, 14.31, 46.62), "Graz": (80, 15.44, 47.07), "Leoben": (40, 15.09, 47.38),
    "Liezen": (0, 14.24, 47.57), "Wiener Neustadt": (50, 16.24, 47.81),
    "Oberwart": (30, 16.21, 47.29),
}  # fmt: skip
_BEST_SITES = {"Vienna": 0.99995, "Linz": 0.99995}  # their availability; the others' is assumed
_LINKS = [  # with bandwidth and km
    ("Vienna", "St. Pölten", 100, 70), ("St. Pölten", "Linz", 100, 125), ("Linz", "Ried", 100, 80),
    ("Ried", "Salzburg", 100, 75), ("Salzburg", "Kufstein", 60, 95),
    ("Kufstein", "Innsbruck", 60, 80), ("Innsbruck", "Lienz", 40, 185),
    ("Lienz", "Villach", 40, 110), ("Villach", "Klagenfurt", 60, 40),
    ("Klagenfurt", "Graz", 60, 140), ("Graz", "Oberwart", 60, 80),
    ("Oberwart", "Wiener Neustadt", 60, 80), ("Wiener Neustadt", "Vienna", 100, 55),
    ("Graz", "Leoben", 60, 65), ("Leoben", "Liezen", 40, 90), ("Liezen", "Linz", 40, 110),
    ("Leoben", "Wiener Neustadt", 40, 110), ("Liezen", "Salzburg", 40, 125),
]  # fmt: skip
_NEW_LINKS = [  # with km and cost
    ("Salzburg", "Villach", 180, 540_000), ("Kufstein", "Lienz", 130, 450_000),
    ("Leoben", "Klagenfurt", 135, 380_000), ("St. Pölten", "Leoben", 140, 400_000),
]  # fmt: skip

# Per customer: its target; its parts, each with its demand, its sites, and any site where it runs
# and is backed up already; and its links, each with its bandwidth and its limit in ms.
_CUSTOMERS: dict[str, Any] = {
    "Larchwood Bank": (
        0.9995,
        {"core": (20, "Vienna, Wiener Neustadt", "Vienna", "Wiener Neustadt"),
         "vault": (16, "St. Pölten, Linz", "St. Pölten", "Linz")},
        [("core", "vault", 20, 1.5)],
    ),
    "Three Valleys Clinics": (
        0.9999,
        {"files": (12, "Graz, Leoben", "Graz"), "scans": (10, "Oberwart, Wiener Neustadt")},
        [("files", "scans", 10, 2)],
    ),
    "Tollhaus Logistics": (
        0.999,
        {"hub": (10, "Linz, Ried, St. Pölten", "Linz"), "west": (6, "Salzburg, Kufstein"),
         "east": (6, "Vienna, Wiener Neustadt")},
        [("hub", "west", 8, 3), ("hub", "east", 8, 3)],
    ),
    "Firnlicht Energy": (
        0.999,
        {"grid": (12, "Innsbruck, Kufstein"), "desk": (8, "Salzburg, Ried, Linz")},
        [("grid", "desk", 10, 2.5)],
    ),
    "Murwind Steel": (
        0.998,
        {"mill": (14, "Leoben, Graz"), "erp": (10, "Linz, St. Pölten, Ried")},
        [("mill", "erp", 10, 3)],
    ),
    "Seeblick Hotels": (
        0.995,
        {"web": (6, "Villach, Klagenfurt, Lienz"), "db": (8, "Graz, Leoben, Oberwart")},
        [("web", "db", 5, 3)],
    ),
    "Kornblume Markets": (
        0.998,
        {"shop": (10, "Vienna, St. Pölten, Wiener Neustadt"), "stock": (10, "Linz, Ried, Salzburg"),
         "tills": (6, "Graz, Leoben, Oberwart")},
        [("shop", "stock", 10, 3), ("shop", "tills", 5, 3)],
    ),
    "Polytechnic Ostmoos": (
        0.995,
        {"lab": (16, "Vienna, Wiener Neustadt, St. Pölten"), "data": (12, "Graz, Leoben")},
        [("lab", "data", 15, None)],
    ),
    "Gamsjoch Lifts": (
        0.999,
        {"gates": (6, "Innsbruck, Kufstein"), "pay": (6, "Lienz, Villach")},
        [("gates", "pay", 4, 3)],
    ),
    "Radio Almrausch": (
        0.998,
        {"studio": (8, "Salzburg, Ried"), "relay": (6, "Villach, Klagenfurt")},
        [("studio", "relay", 6, 1.6)],
    ),
    "Quellstein Insurance": (
        0.998,
        {"app": (12, "Vienna, St. Pölten"), "db": (14, "Linz, Salzburg")},
        [("app", "db", 10, 3)],
    ),
    "Bildwerk Studios": (
        0.995,
        {"render": (24, "Klagenfurt, Villach"), "store": (16, "Graz, Leoben")},
        [("render", "store", 50, None)],
    ),
}  # fmt: skip


def regional_carrier() -> Scenario:
    sites = [
        {
            "id": town,
            "capacity": size,
            "lon": lon,
            "lat": lat,
            "availability": _BEST_SITES.get(town),
        }
        for town, (size, lon, lat) in _SITES.items()
    ]
    links = [dict(zip(("source", "target", "bandwidth", "km"), row, strict=True)) for row in _LINKS]
    offers = [dict(zip(("source", "target", "km", "cost"), row, strict=True)) for row in _NEW_LINKS]
    duct = {"id": "Liezen duct", "links": [["Liezen", "Linz"], ["Liezen", "Salzburg"]]}
    return scenario_of(
        substrate={"nodes": sites, "links": links, "new_links": offers},
        groups=[duct | {"availability": 0.9999}],
        requests=[_customer(f"c{n}", name) for n, name in enumerate(_CUSTOMERS, 1)],
    )


def _customer(key: str, name: str) -> dict[str, Any]:
    target, parts, links = _CUSTOMERS[name]
    nodes = [
        {"id": part, "demand": demand, "candidates": sites.split(", ")}
        | dict(zip(("working", "backup"), places, strict=False))
        for part, (demand, sites, *places) in parts.items()
    ]
    fields = "source", "target", "bandwidth", "max_delay"
    wires = [dict(zip(fields, link, strict=True)) for link in links]
    return {"id": key, "label": name, "min_availability": target, "nodes": nodes, "links": wires}
