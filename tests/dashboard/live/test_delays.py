"""What Live and the debugger say of delay."""

import pytest

from dashboard.debugger import view as debugger
from dashboard.live import view as live
from lcsvne.formats.scenario_reader import scenario_from
from tests.algorithms.test_limits import ring
from tests.dashboard.asking import after, drawn, found, own, send, walk, words


def on_ring(limit):
    return walk(own(scenario_from(ring(limit))), ("seek", 1))


def on_map(reply):
    return [each["data"]["text"].replace("\xa0", " ") for each in drawn(reply, "label")]


def test_a_failover_gives_the_delay_before_and_after_with_the_limit():
    state = on_ring(2)
    assert "A–B 1 ms, limit 2" in words(after(state, ("show",))["panels"]["content"])
    panels = after(state, ("fail", 0))["panels"]
    assert "1 ms → 1 ms, limit 2" in words(panels["content"])
    assert "Every network is still running" in words(panels["headline"])


def test_a_network_over_its_limit_is_too_slow_on_every_part_of_the_screen():
    reply = after(on_ring(2), ("fail", 0), ("fail", 1))
    panels = reply["panels"]
    assert "1 network is running too slowly" in words(panels["headline"])
    assert "Every network" not in words(panels["headline"])
    assert "1 became too slow" in words(panels["content"])
    assert [words(each) for each in found(panels["content"], "b", "delay")] == [
        "1 ms → 3 ms, limit 2"
    ]
    assert "r1 is too slow:\na–b takes 3 ms\nlimit 2 ms" in on_map(reply)
    assert "1 network too slow" in str(reply["map"])
    for tab, said in (("networks", "too slow"), ("events", "too slow"), ("figures", "Too slow 1")):
        assert said in words(after(reply["state"], ("tab", tab))["panels"]["content"])


def test_a_block_for_delay_is_drawn_with_its_hops():
    reply = after(on_ring(0.5), ("show",))
    assert "Link a–b may take at most 0.5 ms, but" in words(reply["panels"]["headline"])
    assert "1 ms" in on_map(reply)


@pytest.mark.parametrize(
    ("limit", "typed", "said"),
    [
        (0.5, "1", "What if: accepted (in the run: blocked)"),
        (0.5, "", "What if: accepted (in the run: blocked)"),
        (2, "0.9", "What if: blocked (in the run: accepted)"),
    ],
)
def test_what_if_changes_a_limit_and_the_saved_case_has_it(limit, typed, said):
    state = {"run": on_ring(limit)["run"], "request": 0}
    reply = send(debugger, state, "edit", {"what": "max_delay", "value": typed})
    assert said in words(reply["panels"]["step_request"])
    text = send(debugger, reply["state"], "export")["download"]["text"]
    assert (f'"max_delay": {typed}' in text) == bool(typed)
    back = send(debugger, reply["state"], "edit", {"what": "max_delay", "value": str(limit)})
    assert "max_delay" not in back["state"]["changes"]


@pytest.mark.parametrize("typed", ["soon", "-1", "1e9"])
def test_a_bad_limit_is_named_and_changes_nothing(typed):
    state = send(debugger, {"run": on_ring(2)["run"], "request": 0}, "open")["state"]
    reply = send(debugger, state, "edit", {"what": "max_delay", "value": typed})
    assert "delay" in reply["message"].lower()
    assert reply["state"] == state


def test_every_step_of_a_limited_request_can_be_shown():
    for algorithm in ("MW-AC", "Full-P", "FA-Risk", "Greedy", "Exact"):
        for limit in (0.5, 2):
            state = {"run": on_ring(limit)["run"] | {"algorithm": algorithm}, "request": 0}
            for step in range(-1, send(debugger, state, "open")["steps"]):
                assert not send(debugger, state | {"pane": "substrate"}, "go", step)["message"]
    assert not send(live, on_ring(0.5), "configure", {"rival": "FA"})["message"]
