"""What a lesson is made of, and what the lessons read from a run."""

from enum import Flag, auto
from functools import cached_property
from typing import Any, Literal, NamedTuple

from pydantic import Field

from dashboard.state.live import LiveState, inject
from dashboard.state.runs import Run, Runs
from lcsvne.explanation.narrate import Story, narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.validation import Frozen
from lcsvne.model.embedding import Embedding
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect
from lcsvne.wording import listed, percent

MOST_LINE, MOST_BODY = 120, 2000  # characters


class Shows(Flag):
    """What a page puts on the map, because its text speaks of it."""

    USUAL = 0
    CAPACITIES = auto()
    BANDWIDTHS = auto()
    COMING = auto()  # the next request, with the sites where each node is allowed
    WORKING_ONLY = auto()  # no backups yet
    POOL = auto()  # the selected resource, with no network drawn over it


class Prose(Frozen):
    """A title page or a page of text. `ui/rich_text.py` has the marks that it may use."""

    kind: Literal["title", "text"] = "text"
    heading: str = Field("", max_length=MOST_LINE)
    body: str = Field("", max_length=MOST_BODY)


class Page(NamedTuple):
    """A page of a lesson or of a talk.

    With `options` it is a question, and each says whether it is right. With `visit` it shows
    another view than Live: it has that view's name and its state. With `prose` it covers the view.
    """

    state: LiveState
    text: str
    options: dict[str, bool] | None = None
    shows: Shows = Shows.USUAL
    visit: tuple[str, dict[str, Any]] | None = None
    asks: str = "What will happen next?"
    notes: str = ""  # for the speaker
    prose: Prose | None = None

    @property
    def view(self) -> str:
        return self.visit[0] if self.visit else "live"


class Stage:
    """One algorithm's run, at one moment."""

    def __init__(self, runs: Runs, run: Run, arrivals: int = 1, position: int = 0) -> None:
        self.runs, self.run, self.replay = runs, run, runs.replay(run)
        self.position = position or self.replay.after_arrival(arrivals - 1)
        self.moment = self.replay.moment(self.position)
        self.labels, self.request = self.moment.substrate.labels, self.replay.scenario.requests[0]
        self.name = self.replay.algorithm.name

    def under(self, algorithm: str) -> "Stage":
        return Stage(self.runs, self.run.but(algorithm=algorithm), position=self.position)

    def after(self, risk: int, fails: bool = True) -> "Stage":
        state = inject(self.shown(), self.replay, risk, fails)
        return Stage(self.runs, state.run, position=state.position)

    def shown(self, beside: "Stage | None" = None, **more: Any) -> LiveState:
        rival = beside.name if beside else None
        return LiveState(run=self.run, position=self.position, rival=rival).but(**more)

    @property
    def blocking(self) -> str:
        return percent(self.replay.metrics(self.position)["blocking_probability"])

    @property
    def first(self) -> Accepted | None:
        decision = self.replay.decision(0)
        return decision if isinstance(decision, Accepted) else None

    @property
    def embedding(self) -> Embedding:
        assert self.first
        return self.first.embedding

    @cached_property
    def story(self) -> Story:
        """The steps in which the first request was decided."""
        return narrate(self.replay.algorithm, Situation.before(self.replay, 0))

    def count(self, effect: Effect) -> int:
        return list(self.replay.account(self.position).values()).count(effect)

    def hosts(self, sites: Any) -> str:
        """Say where the first request's nodes run, as in "a on A and b on E"."""
        pairs = zip(self.request.nodes, sites.tolist(), strict=True)
        return listed(f"{node} on {self.labels[site]}" for node, site in pairs)
