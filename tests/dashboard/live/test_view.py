"""The server's side of the Live view, without a browser."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import lcsvne
from dashboard import cli
from dashboard.live import view as live
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from dashboard.ui.channel import Command, answer_safely
from tests.making import QUICK, scenarios

RUNS = Runs()


def send(state, action, value=None, runs=RUNS):
    reply = live.answer(runs, Command(serial=1, state=state, action=action, value=value))
    return json.loads(json.dumps(reply, allow_nan=False))


def walk(state, *actions):
    for action in actions:
        reply = send(state, *action)
        assert not reply["message"]
        state = reply["state"]
    return reply


def small():
    return walk(None, ("configure", {"scenario": "nobel-us", "requests": 60}))["state"]


steps, sites = st.integers(-4, 4), st.none() | st.integers(0, 9)
actions = st.one_of(
    st.tuples(st.sampled_from(["events", "arrivals", "blocked", "differ", "facility"]), steps),
    st.tuples(
        st.sampled_from(["fail", "fail", "repair", "take_back", "request", "resource"]), sites
    ),
    st.tuples(st.sampled_from(["seek", "event", "horizon"]), st.integers(0, 30)),
    st.tuples(st.just("tab"), st.sampled_from(["active", "events", "details"])),
    st.tuples(st.just("configure"), st.sampled_from([{"algorithm": name} for name in QUICK])),
    st.tuples(st.just("configure"), st.sampled_from([{"rival": n} for n in ("FA", "SE", "")])),
    st.tuples(st.just("configure"), st.sampled_from([{"load": 9}, {"requests": 20}, {"seed": 2}])),
)


@settings(max_examples=40)
@given(st.none() | scenarios(), st.lists(actions, min_size=10, max_size=25))
def test_after_any_actions_a_fresh_worker_gives_the_same_picture(tmp_path_factory, own, taken):
    file = own and tmp_path_factory.mktemp("own") / "own.json"
    if own:
        lcsvne.save(own, file)
    runs, state = runs_opening(file), None if own else small()
    for action in taken:
        reply = send(state, *action, runs=runs)
        assert "restored" not in reply["message"]
        state = reply["state"]
    assert send(state, "show", runs=runs_opening(file)) == {
        name: value for name, value in reply.items() if name != "refused"
    } | {"message": ""}


def test_taking_a_failure_back_restores_the_future():
    start = small()
    undone = walk(start, ("fail", 3), ("events", 9), ("repair", 3), ("seek", 50), ("take_back", 0))
    assert undone == walk(start, ("seek", 50))


def test_a_failure_in_the_past_goes_before_a_later_one():
    reply = walk(small(), ("seek", 40), ("fail", 3), ("seek", 10), ("fail", 5), ("seek", 20))
    assert [site for _, site, _ in reply["state"]["run"]["injections"]] == [5, 3]
    marks = reply["graphs"]["substrate"]["marks"]
    assert [name for name in marks if "failed" in marks[name].get("classes", "")] == ["f5"]


def test_another_load_keeps_the_arrival_and_the_failure():
    reply = walk(small(), ("seek", 30), ("fail", 3), ("configure", {"load": "5"}))
    assert reply["arrivals"] == 30
    assert "failed" in reply["graphs"]["substrate"]["marks"]["f3"]["classes"]


def test_a_shorter_run_does_not_swallow_a_failure():
    state = walk(small(), ("seek", 30), ("fail", 3))["state"]
    reply = send(state, "configure", {"requests": 10})
    assert reply["message"].startswith("Requests: 10 would end the run before your failure")
    assert reply["state"] == state


def test_a_failure_that_an_earlier_one_forestalls_says_so():
    reply = walk(small(), ("seek", 30), ("fail", 3), ("seek", 20), ("fail", 3))
    assert json.dumps(reply["panels"]["outages"]).count("but is down already") == 1


def test_threads_that_share_a_run_all_see_it_whole():
    state, runs, places = small(), Runs(), range(5, 60, 3)
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda place: send(state, "seek", place, runs), places))
    assert replies == [send(state, "seek", place) for place in places]


def test_a_version_1_state_opens(frozen):
    state = json.loads((frozen / "live-state-v1.json").read_text())
    reply = send(state, "show")
    assert (reply["message"], reply["arrivals"]) == ("", 33)
    assert state.items() <= reply["state"].items()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"position": 10**9}, "position: 1000000000 is outside this run"),
        ({"version": 7}, "version: "),
        ({"run": {"scenario": "../../secret"}}, "is not on this server"),
        ({"run": {"scenario": "geant", "requests": 10**7}}, "run.requests: "),
        ({"run": {"scenario": "geant", "injections": [[0, 99, True]]}}, "injections: "),
    ],
)
def test_a_state_that_makes_no_sense_is_named_and_replaced(changes, cause):
    reply = send(small() | changes, "events", 1)
    assert cause in reply["message"]
    assert reply["state"] == send(None, "show")["state"]


def test_the_command_names_a_bad_file_or_a_busy_port(tmp_path):
    (tmp_path / "s.json").write_text('{"format": "lcsvne-scenario", "version": 1, "requests": []}')
    result = CliRunner().invoke(cli.app, [str(tmp_path / "s.json"), "--port", "0"])
    assert result.exit_code == 2
    assert "s.json: substrate: is missing" in result.stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = CliRunner().invoke(cli.app, ["--port", str(taken.getsockname()[1])])
    assert result.exit_code == 2
    assert "is in use" in result.stderr


def test_a_fault_of_the_servers_gets_a_reply_and_a_log_entry(caplog):
    reply = answer_safely(lambda command: 1 / 0, {"serial": 7, "action": "events"})
    assert (reply["serial"], reply["fault"]) == (7, True)
    assert "ZeroDivisionError" in reply["message"]
    assert "Traceback" in caplog.text
