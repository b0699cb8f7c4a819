"""Logs that were made wrong on purpose."""

import json
import os
import tracemalloc
from pathlib import Path

import pytest

import lcsvne
from lcsvne.formats.scenario_reader import scenario_from
from tests.making import request, scenario, scenario_data


@pytest.fixture
def faults(tmp_path):
    def check(scenario, entries):
        log = tmp_path / "log.jsonl"
        log.write_text("".join(json.dumps(entry) + "\n" for entry in entries))
        return lcsvne.verify(scenario, log).message.tolist()

    return check


def right():
    def link(target, *paths):
        roles = zip(("working", "source_failed", "target_failed"), map(list, paths), strict=True)
        return {"source": "a", "target": target, **dict(roles)}

    return {
        "request": "r1",
        "accepted": True,
        "working": {"a": "A", "b": "E", "c": "F"},
        "backup": {"a": "B", "b": "C", "c": "C"},
        "links": [link("b", "ACE", "BCE", "AC"), link("c", "ABDF", "BDF", "AC")],
    }


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda e: e["working"].update(a="F"), '"F", is not among its candidates'),
        (lambda e: e["backup"].update(a="Z"), '"Z", is not among its candidates'),
        (lambda e: e["backup"].pop("b"), "node b has no backup facility"),
        (lambda e: e["backup"].update(a="A"), "is a working facility too"),
        (lambda e: e["backup"].update(c="E"), "is a working facility too"),
        (lambda e: e["working"].update(c="E"), "two nodes work on E"),
        (lambda e: e["working"].update(z="D"), 'places "z"'),
        (lambda e: e["links"].pop(), "link a–c has no paths"),
        (lambda e: e["links"].append(e["links"][0]), "has routed already"),
        (
            lambda e: e["links"][0].pop("target_failed"),
            "target_failed path of a–b should be a list",
        ),
        (lambda e: e["links"][0].update(working=["A", "E"]), "uses A–E, which is no link"),
        (lambda e: e["links"][0].update(source_failed=list("ACE")), "not from B to E"),
    ],
)
def test_a_broken_embedding_is_named(faults, spoil, message):
    worked, entry = lcsvne.generate("worked-example"), right()
    assert faults(worked, [entry]) == []
    spoil(entry)
    [found] = faults(worked, [entry])
    assert message in found


def test_a_link_may_be_named_from_either_end_and_a_path_may_loop(faults):
    worked, entry = lcsvne.generate("worked-example"), right()
    paths = {"working": [*"ECA"], "source_failed": [*"CA"], "target_failed": [*"ECB"]}
    entry["links"][0] = {"source": "b", "target": "a", **paths}
    assert faults(worked, [entry]) == []
    entry["links"][0]["source_failed"] = [*"CECA"]
    assert not any("twice" in fault for fault in faults(worked, [entry]))


def test_missing_repeated_and_unknown_requests(faults):
    worked = lcsvne.generate("worked-example")
    assert faults(worked, []) == ["has no decision in the log"]
    assert faults(worked, [right(), right()]) == ["is decided twice"]
    assert "not a request" in faults(worked, [right(), {"request": "x", "accepted": False}])[0]


def lone(name, working, backup):
    return {"request": name, "accepted": True, "working": {"a": working}, "backup": {"a": backup}}


def test_backups_may_share_unless_one_failure_needs_both(faults):
    requests = [request(name, {"a": (5, "ABC")}) for name in "xy"]
    three = scenario({"A": 10, "B": 10, "C": 5}, {}, requests)
    assert faults(three, [lone("x", "A", "C"), lone("y", "B", "C")]) == []
    assert faults(three, [lone("x", "A", "C"), lone("y", "A", "C")]) == [
        "if facility A fails, facility C carries 10 of 5"
    ]


def test_a_link_that_is_overbooked_only_under_a_failure(faults):
    links = dict.fromkeys(["AB", "AC", "BD", "CE", "DE", "DF"], 20) | {"BC": 4}
    nodes = {"a": (1, "AB"), "b": (1, "CE"), "c": (1, "CF")}
    narrow = scenario(dict.fromkeys("ABCDEF", 9), links, [request("r1", nodes, {"ab": 5, "ac": 4})])
    assert faults(narrow, [right()]) == ["if facility A fails, link B–C carries 5 of 4"]


def test_a_facility_that_is_down_cannot_be_used(faults):
    failures = [{"facility": "B", "time": 1}]
    two = scenario({"A": 1, "B": 1}, {}, [request("x", {"a": (1, "AB")})], failures)
    assert "is down when the request arrives" in faults(two, [lone("x", "A", "B")])[0]


@pytest.mark.parametrize(
    ("failure", "too_late"),
    [
        ({"time": 1}, "xy"),
        ({"time": 1, "order": 1}, "y"),
        ({"time": 1, "order": 2}, ""),
        ({"time": 0, "duration": 1}, ""),
        ({"time": 0, "duration": 1, "repair_order": 1}, "x"),
    ],
)
def test_a_failure_or_repair_may_come_between_two_arrivals_at_one_time(faults, failure, too_late):
    requests = [request(name, {name: (1, "AB")}) for name in "xy"]
    data = scenario_data({"A": 9, "B": 9}, {}, requests, [{"facility": "A", **failure}])
    log = [lone(name, "A", "B") | {"working": {name: "A"}, "backup": {name: "B"}} for name in "xy"]
    assert faults(scenario_from(data | {"version": 3}), log) == [
        f'the working facility of {name}, "A", is down when the request arrives'
        for name in too_late
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    two = scenario({"A": 1, "Ö": 1}, {}, [request("x", {"a": (1, "AÖ")})])
    far_down = " " * 100_000 + ending + json.dumps(lone("x", "A", "Ö"), ensure_ascii=False) + ending
    (tmp_path / "log").write_bytes(far_down.encode(encoding))
    assert lcsvne.verify(two, tmp_path / "log").empty
    (tmp_path / "log").write_bytes((far_down + "{" + ending).encode(encoding))
    with pytest.raises(lcsvne.InputError, match="log: line 3, column 2: not JSON"):
        lcsvne.verify(two, tmp_path / "log")


@pytest.mark.skipif(not Path("/dev/fd").is_dir(), reason="a pipe has no path here")
def test_a_log_may_come_through_a_pipe():
    reading, writing = os.pipe()
    with os.fdopen(writing, "w") as pipe:
        json.dump(right(), pipe)
    with os.fdopen(reading):
        assert lcsvne.verify(lcsvne.generate("worked-example"), f"/dev/fd/{reading}").empty


def test_the_log_is_never_in_memory_whole(faults, tmp_path):
    requests = [request(f"r{number}", {"a": (1, "AB")}) for number in range(200)]
    many = scenario({"A": 1, "B": 1}, {}, requests)
    log = [{"request": r["id"], "accepted": False, "note": "x" * 50_000} for r in requests]
    assert faults(many, log) == []
    tracemalloc.start()
    lcsvne.verify(many, tmp_path / "log.jsonl")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < (tmp_path / "log.jsonl").stat().st_size / 5


def test_a_log_from_a_roomier_substrate_overbooks():
    roomy, tight = (lcsvne.generate(requests=150, bandwidth=size) for size in (500, 60))
    assert lcsvne.verify(tight, lcsvne.run(roomy)).message.str.contains("carries").any()
