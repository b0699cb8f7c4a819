"""The replay file: one moment of a run, with all that it takes to show it again.

Version 2 may have groups, failures of more than facilities, Exact's solutions, and a pin or a newer
tab in its `view`. A moment with none of these is saved as version 1.
"""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel, Field

from dashboard.state import store
from dashboard.state.design import OF_THE_RUN, Design
from dashboard.state.live import LiveState, restored, with_solutions
from dashboard.state.runs import Index, Region, Runs
from lcsvne.errors import InputError
from lcsvne.formats.risk_fields import groups_from, risk_fields, risk_from
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.formats.scenario_schema import GroupData, RiskData
from lcsvne.formats.scenario_writer import all_group_fields, scenario_text
from lcsvne.formats.validation import check, shown, within
from lcsvne.model.scenario import Scenario

FORMAT = "lcsvne-replay"
VERSIONS = (1, 2)


class _Injection(RiskData):
    after: Index  # so many of the scenario's own events, counting every request's departure
    fails: bool


class _Replay(BaseModel):
    format: str
    version: Literal[1, 2]
    title: str = Field("A replay", min_length=1, max_length=200)
    algorithm: str
    injections: list[_Injection] = []
    regions: list[GroupData] = []  # drawn over the map, and no part of the scenario
    solutions: list[dict[str, Any]] = []  # Exact's answers
    position: Index = 0
    view: dict[str, Any] = {}  # the rest of the Live state
    recipe: dict[str, Any] | None = None  # how the scenario was drawn, so that it stays editable
    scenario: dict[str, Any]


def replay_text(runs: Runs, state: LiveState) -> str:
    run = state.run
    scenario = runs.replay(run.untouched).scenario
    substrate = runs.replay(run).scenario.substrate  # with the regions among its groups
    regions = all_group_fields(substrate)[len(scenario.substrate.groups) :]
    risks = [risk for _, risk, _ in run.injections] + [each.risk for each in scenario.failures]
    solutions = with_solutions(runs, state).run.solutions
    has_newer_risks = substrate.groups or not all(map(substrate.is_facility, risks))
    has_newer_view = state.pin or state.tab in ("networks", "figures")
    recipe = None
    if run.is_generated or (run.is_own and runs.design(run).workload.failing):
        recipe = run.model_dump(include=set(OF_THE_RUN)) | {"design": runs.design(run).model_dump()}
    head = {
        "format": FORMAT,
        "version": 2 if has_newer_risks or has_newer_view or solutions else 1,
        "title": runs.title(run)[:200],
        "algorithm": run.algorithm,
        "injections": [
            {"after": after, **risk_fields(substrate, risk), "fails": fails}
            for after, risk, fails in run.injections
        ],
        **({"regions": regions} if regions else {}),
        **({"solutions": list(map(json.loads, solutions))} if solutions else {}),
        "position": state.position,
        "view": state.model_dump(
            exclude={"version", "run", "position", "lesson"}, exclude_defaults=True
        ),
        "recipe": recipe,
    }
    lines = [f'"{name}": {json.dumps(value, ensure_ascii=False)},' for name, value in head.items()]
    return "\n".join(["{", *lines, f'"scenario": {_text(scenario)}}}\n'])


def open_replay(runs: Runs, data: dict[str, Any]) -> LiveState:
    if data.get("version") not in VERSIONS:
        found = shown(data.get("version"))
        raise InputError(f"version: this release reads replays of versions 1 and 2, not {found}")
    saved = check(_Replay, data)
    with within("scenario"):
        scenario = scenario_from(saved.scenario)
    regions = groups_from(scenario.substrate, saved.regions)
    substrate = replace(scenario.substrate, groups=scenario.substrate.groups + regions)
    injections = [
        (each["after"], risk_from(substrate, each, f"injections[{number}]"), each["fails"])
        for number, each in enumerate(saved.injections)
    ]
    run = _redrawn(saved, scenario) or {"scenario": store.put(Design.of(scenario, saved.title))}
    run |= {
        "algorithm": saved.algorithm,
        "injections": injections,
        "regions": tuple(map(Region.of, regions)),
        "solutions": [
            json.dumps(solution, ensure_ascii=False, separators=(",", ":"))
            for solution in saved.solutions
        ],
    }
    return restored(runs, {**saved.view, "run": run, "position": saved.position})


def _redrawn(saved: _Replay, scenario: Scenario) -> dict[str, Any] | None:
    """The design from a file's recipe, if that gives the very scenario that the file holds."""
    with suppress(InputError):
        recipe = saved.recipe or {}
        design = check(Design, recipe.get("design"))
        numbers = {name: recipe[name] for name in OF_THE_RUN if name in recipe}
        if len(numbers) == len(OF_THE_RUN) and _text(design.scenario(**numbers)) == _text(scenario):
            return {"scenario": store.put(design), **numbers}
    return None


def _text(scenario: Scenario) -> str:
    return "".join(scenario_text(scenario))
