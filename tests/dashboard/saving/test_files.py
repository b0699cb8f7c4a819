"""Replays and exports, without a browser."""

import csv
import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from dashboard.live import view as live
from dashboard.saving import view as files
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from tests.dashboard.asking import (
    WORKED,
    after,
    edit,
    faces,
    own,
    saved,
    seen,
    send,
    set_,
    small,
    upload,
    walk,
    words,
)
from tests.making import BEYOND_FACILITIES, QUICK, request, risky, scenarios
from tests.making import scenario as written
from tests.marks import examples

moves = st.one_of(
    st.tuples(st.just("events"), st.integers(-2, 6)),
    st.tuples(st.sampled_from(["fail", "repair", "resource", "request"]), st.integers(0, 5)),
    st.tuples(
        st.just("configure"), st.sampled_from([{"algorithm": n} for n in QUICK | BEYOND_FACILITIES])
    ),
    st.tuples(st.just("configure"), st.just({"rival": "FA"})),
    st.tuples(st.sampled_from(["fail", "repair"]), st.integers(5, 25)),
    st.tuples(st.just("flood"), st.just({"middle": [0, 0], "rim": [0, 200]})),
    st.tuples(st.just("pin"), st.sampled_from(["n0", "l0", "all"])),
    st.tuples(st.just("tab"), st.sampled_from(["networks", "events", "figures"])),
)


@settings(max_examples=examples(25, in_ci=8))
@given(scenarios() | risky(), st.lists(moves, min_size=3, max_size=10))
def test_a_replay_gives_the_same_picture_and_saves_as_itself(made, taken):
    state = walk(own(made), *taken)
    text = saved(state, "replay")
    opened = edit(small(), upload(text))["live"]
    assert seen(opened, Runs()) == seen(state)
    assert saved(opened, "replay") == text


@settings(max_examples=examples(80, in_ci=30))
@given(st.data())
def test_a_damaged_replay_gives_a_message_and_never_a_traceback(data):
    start = walk(None, ("configure", {"scenario": "worked-example"}), ("fail", 0))
    raw = saved(start, "replay").encode()
    at = data.draw(st.integers(0, 330) | st.integers(0, len(raw)))
    junk = data.draw(st.sampled_from([b"", b"9", b"-", b'"', b"[", b"x", b"\xff", b"99999"]))
    reply = edit(start, upload(raw[:at] + junk + raw[at + data.draw(st.integers(0, 9)) :]))
    assert reply["state"] or reply["message"].startswith(
        "Not opened, and nothing has changed. file"
    )


def test_a_replay_stays_editable_only_while_its_recipe_gives_its_scenario():
    data = json.loads(saved(small(), "replay"))
    assert send(live, edit(None, upload(json.dumps(data)))["live"], "show")["generated"]
    data["recipe"]["seed"] = 2
    opened = edit(None, upload(json.dumps(data)))["live"]
    assert not send(live, opened, "show")["generated"]
    assert seen(opened) == seen(small())


def test_the_frozen_replays_open_at_their_moment(frozen):
    first = send(live, None, "show", runs=runs_opening(frozen / "replay-v1.json"))
    assert "The data centre at A has failed" in words(first["panels"]["headline"])
    assert (first["state"]["rival"], first["state"]["resource"]) == ("FA", 0)
    assert faces(first, "active") == {1: "a"}
    second = send(live, None, "show", runs=runs_opening(frozen / "replay-v2.json"))
    assert (second["state"]["pin"], second["state"]["tab"]) == ("l1", "networks")
    assert second["map"]["pictures"] == after(WORKED, ("pin", "l1"))["map"]["pictures"]


def test_a_moment_that_version_1_can_hold_is_saved_as_version_1():
    assert json.loads(saved(small(), "replay"))["version"] == 1
    assert json.loads(saved(walk(WORKED, ("pin", "n0")), "replay"))["version"] == 2


def test_random_failures_bring_availability_and_the_exports_verify(tmp_path):
    state = edit(small(), set_("workload.mtbf", "2"))["live"]
    state = walk(state, ("configure", {"algorithm": "FA"}), ("fail", 3))
    assert "Share of time running" in words(after(state, ("tab", "figures"))["panels"]["content"])
    for kind in ("scenario", "log", "graphml"):
        (tmp_path / kind).write_text(saved(state, kind), "utf-8")
    exported = lcsvne.load(tmp_path / "scenario")
    assert len(exported.failures) > 3
    assert lcsvne.verify(exported, tmp_path / "log").empty
    *_, last = csv.DictReader(io.StringIO(saved(state, "metrics")))
    assert float(last["revenue"]) == lcsvne.run(exported, "FA").metrics["revenue"]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@x", " =1", "a;=1+1"])
def test_a_name_is_no_formula_in_the_csv(name):
    made = written({"A": 5, "B": 5}, {}, [request(name, {"a": (1, "AB")})])
    (row,) = csv.DictReader(io.StringIO(saved(own(made), "metrics")))
    assert all(not cell.lstrip().startswith(tuple("=+-@")) for cell in row["request"].split(";"))
    assert row["request"].replace("'", "") == name


def test_side_by_side_the_logs_name_says_whose_it_is():
    paired = after(WORKED, ("configure", {"rival": "FA"}))["state"]
    assert send(files, paired, "save", "log")["download"]["name"].endswith(".MW-AC.jsonl")
