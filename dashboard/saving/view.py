"""Saving and Share: the files that the Live view's run can be saved as, and links to it."""

import base64
import csv
import io
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from dashboard.saving import links
from dashboard.state import store
from dashboard.state.live import LiveState, restored
from dashboard.state.replay_file import replay_text
from dashboard.state.runs import Runs
from dashboard.ui.actions import Actions
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError
from lcsvne.formats.decision_log import log_entry, log_line
from lcsvne.formats.graphml_writer import graphml_text
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.formats.text import as_text
from lcsvne.formats.validation import within
from lcsvne.simulation.measures import columns, timeline
from lcsvne.workload.carrier import regional_carrier

MOST_COPY = 1_500_000  # characters, packed; a browser's storage holds about five million

_Fields = dict[str, Any]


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
    causes = max((replay.causes for replay in replays), key=len)
    headings = ["algorithm", *columns(causes, replays[0].scenario.requests)]
    table = csv.DictWriter(text, headings, extrasaction="ignore")
    table.writeheader()
    for replay in replays:
        for row in timeline(replay):
            names = {column: as_text(row[column]) for column in ("request", "name")}
            table.writerow(row | names | {"algorithm": replay.algorithm.name})
    return text.getvalue()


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


class _Asker(NamedTuple):
    runs: Runs
    state: Any  # Live's, as the tab sent it


ACTIONS = Actions[_Asker, _Fields]()


def answer(runs: Runs, command: Command) -> _Fields:
    try:
        fields = ACTIONS.run(_Asker(runs, command.state), command.action, command.value)
    except InputError as error:
        return reply(command, None, str(error))
    return reply(command, None, "", **fields)


@ACTIONS.declare(quiet=True)
def copy(asker: _Asker, name: str) -> _Fields:
    """A design, packed, for the tab to keep."""
    packed = store.packed(store.text_of(name)) if store.has(name) else ""
    return {"copy": packed if len(packed) <= MOST_COPY else ""}


@ACTIONS.declare()
def qr(asker: _Asker, text: str) -> _Fields:
    return {"qr": links.qr_code(text[: 2 * links.MAX_LINK])}


@ACTIONS.declare()
def link(asker: _Asker, code: str) -> _Fields:
    with within("This link could not be opened"):
        moment = links.open_link(asker.runs, code)
    return {"moment": moment.model_dump(mode="json", exclude={"design"})}


@ACTIONS.declare()
def share(asker: _Asker, views: Any) -> _Fields:
    state = restored(asker.runs, asker.state)
    return {"link": links.link_to(asker.runs, state, views), "most": links.MAX_LINK}


@ACTIONS.declare(slow=True)
def template(asker: _Asker) -> _Fields:
    """A workbook for a planner to fill in, with the regional carrier as its example."""
    from lcsvne.formats.workbook_writer import workbook_bytes  # it loads the readers

    code = base64.b64encode(workbook_bytes(regional_carrier())).decode()
    return {"download": {"name": "lcsvne-template.xlsx", "base64": code}}


@ACTIONS.declare(slow=True)
def save(asker: _Asker, kind: Export) -> _Fields:
    state = restored(asker.runs, asker.state)
    ending, make = EXPORTS[kind]
    name = asker.runs.file_name(state.run, ending.format(algorithm=state.run.algorithm))
    return {"download": {"name": name, "text": make(asker.runs, state)}}
