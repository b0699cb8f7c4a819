"""The algorithms in our own words. Each step of an explanation names one line."""

from typing import NamedTuple

from lcsvne.algorithms.joint import NodeMapping, maximum_weight, one_to_one, random_selection
from lcsvne.algorithms.registry import Algorithm, Staged
from lcsvne.algorithms.sequential import sequential

PHASES = {
    "pruning": "Pruning",
    "auxiliary": "Auxiliary graph",
    "matching": "Matching",
    "working": "Working nodes",
    "backups": "Backups",
    "links": "Links",
    "placement": "Placement",
    "model": "Exact model",
    "paths": "Working paths",
    "pool": "Pooled backups",
    "outcome": "Outcome",
}


class Line(NamedTuple):
    phase: str
    text: str  # indented by two spaces a level


_TEXTS = {
    "pruning": {
        "each_node": "for each virtual node:",
        "prune": "  strike out candidates that lack its demand",
        "short": "  if fewer than two are left: block",
        "weigh": "weight of a facility = free capacity × free bandwidth of its links",
        "can_work": "  it can work where its demand is free",
        "can_protect": "  it can have its backup where that failure leaves room",
        "homeless": "  if that leaves no choice: block",
    },
    "auxiliary": {
        "working_row": "add a row for each node, joined to its candidates",
        "own_row": "add a backup row for each node, joined to the same",
        "count": "count the nodes that can use each facility",
        "until_grouped": "while a node has no group:",
        "group": "  group the nodes that can use the facility with the highest count",
        "group_row": "  add a backup row, joined to what all of them can use",
        "lots": "draw a random weight for each edge",
    },
    "matching": {
        "label": "label rows with their top weight, facilities with 0",
        "root": "for each row, grow a tree from it:",
        "relabel": "  no tight edge leads out: shift the labels",
        "grow": "  one leads to a taken facility: add its row",
        "augment": "  one leads to a free facility: flip the path",
        "stuck": "  no edge at all leads out: block",
        "total": "the matching is now a heaviest one",
        "tie": "on a tie, give the working rows the most",
    },
    "working": {
        "by_demand": "for each node, the largest demand first:",
        "pick": "  take its heaviest candidate that is not taken",
        "none_left": "  if all are taken: block",
    },
    "backups": {
        "no_backup": "if a node has no candidate left: block",
        "count_left": "count the nodes that can use each facility left",
        "group_left": "group the nodes by the highest count, until all have a group",
        "pick_backup": "each group takes the heaviest facility that all its nodes can use",
    },
    "links": {
        "each_link": "for each virtual link:",
        "cut": "  set aside links that lack its bandwidth",
        "shortest": "  take a shortest working path",
        "steiner": "  join the working and backup facilities of its ends by a smallest tree",
        "tree_paths": "  read its three paths off the tree",
        "pairings": "  take a shortest path for each pairing of working and backup",
        "each_link_again": "then, for each virtual link:",
        "cut_again": "  set aside links that lack its bandwidth",
        "spur": "  join each backup to the working path by the shortest spur",
        "end_to_end": "  take a shortest path from each backup to the other end",
        "share": "  reserve each substrate link once",
        "no_route": "if a search finds no route: block",
    },
    "placement": {
        "price": "price facilities and links: the fuller, the dearer",
        "again": "after a failed try, double the price of the facility to blame",
        "first": "place the nodes, each where it is cheapest and near its neighbours",
        "backtrack": "  back up from dead ends; if all ways are dead: block",
        "move": "move single nodes while the estimate falls",
    },
    "model": {
        "program": "write every placement and path as one integer program",
        "solve": "find the least added reservation, with bounded work",
    },
    "paths": {
        "by_size": "for each virtual link, the largest first:",
        "cheapest": "  take the cheapest path with room",
        "rip_up": "  if it has none: rip all up, and put it first",
        "stuck_again": "  if that fails too: place again, up to 8 times",
        "read_path": "read each working path off the solution",
    },
    "pool": {
        "each_failure": "for each node, suppose that its facility fails:",
        "quote": "  price each backup by what it and its paths add to the pool",
        "read_backup": "  read its backup and paths off the solution",
        "add": "  reserve only what exceeds the worst failure so far",
        "no_spare": "  if none has room: place again, up to 8 times",
    },
    "outcome": {
        "call": "the plug-in's function decides",
        "reserve": "accepted: reserve capacity and bandwidth",
        "earn": "  earn the node demand plus the bandwidth",
        "proof": "blocked: reserve nothing, for this reason",
        "check": "  if the nodes were the cause: was there a mapping after all?",
        "ask": "  on request: could it have fitted, with pooled backups?",
    },
}
LINES = {key: Line(phase, text) for phase, texts in _TEXTS.items() for key, text in texts.items()}

_GROUPS = "working_row count until_grouped group group_row"
_METHOD = "label root relabel grow augment stuck total"
_NODES: dict[NodeMapping, str] = {
    maximum_weight: f"weigh {_GROUPS} {_METHOD} tie",
    random_selection: f"{_GROUPS} lots {_METHOD}",
    one_to_one: f"weigh working_row own_row {_METHOD} tie",
    sequential: "weigh by_demand pick none_left no_backup count_left group_left pick_backup",
}
_LINKS = {
    "anycast": "shortest each_link_again cut_again spur share",
    "multicast": "steiner tree_paths share",
    "shared": "shortest each_link_again cut_again end_to_end share",
    "dedicated": "pairings",
}
_PLACEMENT = "homeless price again first backtrack move by_size cheapest rip_up stuck_again"
_BEYOND = {
    "FA": f"each_node can_work can_protect {_PLACEMENT} each_failure quote add no_spare",
    "Unprotected": f"each_node can_work {_PLACEMENT}",
    "Exact": "each_node can_work can_protect homeless program solve read_path "
    "each_failure read_backup add",
}


def pseudocode(algorithm: Algorithm) -> dict[str, list[str]]:
    """The keys of the algorithm's lines, by phase and in order."""
    keys = _BEYOND.get(algorithm.name, "call") + " reserve earn proof ask"
    if isinstance(staged := algorithm.embed, Staged):
        keys = (
            f"each_node prune short {_NODES[staged.map_nodes]} "
            f"each_link cut {_LINKS[staged.scheme]} no_route reserve earn proof check ask"
        )
    phases: dict[str, list[str]] = {}
    for key in keys.split():
        phases.setdefault(LINES[key].phase, []).append(key)
    return phases
