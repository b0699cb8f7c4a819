"""A run under Exact is the same wherever it is opened, whatever the solver there would say."""

import json
from dataclasses import replace

import pytest

from dashboard.saving.links import link_to, open_link
from dashboard.state.live import restored
from dashboard.state.replay_file import open_replay, replay_text
from dashboard.state.runs import Runs
from lcsvne import InputError
from lcsvne.model.embedding import Cause, Rejection, Solved, SolverStatus
from lcsvne.registry.built_in import ALGORITHMS
from tests.dashboard.asking import RUNS, own
from tests.making import request, scenario

SQUARE = scenario(
    dict.fromkeys("ABCD", 4),
    dict.fromkeys(["AB", "BC", "CD", "DA"], 3),
    [request(f"r{n}", {"a": (1, "AB"), "b": (1, "CD")}, {"ab": 2}, arrival=n) for n in range(4)],
)


def accepted(runs, state):
    replay = runs.replay(state.run)
    return replay.metrics(len(replay.schedule))["accepted"]


@pytest.fixture
def state():
    return restored(RUNS, {"run": own(SQUARE)["run"] | {"algorithm": "Exact"}, "position": 1})


def solve_otherwise(monkeypatch):
    refusal = Rejection(Cause.BANDWIDTH, solved=Solved(SolverStatus.OUT_OF_TIME))
    monkeypatch.setitem(ALGORITHMS, "Exact", replace(ALGORITHMS["Exact"], embed=lambda *_: refusal))


def test_a_replay_and_a_link_keep_exacts_answers(state, monkeypatch):
    text, link = replay_text(RUNS, state), link_to(RUNS, state, None)
    solve_otherwise(monkeypatch)
    elsewhere = Runs()
    assert accepted(elsewhere, state) == 0 < accepted(RUNS, state) < 4
    opened = open_replay(elsewhere, json.loads(text))
    assert accepted(elsewhere, opened) == accepted(RUNS, state)
    assert accepted(elsewhere, open_link(elsewhere, link).live) == accepted(RUNS, state)
    assert replay_text(elsewhere, opened) == text


def test_a_stored_answer_is_checked(state):
    data = json.loads(replay_text(RUNS, state))
    data["solutions"][0]["working"]["a"] = "C"
    with pytest.raises(InputError, match="solutions: request r0: "):
        open_replay(Runs(), data)


def test_the_frozen_replay_needs_no_solver(frozen, monkeypatch):
    solve_otherwise(monkeypatch)
    runs = Runs()
    opened = open_replay(runs, json.loads((frozen / "replay-exact-v2.json").read_text()))
    assert accepted(runs, opened) == 2


@pytest.mark.parametrize("name", ["D-ViNE", "R-ViNE+Pool"])
def test_a_replay_under_vine_holds_no_answers_and_solves_again(name):
    state = restored(RUNS, {"run": own(SQUARE)["run"] | {"algorithm": name}, "position": 1})
    saved, elsewhere = json.loads(replay_text(RUNS, state)), Runs()
    assert not saved.get("solutions")
    assert 0 < accepted(elsewhere, open_replay(elsewhere, saved)) == accepted(RUNS, state)
