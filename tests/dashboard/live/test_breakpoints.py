"""Each stop is checked against the decision log, or against the steps that `explain` prints."""

import json
from itertools import pairwise

import pytest

import lcsvne
from dashboard.debugger import view as debugger
from dashboard.live import view as live
from tests.dashboard.asking import run_of, saved, send, walk

COUNT = 90


@pytest.fixture(scope="module")
def start():
    set_up = {"scenario": "nobel-eu", "load": 30, "requests": COUNT}
    return walk(None, ("configure", set_up), ("configure", {"load": 30}), ("seek", 0))


def log_of(state):
    text = saved(walk(state, ("seek", COUNT)), "log")
    return [json.loads(line) for line in text.splitlines()]


def stops(state, way=1, **condition):
    """The numbers of all the requests that it stops at, and the message at the end."""
    found = []
    while not (reply := send(live, state, "run_to", condition | {"way": way})).get("refused"):
        state = reply["state"]
        found.append(reply["arrivals"] - 1)
    return found, reply["message"]


def hops(entry):
    paths = (link[role] for link in entry["links"] for role in link if isinstance(link[role], list))
    return {frozenset(hop) for path in paths for hop in pairwise(path)}


def hosts(entry):
    return {*entry["working"].values(), *entry["backup"].values()}


@pytest.mark.parametrize(
    ("when", "which", "holds"),
    [
        ("blocked", "", lambda entry: not entry["accepted"]),
        ("blocked", "bandwidth", lambda entry: entry.get("cause") == "bandwidth"),
        ("uses", "zürich", lambda entry: entry["accepted"] and "Zurich" in hosts(entry)),
        ("uses", "paris - london", lambda e: e["accepted"] and {"Paris", "London"} in hops(e)),
    ],
)
def test_it_stops_at_just_the_requests_of_the_log_in_both_directions(start, when, which, holds):
    expected = [number for number, entry in enumerate(log_of(start)) if holds(entry)]
    assert 1 < len(expected) < COUNT / 2
    forward, message = stops(start, when=when, which=which)
    assert forward == expected
    assert message.startswith("No request after this point")
    back, _ = stops(walk(start, ("seek", COUNT), ("events", 1)), -1, when=when, which=which)
    assert back == expected[::-1]


def test_it_stops_at_a_size(start):
    requests = run_of(start).scenario.requests
    expected = [number for number in range(COUNT) if len(requests[number].nodes) == 5]
    assert stops(start, when="size", which="5")[0] == expected != []


def test_a_disagreement_puts_the_other_algorithm_beside_and_that_can_be_undone(start):
    logs = log_of(start), log_of(walk(start, ("configure", {"algorithm": "FA"})))
    differing = [a["accepted"] != b["accepted"] for a, b in zip(*logs, strict=True)]
    first = send(live, start, "run_to", {"when": "differs", "which": "fa"})
    assert (first["state"]["rival"], first["change"]) == ("FA", "compare with FA")
    later, _ = stops(first["state"], when="differs")
    assert [first["arrivals"] - 1, *later] == [n for n in range(COUNT) if differing[n]]


@pytest.mark.parametrize(
    ("which", "words"),
    [("shift", "The labels shift"), ("reassignment", " over."), ("tie", "A swap")],
)
def test_a_step_opens_in_the_debugger(start, which, words):
    scenario = run_of(start).scenario

    def texts(number):
        return lcsvne.explain(scenario, scenario.requests.ids[number]).steps.text.tolist()

    reply = send(live, start, "run_to", {"when": "step", "which": which})
    view, state = reply["visit"]
    assert (view, state["request"]) == ("debugger", reply["arrivals"] - 1)
    assert not any(words in text for n in range(state["request"]) for text in texts(n))
    expected = [step for step, text in enumerate(texts(state["request"])) if words in text]
    assert state["step"] == expected[0]
    assert send(debugger, state, "open")["stops"][which] == expected


def test_from_the_debugger_it_goes_on_from_that_request_and_that_side(start):
    paired = walk(start, ("configure", {"rival": "SE"}), ("seek", COUNT))
    run = paired["run"] | {"algorithm": "SE"}
    log = log_of({"run": run})
    expected = next(number for number in range(41, COUNT) if not log[number]["accepted"])
    reply = send(live, paired, "run_to", {"debugged": {"run": run, "request": 40}})
    assert reply["visit"] == ["debugger", {"run": run, "request": expected, "beside": "MW-MC"}]
    assert (reply["arrivals"], reply["change"]) == (expected + 1, "")


@pytest.mark.parametrize(
    ("when", "which", "message"),
    [
        ("uses", "__import__('os')", "No site or link is called “__import__('os')”."),
        ("uses", " ", "Give the name of a site or a link."),
        ("size", "many", "Number of nodes: "),
        ("size", "99", "No request after this point has 99 nodes."),
        ("differs", "", "Choose another algorithm for MW-MC to differ from."),
        ("differs", "MW-MC", "Choose another algorithm for MW-MC to differ from."),
        ("step", "retry", "There is never a second try in MW-MC."),
        ("blocked", "rain", "Cause: "),
    ],
)
def test_a_condition_that_cannot_be_met_changes_nothing(start, when, which, message):
    reply = send(live, start, "run_to", {"when": when, "which": which})
    assert reply["message"].startswith(message)
    assert reply["state"] == start
