"""From the browser's description of a run to the run itself.

The server holds no user's state. What it caches here, any worker can rebuild.
"""

import math
import operator
from dataclasses import replace
from functools import lru_cache
from itertools import count
from threading import Lock
from typing import Annotated, Any
from weakref import WeakValueDictionary

from pydantic import Field

from dashboard import IN_BROWSER
from dashboard.state import limits, store
from dashboard.state.design import Design
from dashboard.state.limits import MAX_INJECTIONS, MAX_REQUESTS
from dashboard.state.solutions import recalling
from lcsvne.accounting.ledger import pool_shape
from lcsvne.errors import AlgorithmFault, InputError
from lcsvne.formats.validation import Frozen, Number, Seed, shown
from lcsvne.model.risks import Group, RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection, schedule_of
from lcsvne.wording import file_stem
from lcsvne.workload.parameters import Positive
from lcsvne.workload.presets import EXAMPLES, PRESETS

_CACHED_BYTES = 30_000_000 if IN_BROWSER else 320_000_000
_FEWEST_RUNS = 4  # so many fit, however large they are

Index = Annotated[int, Field(ge=0)]
_SET_UP = operator.attrgetter("scenario", "algorithm", "load", "seed", "requests", "solutions")
_Solution = Annotated[str, Field(max_length=100_000)]


class Region(Frozen):
    """The sites and links under a disc that the user drew. No algorithm plans for it."""

    sites: tuple[Index, ...] = Field(max_length=limits.MAX_SITES)
    links: tuple[Index, ...] = Field(max_length=limits.MAX_LINKS)
    disc: tuple[tuple[Number, Number], tuple[Number, Number]] | None  # as in `Group`

    @classmethod
    def of(cls, group: Group) -> "Region":
        return cls(sites=group.sites, links=group.links, disc=group.disc)


class Run(Frozen):
    """All that determines a run. A fixed scenario ignores load, seed and requests.

    An injection is as in `Injection`. The `regions` count as groups, after the scenario's own.
    `solutions` are those of Exact that came with a replay or a link.
    """

    scenario: str = Field(max_length=100)
    algorithm: str = DEFAULT_ALGORITHM
    load: Positive = 50
    seed: Seed = 1
    requests: int = Field(1000, ge=1, le=MAX_REQUESTS)
    injections: tuple[tuple[Index, Index, bool], ...] = Field((), max_length=MAX_INJECTIONS)
    regions: tuple[Region, ...] = Field((), max_length=MAX_INJECTIONS, exclude_if=operator.not_)
    solutions: tuple[_Solution, ...] = Field((), max_length=1000, exclude_if=operator.not_)

    @property
    def is_own(self) -> bool:
        return bool(store.NAME.fullmatch(self.scenario))

    @property
    def is_generated(self) -> bool:
        return store.heading(self.scenario)[1] if self.is_own else self.scenario in PRESETS

    @property
    def untouched(self) -> "Run":
        return self.but(injections=(), regions=())

    def is_akin(self, other: "Run") -> bool:
        """Whether two runs differ only in what the user has made fail."""
        return _SET_UP(self) == _SET_UP(other)

    def parts_from(self, other: "Run") -> float:
        """After how many of the scenario's events two runs that are akin first differ."""
        differing = set(self.injections) ^ set(other.injections)
        return min((after for after, _, _ in differing), default=math.inf)


