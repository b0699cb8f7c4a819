"""The server's side of the Live view, without a browser."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import lcsvne
from dashboard import cli
from dashboard.live import view as live
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from dashboard.ui.channel import answer_safely
from tests.dashboard import asking
from tests.dashboard.asking import after, faces, words
from tests.making import QUICK, scenarios
from tests.marks import examples

send = partial(asking.send, live)

steps, sites = st.integers(-4, 4), st.none() | st.integers(0, 9)
actions = st.one_of(
    st.tuples(st.sampled_from(["events", "arrivals", "facility", "hit"]), steps),
    st.tuples(st.just("run_to"), st.sampled_from([{}, {"way": -1}, {"when": "differs"}])),
    st.tuples(st.sampled_from(["fail", "fail", "repair", "remove", "request", "resource"]), sites),
    st.tuples(st.sampled_from(["seek", "event", "horizon"]), st.integers(0, 30)),
    st.tuples(st.just("tab"), st.sampled_from(["story", "networks", "events", "figures"])),
    st.tuples(st.just("pin"), st.sampled_from(["n0", "n2", "l0", "l3", "all"])),
    st.tuples(st.just("fail_under"), st.sampled_from(["2", "1 3", "0 0"])),
    st.tuples(st.just("find"), st.sampled_from(["a", "B", "?"])),
    st.tuples(st.just("configure"), st.sampled_from([{"algorithm": name} for name in QUICK])),
    st.tuples(st.just("configure"), st.sampled_from([{"rival": n} for n in ("FA", "SE", "")])),
    st.tuples(st.just("configure"), st.sampled_from([{"load": 9}, {"requests": 20}, {"seed": 2}])),
)


@settings(max_examples=examples(40, in_ci=10))
@given(st.none() | scenarios(), st.lists(actions, min_size=10, max_size=25))
def test_after_any_actions_a_fresh_worker_gives_the_same_picture(tmp_path_factory, own, taken):
    file = own and tmp_path_factory.mktemp("own") / "own.json"
    if own:
        lcsvne.save(own, file)
    runs, state = runs_opening(file), None if own else asking.small(60)
    for action in taken:
        reply = send(state, *action, runs=runs)
        assert "restored" not in reply["message"]
        state = reply["state"]
    fresh = send(state, "show", runs=runs_opening(file))
    assert fresh == {name: value for name, value in reply.items() if name != "refused"} | {
        "message": "",
        "visit": None,
        "change": "",
    }


def test_taking_a_failure_back_restores_the_future():
    start = asking.small(60)
    undone = after(start, ("fail", 3), ("events", 9), ("repair", 3), ("seek", 50), ("remove", 0))
    assert undone | {"change": ""} == after(start, ("seek", 50))


def test_a_failure_in_the_past_goes_before_a_later_one():
    reply = after(
        asking.small(60), ("seek", 40), ("fail", 3), ("seek", 10), ("fail", 5), ("seek", 20)
    )
    assert [site for _, site, _ in reply["state"]["run"]["injections"]] == [5, 3]
    assert list(faces(reply, "failed")) == [5]


def test_another_load_keeps_the_arrival_and_the_failure():
    reply = after(asking.small(60), ("seek", 30), ("fail", 3), ("configure", {"load": "5"}))
    assert reply["arrivals"] == 30
    assert list(faces(reply, "failed")) == [3]


def test_a_shorter_run_does_not_swallow_a_failure():
    state = after(asking.small(60), ("seek", 30), ("fail", 3))["state"]
    reply = send(state, "configure", {"requests": 10})
    assert reply["message"].startswith("Requests: 10 would end the run before your failure")
    assert reply["state"] == state


def test_a_failure_that_an_earlier_one_forestalls_says_so():
    reply = after(
        asking.small(60), ("seek", 30), ("fail", 3), ("seek", 20), ("fail", 3), ("tab", "events")
    )
    assert words(reply["panels"]["content"]).count("which changes nothing") == 1


def test_threads_that_share_a_run_all_see_it_whole():
    state, runs, places = asking.small(60), Runs(), range(5, 60, 3)
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda place: send(state, "seek", place, runs), places))
    assert replies == [send(state, "seek", place) for place in places]


@pytest.mark.parametrize("version", [1, 2])
def test_a_frozen_state_opens(frozen, version):
    state = json.loads((frozen / f"live-state-v{version}.json").read_text())
    reply = send(state, "show")
    assert (reply["message"], reply["arrivals"]) == ("", 33)
    assert (state | {"version": 2}).items() <= reply["state"].items()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"position": 10**9}, "position: 1000000000 is outside this run"),
        ({"pin": "n0"}, "pin: needs a request"),
        ({"pin": "l99", "request": 0}, "pin: request r1 has no l99"),
        ({"version": 7}, "version: "),
        ({"run": {"scenario": "../../secret"}}, "is not offered here"),
        ({"run": {"scenario": "geant", "requests": 10**7}}, "run.requests: "),
        ({"run": {"scenario": "geant", "injections": [[0, 99, True]]}}, "injections: "),
    ],
)
def test_a_state_that_makes_no_sense_is_named_and_replaced(changes, cause):
    reply = send(asking.small(60) | changes, "events", 1)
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


def test_an_algorithm_is_never_its_own_rival():
    paired = after(asking.WORKED, ("configure", {"rival": "FA"}))["state"]
    refusal = send(paired, "configure", {"rival": "MW-AC"})
    assert refusal["message"].startswith("MW-AC is running already")
    assert refusal["state"] == paired
    swapped = after(paired, ("configure", {"algorithm": "FA"}))["state"]
    assert (swapped["run"]["algorithm"], swapped["rival"]) == ("FA", "MW-AC")


def test_a_run_from_compare_is_a_change_that_undo_takes_back():
    failed = after(asking.small(), ("fail", 3))["state"]
    opened = send(failed, "open", {"scenario": "nobel-us", "requests": 40, "load": 5})
    assert opened["change"] == "open a run from Compare"
    assert after(opened["state"], ("restore", {"live": failed}))["state"] == failed


def test_undo_to_a_scenario_that_is_lost_is_refused_and_the_run_stays():
    state = asking.small()
    reply = send(state, "restore", {"live": {"run": {"scenario": "own-" + "0" * 24}}})
    assert reply["message"].startswith("Nothing has changed: ")
    assert (reply["state"], reply["refused"]) == (state, True)
