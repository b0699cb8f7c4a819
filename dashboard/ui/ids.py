"""The ids of the Plan view's panels. The scripts in `assets/` use the same strings."""

from enum import StrEnum, auto


class Id(StrEnum):
    PLAN_START = auto()
    PLAN_TABS = auto()
    PLAN_HEADLINE = auto()
    PLAN_REMARKS = auto()
    PLAN_TABLE = auto()
    PLAN_ACTIONS = auto()
