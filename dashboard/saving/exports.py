"""The files that a run can be saved as."""

import csv
import io
import re
from collections.abc import Callable
from typing import Literal

from dashboard.state.live import LiveState
from dashboard.state.replay_file import replay_text
from dashboard.state.runs import Runs
from lcsvne.formats.decision_log import log_entry, log_line
from lcsvne.formats.graphml_writer import graphml_text
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.simulation.timeline import columns, timeline


def _scenario(runs: Runs, state: LiveState) -> str:
    return "".join(scenario_text(runs.replay(state.run).as_scenario()))


def _log(runs: Runs, state: LiveState) -> str:
    replay = runs.replay(state.run)
    replay.tallies(len(replay.scenario.requests))
    return "".join(
        log_line(log_entry(replay.scenario.substrate, request, replay.decision(number).answer))
        for number, request in enumerate(replay.scenario.requests)
    )


def _metrics(runs: Runs, state: LiveState) -> str:
    """A row per algorithm and arrival, with the metrics so far."""
    replays = [runs.replay(run) for run in state.sides]
    for replay in replays:
        replay.tallies(len(replay.scenario.requests))
    text = io.StringIO()
    causes = max((replay.algorithm.causes for replay in replays), key=len)
    table = csv.DictWriter(text, ["algorithm", *columns(causes)], extrasaction="ignore")
    table.writeheader()
    for replay in replays:
        for row in timeline(replay):
            names = {"algorithm": replay.algorithm.name, "request": _as_text(row["request"])}
            table.writerow(row | names)
    return text.getvalue()


def _as_text(cell: str) -> str:
    """Mark a name as text if a spreadsheet of any locale would take it for a formula."""
    return re.sub(r"(^|[;\t\r\n])(?=\s*[=+@-])", r"\1'", cell)


def _graphml(runs: Runs, state: LiveState) -> str:
    return graphml_text(runs.replay(state.run).scenario.substrate)


Export = Literal["replay", "scenario", "log", "metrics", "graphml"]
EXPORTS: dict[Export, tuple[str, Callable[[Runs, LiveState], str]]] = {
    "replay": (".replay.json", replay_text),
    "scenario": (".json", _scenario),
    "log": (".{algorithm}.jsonl", _log),
    "metrics": (".csv", _metrics),
    "graphml": (".graphml", _graphml),
}
