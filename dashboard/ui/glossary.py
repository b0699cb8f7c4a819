"""The terms of the screens, as tooltips and the help explain them."""

import re

TERMS = {
    "LC-SVNE": (
        "Location-constrained survivable virtual network embedding: placing customers' networks "
        "in the data centres that they allow, with backups."
    ),
    "Node": "A part of a customer's network, such as a server. It runs in one data centre.",
    "Switch": "What passes traffic on at a site. It stays up when the data centre beside it fails.",
    "Substrate": "The physical network: its sites, their data centres, and the links between them.",
    "Bandwidth": "How much traffic a link carries or needs, in the scenario's own units.",
    "Hop": "One link of a path.",
    "Working": "Where a virtual node or link runs while nothing has failed.",
    "Backup": "What is reserved for it, to take over when something fails.",
    "Demand": "The units of a data centre's capacity that a virtual node needs.",
    "Load": "In Erlangs: how many networks would be active on average if none were blocked.",
    "Seed": "Chooses the random capacities and requests. The same seed gives the same run.",
    "Requests": "How many requests arrive in the whole run.",
    "Loads": "In a sweep: a list such as 20,60, or a range such as 10-100:10.",
    "Seeds": "In a sweep: how many independent runs stand behind each point.",
    "Warm-up": "In a sweep: the mean lifetimes at the start that are not counted.",
    "Lifetime": "How long a network stays, on average. Times are counted in it.",
    "Whole site": "A data centre together with all the links that meet there.",
    "Too full": "A request that several of these stopped is divided among them, hence fractions.",
    "Cost of an upgrade": "The units added, times the price of a unit under Prices.",
    "Percentage points": "From 19% to 2% is 17 of them. ± gives a 95% confidence interval.",
    "MW, RS": "How nodes are placed: by the heaviest matching (MW), or by a random one (RS).",
    "MC, AC": "How backup paths are laid: as multicast trees (MC), or as anycast spurs (AC).",
    "MTBF": "The mean time that each one stays up, in lifetimes; 0 for no random failures.",
    "MTTR": "The mean time to repair what has failed.",
    "Group": "Data centres, sites and links that fail together, as in one duct or one flood.",
    "Blocking probability": "The share of the requests so far that were turned away.",
    "Time-average revenue": "Node demand plus bandwidth of all that was accepted, per unit time.",
    "Revenue": "Node demand plus bandwidth of all that was accepted.",
    "Revenue × lifetime": "Each accepted request's revenue, times how long it stays.",
    "Cost of what runs": "Working capacity, plus working bandwidth on every hop.",
    "Cost with backups": "The same, with what is reserved for failures.",
    "Revenue to cost": "At most 1, which it is if every virtual link takes one hop.",
    "Revenue to cost with backups": "Revenue over the cost with backups.",
    "Mean path": "The length of a working path, and its delay at 5 µs a kilometre.",
    "Mean path after a failover": "The same, when the data centre at one end has failed.",
    "Node efficiency": "Working capacity per unit of backup capacity, over the accepted requests.",
    "Link efficiency": "Working bandwidth per unit of backup bandwidth, counted on every hop.",
    "Protected": "Has all its backups, for what its algorithm covers: data centres, or more.",
    "Recovered": "Runs on a backup, because a data centre or a path that it used is down.",
    "Exposed": "Runs as usual, but one of its backups is down.",
    "Unprotected": "Runs with no backups, so one failure can take it down.",
    "Down": "Cannot run: after two failures, or one that was not covered. It returns when it can.",
    "Pool": "Backups that answer different failures share one reservation, across all networks.",
    "Availability": "The share of the accepted networks' time in which they were running.",
    "Migrations": "How many times a virtual node has moved to its backup.",
    "Blocked": "Turned away, because it could not be placed with its backups.",
    "By candidates": "A node had fewer than two allowed data centres with room.",
    "By matching": "The nodes and their backups could not each get a data centre of their own.",
    "By bandwidth": "Links that were too full cut some sites off from the others.",
    "By risk": "Some link, site or group would leave it no way to recover, however much is free.",
    "Ring": "A data centre, filled blue by working and amber by backup reservations.",
    "Candidate": "A data centre in which the customer allows a node to run.",
    "Weight": "A data centre's room: its free capacity × the free bandwidth of its links.",
    "Price": "What a choice would cost in scarce room: the fuller something is, the dearer.",
    "Row": "Something that needs a data centre of its own: a node, or a backup for some nodes.",
    "Edge": "A line from a row to a data centre that it may use.",
    "Auxiliary graph": "The rows, the data centres and the edges between them.",
    "Matching": "A different data centre for each row. The heaviest has the largest total weight.",
    "Label": (
        "A number on each row and data centre, like what one expects and the other charges. The "
        "two ends of an edge always add up to its weight or more."
    ),
    "Tight": "An edge whose two labels add up to exactly its weight. Only those may be matched.",
    "Slack": "How far an edge is from tight: its two labels, less its weight.",
    "Search tree": "The rows and data centres that a row reaches over tight and matched edges.",
    "Augmenting path": "A chain of rows that each move over, so that one more gets a data centre.",
    "Spur": "A short way from a backup to the working path.",
    "Multicast": "One tree joins the working and backup data centres of a link's two ends.",
    "Anycast": "Each backup joins the working path wherever that is nearest.",
}

# How the terms that can be asked about in any sentence are written there.
_SPELLINGS = {
    "Load": "Erlangs?",
    "Node": r"(?<=\()nodes?(?=\))",
    "Switch": "switch",
    "Substrate": "substrate",
    "Hop": "hops?",
    "Pool": "pool(?:ed|ing)?",
    "Candidate": "candidates?",
    "Weight": "weights?|heaviest",
    "Price": "prices?",
    "Row": "rows?",
    "Edge": "edges?",
    "Auxiliary graph": "auxiliary graph",
    "Matching": "matching",
    "Label": "labels?",
    "Tight": "tight",
    "Slack": "slack",
    "Search tree": "search tree",
    "Augmenting path": "augmenting path",
    "Spur": "spurs?",
    "Multicast": "multicast",
    "Anycast": "anycast",
}
IN_A_TEXT = re.compile("|".join(rf"\b({words})\b" for words in _SPELLINGS.values()), re.IGNORECASE)


def term_in(found: re.Match[str]) -> str:
    """The key in `TERMS` of what `IN_A_TEXT` has found."""
    return list(_SPELLINGS)[(found.lastindex or 1) - 1]
