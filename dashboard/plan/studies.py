"""A study as work in the background, and the run that it is about."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from pydantic import BaseModel, TypeAdapter

from dashboard import IN_BROWSER
from dashboard.background.watch import Watch
from dashboard.state import limits, store
from dashboard.state.runs import Run, Runs
from lcsvne.errors import InputError
from lcsvne.experiments.cores import all_cores
from lcsvne.model.scenario import Scenario
from lcsvne.planning.goal import Goal
from lcsvne.planning.growth import Traffic
from lcsvne.planning.origin import Origin, recognised
from lcsvne.planning.study import Study, study
from lcsvne.registry.plugins import find_algorithm
from lcsvne.workload.parameters import MTBF_NAMES

MAX_SURVEY = 5_000_000  # requests × sites
MAX_PLAN = 1_500_000
_DRAWN_FOR_A_PLAN = 400_000  # requests × sites, where there is a workload to draw more from
_MOST_DRAWN = 8000

NO_NEW_PLAN = "A new plan needs the installed lcsvne."

_TASK, _PROGRESS, _RESULT = "task.json", "progress.json", "study.json"
_STUDY = TypeAdapter(Study)
_STAGE = TypeAdapter(tuple[str, float])


class StudyTask(BaseModel):
    """All that determines a study."""

    run: Run
    goal: Goal | None
    plug_in: str  # the fingerprint of the algorithm's code


def healthy(runs: Runs, run: Run) -> Run:
    """`run` with no failure of any kind, which is what a study is about."""
    run = runs.portable(run.untouched)
    if not runs.scenario(run).failures:
        return run
    design = runs.design(run)
    calm = design.workload.but(**dict.fromkeys(MTBF_NAMES.values(), 0))
    changes = {"failures": [], "workload": calm, "title": f"{design.title[:180]}, without failures"}
    return run.but(scenario=store.put(design.model_copy(update=changes)))


def digest(run: Run) -> str:
    return f"{zlib.crc32(run.model_dump_json().encode()):08x}"


def origin(runs: Runs, run: Run) -> Origin:
    """Which numbers of a run were drawn, as far as its design knows."""
    design = runs.design(run)
    scenario = runs.scenario(run)
    if drawn := design.drawn:
        return Origin(drawn.capacities, drawn.bandwidths, design.random, drawn.edited)
    if design.preset:
        return Origin(scenario.substrate.size, len(scenario.substrate.ends), design.random)
    return recognised(scenario)._replace(requests=design.random or None)


class StudyWatch(Watch):
    """Starts and follows the study of a run without failures. With no `goal` it is a survey."""

    def __init__(self, runs: Runs, run: Run, goal: Goal | None, watcher: str) -> None:
        scenario = runs.scenario(run)
        kind = "plan" if goal else "survey"
        size = len(scenario.requests) * scenario.substrate.size
        limits.at_most(size, MAX_PLAN if goal else MAX_SURVEY, f"requests times sites in a {kind}")
        if not len(scenario.requests):
            raise InputError("there are no requests to plan for; add some in the Scenario view")
        task = StudyTask(run=run, goal=goal, plug_in=find_algorithm(run.algorithm).fingerprint)
        self._task = task.model_dump_json()
        super().__init__(kind, "dashboard.plan.planner", self._task, watcher)

    def result(self) -> Study | None:
        """The finished study, or None while its file is missing or damaged."""
        with suppress(OSError, ValueError):
            return _parsed((self.folder / _RESULT).read_bytes())
        return None

    def progress(self) -> tuple[str, float]:
        with suppress(OSError, ValueError):
            return _STAGE.validate_json((self.folder / _PROGRESS).read_bytes())
        return "Starting", 0

    def begin(self) -> None:
        with suppress(OSError):  # missing, or on Windows open for another tab
            (self.folder / _PROGRESS).unlink()
        super().begin()

    def keep_going(self) -> bool:
        if IN_BROWSER and self._kind == "plan":
            raise InputError(NO_NEW_PLAN)
        self.write(_TASK, self._task)
        return super().keep_going()


@lru_cache(maxsize=8)
def _parsed(text: bytes) -> Study:
    return _STUDY.validate_json(text)


def _at_load(run: Run, load: float) -> Scenario:
    """The scenario that Live runs when `load` is typed into it."""
    return Runs().scenario(run.but(load=load))


def make_study(folder: Path, publish: Callable[[str, str], None]) -> None:
    """Do the work that a `StudyWatch` has asked for. `publish` takes a file's name and text."""
    task = StudyTask.model_validate_json((folder / _TASK).read_bytes())
    runs = Runs()
    scenario = runs.scenario(task.run)
    traffic = Traffic(task.run.load, partial(_at_load, task.run)) if task.run.is_generated else None
    longer = None
    if task.goal and traffic:
        wanted = min(_DRAWN_FOR_A_PLAN // scenario.substrate.size, _MOST_DRAWN)
        with suppress(InputError):  # over a limit
            longer = runs.scenario(task.run.but(requests=max(wanted, task.run.requests)))

    def progress(stage: str, share: float) -> None:
        publish(_PROGRESS, _STAGE.dump_json((stage, share)).decode())

    algorithm = find_algorithm(task.run.algorithm)
    found = study(
        scenario, algorithm, task.goal,
        longer=longer, traffic=traffic, processes=all_cores(), progress=progress,
    )  # fmt: skip
    publish(_RESULT, _STUDY.dump_json(found).decode())
