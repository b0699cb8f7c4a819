"""From the browser's description of a run to the run itself.

The server holds no user's state. What it caches here, any worker can rebuild.
"""

import zlib
from collections import OrderedDict
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from lcsvne.algorithms.aware.program import flow_variables
from lcsvne.algorithms.plugins import find_algorithm
from lcsvne.algorithms.registry import DEFAULT_ALGORITHM
from lcsvne.errors import InputError
from lcsvne.formats.scenario_reader import read_scenario
from lcsvne.formats.validation import Seed, shown
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection, plan
from lcsvne.workload import catalogue
from lcsvne.workload.parameters import Positive

MAX_REQUESTS = 20_000
MAX_INJECTIONS = 200
MAX_EXACT_VARIABLES = 2000  # of a whole run: some seconds of solving
_CACHED_REQUESTS = 45_000  # summed over the runs kept; a decision takes about 4 kB
_OPENING = "germany50"

Index = Annotated[int, Field(ge=0)]


class Run(BaseModel):
    """All that determines a run. A fixed scenario ignores load, seed and requests."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    scenario: str
    algorithm: str = DEFAULT_ALGORITHM
    load: Positive = 50
    seed: Seed = 1
    requests: int = Field(1000, ge=1, le=MAX_REQUESTS)
    injections: tuple[tuple[Index, Index, bool], ...] = Field((), max_length=MAX_INJECTIONS)

    @property
    def is_generated(self) -> bool:
        return self.scenario in catalogue.PRESETS

    @property
    def untouched(self) -> "Run":
        return self.model_copy(update={"injections": ()})


class Runs:
    """The scenarios on offer, and a bounded cache of their runs."""

    def __init__(self, file: Path | None = None) -> None:
        self.titles = {name: preset.title for name, preset in catalogue.PRESETS.items()}
        self._fixed = {}
        for name, (title, make) in catalogue.EXAMPLES.items():
            self.titles[name], self._fixed[name] = title, make()
        self.opening = _OPENING
        if file:
            scenario = read_scenario(file)
            # Named by content, so that a tab's state is never applied to another file.
            self.opening = f"file-{zlib.crc32(file.read_bytes()):08x}"
            self.titles = {self.opening: file.name, **self.titles}
            self._fixed[self.opening] = scenario
        self._replays: OrderedDict[Run, Replay] = OrderedDict()
        self._lock = Lock()

    def usual(self, scenario: str) -> Run:
        """`scenario` at the load that suits it."""
        preset = catalogue.PRESETS.get(scenario)
        return Run(scenario=scenario, load=preset.workload.load if preset else 50)

    def replay(self, run: Run) -> Replay:
        with self._lock:
            if run in self._replays:
                self._replays.move_to_end(run)
                return self._replays[run]
            plain, cached = run.untouched, reversed(self._replays.items())
            kin = next((replay for other, replay in cached if other.untouched == plain), None)
        scenario = kin.scenario if kin else self._scenario(run)
        injections = _checked_injections(run, scenario)
        if kin:
            replay = kin.branch(injections)
        else:
            algorithm = find_algorithm(run.algorithm)
            if algorithm.name == "Exact":
                _check_exact(scenario)
            replay = Replay(scenario, algorithm, injections)
        with self._lock:
            self._replays[run] = replay
            while len(self._replays) > 2 and self._weight() > _CACHED_REQUESTS:
                self._replays.popitem(last=False)
        return replay

    def _weight(self) -> int:
        return sum(max(len(replay.scenario.requests), 100) for replay in self._replays.values())

    def _scenario(self, run: Run) -> Scenario:
        if run.is_generated:
            return _generated(run.scenario, run.load, run.seed, run.requests)
        if run.scenario not in self._fixed:
            raise InputError(f"scenario: {shown(run.scenario)} is not on this server")
        return self._fixed[run.scenario]


@lru_cache(maxsize=4)
def _generated(name: str, load: float, seed: int, requests: int) -> Scenario:
    return catalogue.generate(name, load=load, seed=seed, requests=requests)


def _check_exact(scenario: Scenario) -> None:
    size = flow_variables(len(scenario.requests.ends), len(scenario.substrate.ends))
    if size + 10 * len(scenario.requests) > MAX_EXACT_VARIABLES:
        raise InputError(
            "this run is too large for Exact, which takes seconds per request. Choose the scenario "
            "“A small ring”, or ask “Could it fit?” of one blocked request in the debugger."
        )


def _checked_injections(run: Run, scenario: Scenario) -> list[Injection]:
    injections = [Injection(*injection) for injection in run.injections]
    slots = [injection.after for injection in injections]
    if slots and (slots != sorted(slots) or slots[-1] > len(plan(scenario))):
        raise InputError("injections: should be in order of time, and within the run")
    for _, site, _ in injections:
        if site >= scenario.substrate.size or not scenario.substrate.capacity[site]:
            raise InputError(f"injections: site number {site} has no facility")
    return injections
