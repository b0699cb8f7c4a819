"""What the forms call their fields, and messages in those words."""

import re

WORKLOAD = {
    "load": "Load (Erlangs)",
    "requests": "Requests",
    "seed": "Seed",
    "mean_lifetime": "Mean lifetime",
    "nodes": "Nodes per request",
    "connectivity": "Chance of a virtual link",
    "node_demand": "Demand of a node",
    "link_demand": "Bandwidth of a virtual link",
    "mean_candidates": "Mean candidates per node",
    "min_candidates": "Fewest candidates",
    "delay_stretch": "Delay limit, × the usual",
    "mtbf": "Mean time up: data centre",
    "link_mtbf": "Mean time up: link",
    "site_mtbf": "Mean time up: whole site",
    "group_mtbf": "Mean time up: group",
    "mttr": "Mean time to repair",
    "capacity": "Capacity of a data centre",
    "bandwidth": "Bandwidth of a link",
    "sites": "Sites",
    "links": "Links",
    "area": "Side of the square",
    "waxman": "Reach of links",
}
LABELS = WORKLOAD | {
    "budget": "Budget",
    "target": "Block at most",
    "target_blocking": "Block at most",
    "capacity_price": "Price of a unit of capacity",
    "bandwidth_price": "Price of a unit of bandwidth",
    "km_price": "The same, per kilometre",
    "fibre_price": "Price of a km of new fibre",
    "currency": "Currency",
    "warm_up": "Warm-up",
    "students": "Students",
    "title": "Title",
    "caption": "Caption",
    "heading": "Heading",
    "body": "Text",
    "notes": "Speaker's notes",
    "text": "Text",
    "options": "Answers",
}
# Such as "km_price: ", "order.students: " or "pages[0].question.options[2]: ".
_PLACE = re.compile(r"(?:pages\[(?P<page>\d+)]\.)?(?:[a-z_]+\.)*(?P<field>[a-z_]+)(?:\[\d+])?: ")


def as_sentence(message: str) -> str:
    """Put the label of the field that a message is about in place of its name, and capitalise.

    A message that starts with the name of a file is left as it is.
    """
    place = _PLACE.match(message)
    if place and place["field"] in LABELS:
        page = f" of page {int(place['page']) + 1}" if place["page"] else ""
        cause = re.sub(r"\b[a-z]+_[a-z]+\b", _quoted_label, message[place.end() :])
        return f"{LABELS[place['field']]}{page}: {cause}"
    return message if re.match(r"\S*[._/]\w", message) else message[:1].upper() + message[1:]


def _quoted_label(name: re.Match[str]) -> str:
    return f"“{LABELS[name[0]]}”" if name[0] in LABELS else name[0]
