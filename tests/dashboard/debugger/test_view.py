"""The server's side of the debugger, without a browser."""

import json

import pytest
from hypothesis import given, settings

import lcsvne
from dashboard.debugger import view as debugger
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from dashboard.ui.channel import Command
from tests.making import algorithms, scenarios

RUNS = Runs()
WORKED = {"run": {"scenario": "worked-example", "algorithm": "MW-AC"}, "request": 0}


def send(state, action, value=None, runs=RUNS):
    reply = debugger.answer(runs, Command(serial=1, state=state, action=action, value=value))
    return json.loads(json.dumps(reply, allow_nan=False))


def edit(state, what, index, value):
    return send(state, "edit", {"what": what, "index": index, "value": value})


def outcome(reply):
    return send(reply["state"], "phases", 1)["panels"]["step_title"][-2][-1]


@settings(max_examples=25)
@given(scenarios(), algorithms)
def test_every_step_is_drawn_on_elements_that_exist(tmp_path_factory, scenario, algorithm):
    file = tmp_path_factory.mktemp("own") / "own.json"
    lcsvne.save(scenario, file)
    runs = runs_opening(file)
    run = {"scenario": runs.opening.scenario, "algorithm": algorithm.name}
    state = {"run": run, "request": len(scenario.requests) - 1}
    for step in range(send(state, "open", runs=runs)["steps"]):
        for pane in ("substrate", "matrix") if step else ("what_if",):
            reply = send(state | {"step": step, "pane": pane}, "show", runs=runs)
            for picture in reply["graphs"].values():
                ids = [element["data"]["id"] for element in picture["elements"]]
                edges = [e["data"] for e in picture["elements"] + picture["extra"]]
                assert len(set(ids)) == len(ids)
                assert {e.get(end, ids[0]) for e in edges for end in ("source", "target")} <= set(
                    ids
                )


@pytest.mark.parametrize(
    ("what", "index", "value"),
    [
        ("demand", 0, "21"),
        ("bandwidth", 0, "26"),
        ("free", 1, "9.5"),
        ("forbid", 2, "5"),
        ("algorithm", 0, "se"),
    ],
)
def test_each_kind_of_change_can_block_the_worked_example(what, index, value):
    reply = edit(WORKED, what, index, value)
    assert outcome(reply) == "blocked"
    assert outcome(send(reply["state"], "reset")) == "accepted"


def test_another_candidate_springs_the_trap():
    trap = {"run": {"scenario": "grouping-trap"}, "request": 0}
    assert outcome(send(trap, "show")) == "blocked"
    assert outcome(edit(trap, "allow", 2, "2")) == "accepted"


def test_a_value_set_back_is_no_change():
    back = edit(edit(WORKED, "demand", 1, "3")["state"], "demand", 1, "8.0")
    assert back["state"] == send(WORKED, "show")["state"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("demand", 1, "ten"), 'Demand of b: should be a number such as 12.5, not "ten"'),
        (("free", 6, "-1"), "Free bandwidth of A–B: should be greater than or equal to 0"),
        (("bandwidth", 0, "nan"), "Bandwidth of a–b: should be a finite number"),
        (("allow", 0, "77"), "Candidates: number 77 does not exist here"),
        (("algorithm", 0, "best"), "Algorithm: 'best' is not one of"),
    ],
)
def test_a_bad_value_is_named_and_changes_nothing(change, message):
    reply = edit(WORKED, *change)
    assert reply["message"].startswith(message)
    assert reply["state"] == send(WORKED, "show")["state"]


def test_a_version_1_state_opens(frozen):
    state = json.loads((frozen / "debugger-state-v1.json").read_text())
    reply = send(state, "show")
    assert reply["message"] == ""
    assert state.items() <= reply["state"].items()


def test_a_state_that_makes_no_sense_leads_back_to_the_live_view():
    reply = send(WORKED | {"request": 5}, "open")
    assert reply["state"] is None
    assert "request: 5 is outside this run" in reply["message"]
