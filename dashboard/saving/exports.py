"""The files that a run can be saved as."""

import csv
import io
import re
from collections.abc import Callable

from dashboard.state.live import LiveState
from dashboard.state.replay_file import replay_text
from dashboard.state.runs import Runs
from lcsvne.formats.decision_log import log_entry, log_line
from lcsvne.formats.graphml_writer import graphml_text
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.simulation.decisions import Accepted

# fmt: off
_METRICS = (
    "requests", "accepted", "blocking_probability", "revenue", "time_average_revenue",
    "node_protection_efficiency", "link_protection_efficiency", "availability", "migrations",
)
_MORE = (
    "cost", "revenue_to_cost", "cost_with_backups", "revenue_to_cost_with_backups",
    "lifetime_revenue", "path_km", "path_delay_ms", "failover_path_km", "failover_path_delay_ms",
)
# fmt: on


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
    replays = [runs.replay(run) for run in (state.run, state.rival_run) if run]
    for replay in replays:
        replay.tallies(len(replay.scenario.requests))
    text = io.StringIO()
    table = csv.writer(text)
    causes = max((replay.algorithm.causes for replay in replays), key=len)
    headings = (f"blocked_by_{cause}" for cause in causes)
    table.writerow(["algorithm", "request", "time", "outcome", *_METRICS, *headings, *_MORE])
    for replay in replays:
        for number, request in enumerate(replay.scenario.requests):
            now = replay.metrics(replay.after_arrival(number))
            outcome = "accepted" if isinstance(replay.decision(number), Accepted) else "blocked"
            about = [replay.algorithm.name, _as_text(request.id), request.arrival, outcome]
            blocked = (now["blocked_by"].get(cause, 0) for cause in causes)
            table.writerow(
                [*about, *map(dict(now).get, _METRICS), *blocked, *map(dict(now).get, _MORE)]
            )
    return text.getvalue()


def _as_text(cell: str) -> str:
    """A spreadsheet would take these for formulas, also after a separator of another locale."""
    return re.sub(r"(^|[;\t\r\n])(?=\s*[=+@-])", r"\1'", cell)


def _graphml(runs: Runs, state: LiveState) -> str:
    return graphml_text(runs.replay(state.run).scenario.substrate)


EXPORTS: dict[str, tuple[str, Callable[[Runs, LiveState], str]]] = {
    "replay": (".replay.json", replay_text),
    "scenario": (".json", _scenario),
    "log": (".jsonl", _log),
    "metrics": (".csv", _metrics),
    "graphml": (".graphml", _graphml),
}
