"""The ids of the page's components. The scripts in `assets/` use the same strings."""

from enum import StrEnum, auto


class Field(StrEnum):
    """The Live view's form: the fields of `Run`, and the algorithm beside it."""

    SCENARIO = auto()
    ALGORITHM = auto()
    RIVAL = auto()
    LOAD = auto()
    SEED = auto()
    REQUESTS = auto()


class Id(StrEnum):
    MESSAGE = auto()

    LIVE = auto()
    LIVE_COMMAND = auto()
    LIVE_REPLY = auto()
    SENTENCE = auto()
    SUBSTRATE = auto()
    SUBSTRATE_HEADING = auto()
    RIVAL_SUBSTRATE = auto()
    RIVAL_HEADING = auto()
    RIVAL_LISTS = auto()
    OUTAGES = auto()
    FACILITY_MENU = auto()
    REQUEST_TITLE = auto()
    REQUEST_GRAPH = auto()
    MAPPING = auto()
    LISTS = auto()
    BLOCKING = auto()
    BLOCKING_CHART = auto()
    REVENUE = auto()
    REVENUE_CHART = auto()
    FIGURES = auto()
    PLAY = auto()
    SPEED = auto()
    TIMELINE = auto()
    TIMELINE_MARKS = auto()
    CLOCK = auto()

    DEBUGGER = auto()
    DEBUGGER_COMMAND = auto()
    DEBUGGER_REPLY = auto()
    SOLVER_COMMAND = auto()
    SOLVER_REPLY = auto()
    SUBJECT = auto()
    STEP_SENTENCE = auto()
    STEP_TITLE = auto()
    PSEUDOCODE = auto()
    NUMBERS = auto()
    BIPARTITE = auto()
    PANES = auto()
    SHEET = auto()
    PHASES = auto()
    STEP_SLIDER = auto()
    STEP_COUNT = auto()

    COMPARE = auto()
    COMPARE_COMMAND = auto()
    COMPARE_REPLY = auto()
    SWEEP_SENTENCE = auto()
    SWEEP_FORM = auto()
    SWEEP_CONTROLS = auto()
    SWEEP_TABS = auto()
    CLAIMS = auto()
