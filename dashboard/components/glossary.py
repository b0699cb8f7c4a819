"""The terms of the screens, as tooltips and the help explain them."""

TERMS = {
    "Working": "Where a virtual node or link runs while nothing has failed.",
    "Backup": "What is reserved for it, to take over when a facility fails.",
    "Demand": "The units of a facility's capacity that a virtual node needs.",
    "Load": "In Erlangs: how many networks would be active on average if none were blocked.",
    "Seed": "Chooses the random capacities and requests. The same seed gives the same run.",
    "Requests": "How many requests arrive in the whole run.",
    "Blocking probability": "The share of the requests so far that were turned away.",
    "Time-average revenue": "Node demand plus bandwidth of all that was accepted, per unit time.",
    "Node efficiency": "Working capacity per unit of backup capacity, over the accepted requests.",
    "Link efficiency": "Working bandwidth per unit of backup bandwidth, counted on every hop.",
    "Protected": "Runs on its working facilities, and all its backups are up.",
    "Recovered": "Runs on a backup, because a working facility is down.",
    "Exposed": "Runs as usual, but one of its backups is down.",
    "Down": "Cannot run: it takes two failures at once. It returns on repair.",
    "Blocked": "Turned away, because it could not be placed with its backups.",
    "By candidates": "A node had fewer than two allowed facilities with room, marked “a?”.",
    "By matching": "The nodes and their backups could not each get a facility of their own.",
    "By bandwidth": "Links that were too full cut some sites off from the others.",
    "r84·a +1": "On a backup in use: node a of network r84 moved here, and one more node.",
}
