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
    LIVE_FRAME = auto()
    PANELS = auto()
    SETUP = auto()
    SETUP_SUMMARY = auto()
    SUBSTRATE = auto()
    OWN_HEADING = auto()
    RIVAL_SUBSTRATE = auto()
    RIVAL_HEADING = auto()
    TABS = auto()
    HEADLINE = auto()
    CONTENT = auto()
    ACTIONS = auto()
    BLOCKING = auto()
    BLOCKING_CHART = auto()
    REVENUE = auto()
    REVENUE_CHART = auto()
    PLAY = auto()
    SPEED = auto()
    TIMELINE = auto()
    TIMELINE_MARKS = auto()
    CLOCK = auto()
    LESSON = auto()

    DEBUGGER = auto()
    STEP_SETUP = auto()
    STEP_HEADLINE = auto()
    STEP_REQUEST = auto()
    STEP_MAP = auto()
    PRACTICE = auto()
    PSEUDOCODE = auto()
    NUMBERS = auto()
    BIPARTITE = auto()
    PANES = auto()
    SHEET = auto()
    PHASES = auto()
    STEP_SLIDER = auto()
    STEP_COUNT = auto()

    COMPARE = auto()
    SWEEP_HEADLINE = auto()
    SWEEP_FORM = auto()
    SWEEP_CONTROLS = auto()
    SWEEP_TABS = auto()
    CLAIMS = auto()
    TRADE_OFF = auto()

    PLAN = auto()
    PLAN_MAP = auto()
    PLAN_GOAL = auto()
    PLAN_START = auto()
    PLAN_TABS = auto()
    PLAN_HEADLINE = auto()
    PLAN_REMARKS = auto()
    PLAN_TABLE = auto()
    PLAN_ACTIONS = auto()

    EDITOR = auto()
    EDITOR_HEADLINE = auto()
    EDITOR_TITLE = auto()
    EDITOR_TOOLS = auto()
    EDITOR_TABS = auto()
    EDITOR_FORM = auto()
    EDITOR_ACTIONS = auto()
    EDITOR_MAP = auto()
    DRAFT = auto()

    TALK_FORM = auto()
