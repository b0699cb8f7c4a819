"""The scenarios that come with lcsvne, by their names. `catalogue` makes them."""

from collections.abc import Callable
from typing import NamedTuple

from lcsvne.model.scenario import Scenario
from lcsvne.workload.carrier import regional_carrier
from lcsvne.workload.examples import (
    far_backup,
    grouping_trap,
    matching_example,
    small_ring,
    worked_example,
)
from lcsvne.workload.parameters import Workload

PAPER = "paper"


class Preset(NamedTuple):
    title: str
    workload: Workload


# A backbone has fewer links than the paper's substrate, so its requests are smaller. Each
# load makes MW-MC block a tenth to a fifth of them.
PRESETS = {
    PAPER: Preset("The paper's set-up (50 sites)", Workload()),
    "germany50": Preset("Germany (germany50)", Workload(load=40, nodes=(2, 5))),
    "cost266": Preset("Europe (cost266)", Workload(load=25, nodes=(2, 5))),
    "nobel-eu": Preset("Europe (nobel-eu)", Workload(load=18, nodes=(2, 5))),
    "geant": Preset("GÉANT (geant)", Workload(load=25, nodes=(2, 4))),
    "janos-us": Preset("USA (janos-us)", Workload(load=20, nodes=(2, 5))),
    "nobel-us": Preset("USA (nobel-us)", Workload(load=25, nodes=(2, 4))),
}

EXAMPLES: dict[str, tuple[str, Callable[[], Scenario]]] = {
    "regional-carrier": ("A regional carrier (12 customers)", regional_carrier),
    "worked-example": ("The worked example", worked_example),
    "grouping-trap": ("The grouping trap", grouping_trap),
    "matching-example": ("The matching example", matching_example),
    "small-ring": ("A small ring (suits Exact)", small_ring),
    "far-backup": ("Five cities (a far backup)", far_backup),
}
