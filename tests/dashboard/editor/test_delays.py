"""Delays, lengths and limits in the Scenario view."""

import json

import pytest

from dashboard.state import store
from lcsvne.formats.scenario_writer import scenario_text
from tests.dashboard.asking import edit, found, run_of, saved, set_, small, upload

SUBSTRATE = "from,to,bw,delay (ms),km\na,b,60,2,\nb,c,70,,300\nc,d,80,1,90\nd,a,90,4,\na,c,50,3,\n"


def written(state):
    return json.loads("".join(scenario_text(run_of(state).scenario)))


def measures(state):
    links = written(state)["substrate"]["links"]
    return {link["source"] + link["target"]: (link.get("delay"), link.get("km")) for link in links}


def limits(state):
    return [
        [link.get("max_delay") for link in each["links"]] for each in written(state)["requests"]
    ]


def shown(reply, what, index):
    fields = [field[1] for field in found(reply["panels"]["editor_form"], "input")]
    field = [field for field in fields if what in field.values()][index]
    return field["defaultValue"], field["placeholder"]


@pytest.fixture
def opened():
    return edit(small(), upload(SUBSTRATE), ("use",))["live"]


def test_an_empty_field_shows_what_applies(opened):
    reply = edit(opened, ("tab", "links"))
    assert (shown(reply, "delay", 1), shown(reply, "km", 1)) == (("", "1.5"), ("300", ""))
    reply = edit(opened, ("tab", "links"), set_("km", "1000 km", 1), set_("delay", "7,5", 1))
    assert shown(reply, "delay", 1) == ("7.5", "5")
    assert measures(edit(reply["live"], set_("delay", " ", 1))["live"])["bc"] == (None, 1000)


def test_a_design_is_version_3_only_while_it_has_delays():
    slower = edit(small(), set_("delay", "9", 0))
    assert slower["change"] == "change the delay"
    emptied = edit(slower["live"], set_("delay", "", 0))
    designs = [store.get(reply["live"]["run"]["scenario"]) for reply in (slower, emptied)]
    assert [design.version for design in designs] == [3, 2]


@pytest.mark.parametrize(("what", "text"), [("delay", "-1"), ("km", "far"), ("delay", "nan")])
def test_a_bad_one_is_refused(opened, what, text):
    reply = edit(opened, set_(what, text, 0))
    assert reply["message"].startswith({"km": "Length: ", "delay": "Delay: "}[what])
    assert reply["live"] == opened


def test_they_survive_edits_and_saving(opened):
    steps = [set_("workload.requests", "8"), set_("workload.delay_stretch", "1.5")]
    state = edit(opened, *steps)["live"]
    drawn = limits(state)
    assert any(drawn)
    assert all(None not in request for request in drawn)
    steps = [("keep_requests",), ("remove_link", 0), ("remove_site", 3), set_("label", "z", 0)]
    state = edit(state, *steps, ("add_link", {"index": 0, "other": 1}))["live"]
    assert measures(state) == {"bc": (None, 300), "zc": (3, None), "zb": (None, None)}
    assert limits(state) == drawn
    for kind in ("scenario", "replay"):
        again = edit(small(), upload(saved(state, kind)), ("use",))["live"]
        assert (measures(again), limits(again)) == (measures(state), drawn)


def test_a_drawn_request_keeps_its_limit(opened):
    steps = [("tab", "request"), *[("add_node",)] * 3]
    steps += [("allow", {"index": n, "other": n + k}) for n in range(3) for k in (0, 1)]
    steps += [("add_wire", {"index": n, "other": n + 1}) for n in range(2)]
    reply = edit(opened, *steps, set_("limit", "12 ms", 1), ("remove_node", 0))
    assert shown(reply, "limit", 0) == ("12", "none")
    state = edit(reply["live"], ("submit",), editor=reply["state"])["live"]
    assert [request for request in limits(state) if any(request)] == [[12]]


def test_the_frozen_design_opens_and_is_stored_as_it_was(frozen):
    text = (frozen / "design-v3-delays.json").read_text("utf-8")
    state = {"run": {"scenario": store.put_text(text), "requests": 10}}
    assert json.loads(store.get(state["run"]["scenario"]).stored()) == json.loads(text)
    assert measures(state)["cd"] == (0.5, 90)
    assert [12] in limits(state)
    assert all(None not in request for request in limits(state))