class _Kept:
    """A cached replay, with an estimate of its memory. That grows with every decision."""

    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        substrate, requests = replay.scenario.substrate, replay.scenario.requests
        risks, resources = pool_shape(substrate, replay.algorithm.pools)
        arrays = sum(getattr(field, "nbytes", 0) for field in vars(requests).values())
        self._at_first = arrays + 500 * max(len(requests), 800) + 8 * (risks + 50) * resources
        # One with pooled backups holds recoveries, and longer paths meet more risks.
        self._per_decision = 7000 * (1 + substrate.size // 100) if risks else 3000

    def size(self) -> int:
        size = self._at_first + self._per_decision * self.replay.decided
        return min(size, _CACHED_BYTES // _FEWEST_RUNS)


class Runs:
    """The scenarios on offer, and a bounded cache of their runs."""

    def __init__(self) -> None:
        self.titles = {name: preset.title for name, preset in PRESETS.items()}
        self._fixed: dict[str, Scenario] = {}
        self._stored: dict[str, str] = {}  # the designs that stand for files
        self.titles |= {name: title for name, (title, _) in EXAMPLES.items()}
        self.opening = self.usual("nobel-eu")
        self.start: dict[str, Any] | None = None  # the Live state, if a replay was opened
        self.talks: dict[str, str] = {}  # the titles of those that are offered beside the lessons
        self.sweep: dict[str, Any] = {}  # where a site's sweep differs from the usual form
        self.opening_text = ""  # of the design that was opened, which the store may drop
        self._kept: dict[Run, _Kept] = {}  # the least recently used first
        self._superseded: dict[Run, Replay] = {}  # under a plug-in's previous code
        self._drawn = WeakValueDictionary[tuple[str, float, int, int], Scenario]()
        self._lock = Lock()

    def offer(self, name: str, title: str, scenario: Scenario) -> None:
        """Put a fixed scenario first, and open on it."""
        self.titles = {name: title, **self.titles}
        self._fixed[name], self.opening = scenario, Run(scenario=name)

    def shipped(self, name: str) -> Any:
        """What a static site has worked out in advance under that name. A server has nothing."""

    def usual(self, scenario: str) -> Run:
        """`scenario` at the load that suits it."""
        preset = PRESETS.get(scenario)
        if store.NAME.fullmatch(scenario):
            return Run(scenario=scenario, load=store.get(scenario).workload.load)
        return Run(scenario=scenario[:100], load=preset.workload.load if preset else 50)

    def title(self, run: Run) -> str:
        return store.heading(run.scenario)[0] if run.is_own else self.titles[run.scenario]

    def file_name(self, run: Run, ending: str) -> str:
        return file_stem(self.title(run)) + ending

    def design(self, run: Run) -> Design:
        """What the editor starts from."""
        if run.is_own:
            return store.get(run.scenario)
        if preset := PRESETS.get(run.scenario):
            return Design(
                title=preset.title, preset=run.scenario, random=True, workload=preset.workload
            )
        return Design.of(self.scenario(run), self.title(run))

    def portable(self, run: Run) -> Run:
        """The same run, named so that a process that was not started on its file can make it."""
        if not run.scenario.startswith("file-"):
            return run
        if not store.has(self._stored.get(run.scenario, "")):
            self._stored[run.scenario] = store.put(self.design(run))
        return run.but(scenario=self._stored[run.scenario])

    def replay(self, run: Run) -> Replay:
        """Find or make a run's replay. A new one shares its past with a cached one if it can."""
        code = find_algorithm(run.algorithm).fingerprint
        with self._lock:
            kept = self._kept.get(run)
            if kept and kept.replay.algorithm.fingerprint != code:
                latest = list(self._superseded.items())[-1:]  # one for each side
                self._superseded = dict([*latest, (run, self._kept.pop(run).replay)])
                kept = None
        kept = kept or _Kept(self._new_replay(run))
        with self._lock:
            kept = self._kept[run] = self._kept.pop(run, kept)
            total = sum(map(_Kept.size, self._kept.values()))  # any of them may have grown
            while total > _CACHED_BYTES:
                total -= self._kept.pop(next(iter(self._kept))).size()
        return kept.replay

    def superseded(self, run: Run) -> Replay | None:
        """The run as it was before its plug-in was last loaded again, if it was on screen then."""
        self.replay(run)
        return self._superseded.get(run)

    def place_of(self, fault: AlgorithmFault) -> tuple[Run, int] | None:
        """The run that a fault has stopped, and the number of the request."""
        with self._lock:
            stopped = [(run, kept.replay) for run, kept in self._kept.items()]
        return next(((run, each.decided) for run, each in stopped if each is fault.replay), None)

    def _new_replay(self, run: Run) -> Replay:
        code = find_algorithm(run.algorithm).fingerprint
        with self._lock:
            related = [
                other
                for other, kept in reversed(self._kept.items())
                if other.is_akin(run) and kept.replay.algorithm.fingerprint == code
            ]
            kin = self._kept[max(related, key=run.parts_from)].replay if related else None
        return kin.branch(*self._events_of(run)) if kin else self._blank_replay(run)

    def _blank_replay(self, run: Run) -> Replay:
        injections, scenario = self._events_of(run)
        algorithm = recalling(find_algorithm(run.algorithm), run.solutions)
        limits.check_solving(algorithm, scenario)
        limits.check_pool(algorithm, scenario)
        return Replay(scenario, algorithm, injections)

    def _events_of(self, run: Run) -> tuple[list[Injection], Scenario]:
        scenario = with_regions(self.scenario(run), run.regions)
        return _checked_injections(run, scenario), scenario

    def scenario(self, run: Run) -> Scenario:
        """The run's scenario, without its regions."""
        if run.is_own or run.is_generated:
            key = run.scenario, run.load, run.seed, run.requests
            return self._drawn.get(key) or self._drawn.setdefault(key, _made(*key))
        if run.scenario in EXAMPLES and run.scenario not in self._fixed:
            self._fixed[run.scenario] = EXAMPLES[run.scenario][1]()
        if run.scenario not in self._fixed:
            raise InputError(f"scenario: {shown(run.scenario)} is not offered here")
        return self._fixed[run.scenario]


def with_regions(scenario: Scenario, regions: tuple[Region, ...]) -> Scenario:
    """Add `regions` to a scenario's groups, each with a name that is not taken."""
    if not regions:
        return scenario
    substrate = scenario.substrate
    taken = {group.id for group in substrate.groups}
    names = (name for number in count(1) if (name := f"flood {number}") not in taken)
    groups = list(substrate.groups)
    for region in regions:
        is_outside = max(region.sites, default=-1) >= substrate.size
        if is_outside or max(region.links, default=-1) >= len(substrate.ends):
            raise InputError("regions: one names a site or a link that is not in the scenario")
        groups.append(Group(next(names), (), region.sites, region.links, False, region.disc))
    return replace(scenario, substrate=replace(substrate, groups=tuple(groups)))


@lru_cache(maxsize=4)
def _made(name: str, load: float, seed: int, requests: int) -> Scenario:
    if name in PRESETS:
        from lcsvne.workload import catalogue  # it loads the readers and networkx

        return catalogue.generate(name, load=load, seed=seed, requests=requests)
    return store.get(name).scenario(load=load, seed=seed, requests=requests)


def _checked_injections(run: Run, scenario: Scenario) -> list[Injection]:
    injections = [Injection(*injection) for injection in run.injections]
    slots = [injection.after for injection in injections]
    if slots and (slots != sorted(slots) or slots[-1] > len(schedule_of(scenario))):
        raise InputError("injections: should be in order of time, and within the run")
    for _, risk, _ in injections:
        if not can_fail(scenario.substrate, risk):
            raise InputError(f"injections: number {risk} is no facility, link, site or group")
    return injections


def can_fail(substrate: Substrate, risk: int) -> bool:
    """Whether there is such a risk. A switch alone has no facility to fail."""
    if risk >= substrate.risks.count:
        return False
    kind, index = substrate.risks.split(risk)
    return kind != RiskKind.FACILITY or bool(substrate.capacity[index])
