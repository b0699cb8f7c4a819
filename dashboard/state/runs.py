"""From the browser's description of a run to the run itself.

The server holds no user's state. What it caches here, any worker can rebuild.
"""

import operator
from dataclasses import replace
from functools import lru_cache
from itertools import count
from threading import Lock
from typing import Annotated, Any

from cachetools import LRUCache
from pydantic import Field

from dashboard.state import limits, store
from dashboard.state.design import Design
from dashboard.state.limits import MAX_INJECTIONS, MAX_REQUESTS
from dashboard.state.solutions import recalling
from lcsvne.accounting.ledger import pool_shape
from lcsvne.errors import InputError
from lcsvne.formats.validation import Frozen, Number, Seed, shown
from lcsvne.model.risks import Group, RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection, schedule_of
from lcsvne.wording import file_stem
from lcsvne.workload import catalogue
from lcsvne.workload.parameters import Positive

# Summed over the runs kept; a decision takes about 4 kB. Four runs fit, however large they are.
_CACHED_REQUESTS, _FEWEST_RUNS = 80_000, 4

Index = Annotated[int, Field(ge=0)]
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
        return (
            store.heading(self.scenario)[1] if self.is_own else self.scenario in catalogue.PRESETS
        )

    @property
    def untouched(self) -> "Run":
        return self.but(injections=(), regions=())


class Runs:
    """The scenarios on offer, and a bounded cache of their runs."""

    def __init__(self) -> None:
        self.titles = {name: preset.title for name, preset in catalogue.PRESETS.items()}
        self._fixed: dict[str, Scenario] = {}
        self._stored: dict[str, str] = {}  # the designs that stand for files
        self.titles |= {name: title for name, (title, _) in catalogue.EXAMPLES.items()}
        self.opening = self.usual("nobel-eu")
        self.start: dict[str, Any] | None = None  # the Live state, if a replay was opened
        self.opening_text = ""  # of the design that was opened, which the store may drop
        self._replays: LRUCache[Run, Replay] = LRUCache(_CACHED_REQUESTS, _weight)
        self._lock = Lock()

    def offer(self, name: str, title: str, scenario: Scenario) -> None:
        """Put a fixed scenario first, and open on it."""
        self.titles = {name: title, **self.titles}
        self._fixed[name], self.opening = scenario, Run(scenario=name)

    def usual(self, scenario: str) -> Run:
        """`scenario` at the load that suits it."""
        preset = catalogue.PRESETS.get(scenario)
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
        if preset := catalogue.PRESETS.get(run.scenario):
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
        with self._lock:
            if run in self._replays:
                return self._replays[run]
            plain, cached = run.untouched, reversed(list(self._replays))
            kin = next((self._replays[other] for other in cached if other.untouched == plain), None)
        scenario = with_regions(self.scenario(run), run.regions)
        injections = _checked_injections(run, scenario)
        if kin:
            replay = kin.branch(injections, scenario)
        else:
            algorithm = recalling(find_algorithm(run.algorithm), run.solutions)
            limits.check_solving(algorithm, scenario)
            limits.check_pool(algorithm, scenario)
            replay = Replay(scenario, algorithm, injections)
        with self._lock:
            return self._replays.setdefault(run, replay)

    def scenario(self, run: Run) -> Scenario:
        """The run's scenario, without its regions."""
        if run.is_own or run.is_generated:
            return _made(run.scenario, run.load, run.seed, run.requests)
        if run.scenario in catalogue.EXAMPLES and run.scenario not in self._fixed:
            self._fixed[run.scenario] = catalogue.generate(run.scenario)  # may have to compile
        if run.scenario not in self._fixed:
            raise InputError(f"scenario: {shown(run.scenario)} is not on this server")
        return self._fixed[run.scenario]


def _weight(replay: Replay) -> int:
    """The memory of a run, counted in requests. One with recoveries from every risk takes more."""
    risks, resources = pool_shape(replay.scenario.substrate, replay.algorithm.pools)
    requests = max(len(replay.scenario.requests), 100)
    sites = replay.scenario.substrate.size
    each = 2 + sites // 100 if risks > sites else 1  # longer paths meet more risks
    return min(requests * each + risks * resources // 500, _CACHED_REQUESTS // _FEWEST_RUNS)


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
    if name in catalogue.PRESETS:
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
