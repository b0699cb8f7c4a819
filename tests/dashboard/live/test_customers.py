"""Customers in Live and in the debugger."""

import csv
import json
import re

import pytest

import lcsvne
from dashboard.debugger import view as debugger
from dashboard.live import view as live
from tests.dashboard.asking import (
    after,
    drawn,
    edit,
    faces,
    found,
    saved,
    seen,
    send,
    set_,
    upload,
    walk,
    words,
)
from tests.dashboard.customers import NAMES, all_arrived, ring

TABS = "story", "networks", "events", "figures"


@pytest.fixture(scope="module")
def state():
    return all_arrived()


def said(reply):
    """All the text of a frame, with what the pointer and a screen reader get."""
    return json.dumps([reply["panels"], reply["map"]["verdict"], labels(reply)], ensure_ascii=False)


def labels(reply):
    return [each["data"]["text"] for each in drawn(reply, "label")]


@pytest.mark.parametrize("rival", ["", "Unprotected"])
def test_no_screen_has_an_id_a_time_or_a_revenue(state, rival):
    paired = walk(state, ("configure", {"rival": rival}))
    moments = [walk(paired, ("seek", count)) for count in range(5)]
    moments += [walk(paired, ("fail", 0)), walk(paired, ("fail", 0), ("fail", 1))]
    replies = [after(moment, ("tab", tab)) for moment in moments for tab in TABS]
    replies += [after(paired, ("request", number)) for number in range(4)]
    replies += [after(paired, ("resource", resource)) for resource in (0, 6)]
    for reply in replies:
        assert not reply["charts"]
        del reply["panels"]["revenue"]
        text = said(reply)
        assert not re.search(r"\bk\d|at time|0\.00|(?i:revenue)|Erlang|Share of time", text)
        assert not re.search(r"(?i:network|request) (St\.|<b>|=1|Mis)", text)


def test_a_blocked_customer_is_one_click_away_from_any_tab(state):
    reply = after(state, ("resource", 0))
    admissions = reply["panels"]["admissions"]
    assert words(admissions) == "2 of 4 customers admitted Blocked: =1+1 Misplaced Ltd"
    _, about, _ = found(admissions, "button")[0]
    shown = after(reply["state"], (about["data-action"], about["data-value"]))
    assert "=1+1 is blocked: no route has room" in words(shown["panels"]["headline"])
    assert words(shown["map"]["verdict"]).startswith("=1+1 is refused Needs 15 units")
    rows = found(after(state, ("tab", "networks"))["panels"]["content"], "button", "listed")
    assert [words(found(row, "b")[0]) for row in rows] == [*NAMES[2:], *NAMES[:2]]


def test_a_fixed_place_is_marked_until_it_fails(state):
    reply = after(state, ("request", 0))
    assert {"A (fixed)", "B (fixed)", "C", "D"} <= {*labels(reply)}
    assert "render A (fixed) backup B (fixed)" in words(reply["panels"]["content"])
    assert sorted(faces(reply, "working").values()) == ["database", "render"]
    assert "A failed" in labels(after(reply["state"], ("fail", 0)))


def test_a_broken_rule_is_told_in_live_and_in_the_debugger(state):
    rule = "ode render is fixed in E, which is not among its allowed sites"
    reply = after(state, ("request", 3))
    step = send(debugger, {"run": state["run"], "request": 3}, "open")
    assert rule in words(reply["panels"]["headline"])
    assert rule in words(step["panels"]["step_headline"])
    for each in reply, step:
        assert rule in words(each["map"]["verdict"])
        assert faces(each, "candidate") == {4: "render"}
        assert faces(each, "option").keys() == {0, 1}


def test_the_debugger_has_a_step_for_what_is_fixed(state):
    opened = {"run": state["run"], "request": 0}
    answer = send(debugger, opened, "practise")
    assert not answer["message"]
    assert "not shown" not in words(send(debugger, opened, "open")["panels"]["bipartite"])
    steps = (send(debugger, opened | {"step": step}, "show") for step in range(answer["steps"]))
    step = next(
        each for each in steps if "placed already" in words(each["panels"]["step_headline"])
    )
    assert (faces(step, "working"), faces(step, "backup")) == ({0: "render"}, {1: "render"})
    assert "Node render is fixed." in words(
        send(debugger, opened, "open")["panels"]["step_headline"]
    )


def test_a_proof_names_who_holds_a_link_and_its_json_keeps_the_ids():
    explanation = lcsvne.explain(ring(), "=1+1")
    assert "5 by St. Anna: Clinics" in str(explanation)
    assert '"k0": 5' in json.dumps(explanation.to_dict())


def test_tables_gain_a_name_which_stays_text(state):
    result = lcsvne.run(ring())
    assert list(result.decisions["name"]) == list(result.timeline["name"]) == NAMES
    rows = list(csv.DictReader(saved(state, "metrics").splitlines()))
    assert (rows[2]["request"], rows[2]["name"]) == ("k2", "'=1+1")
    assert "&lt;b&gt;x&lt;/b&gt; accepted" in lcsvne.draw(result, "k1")._repr_svg_()


def test_a_replay_of_customers_opens_as_it_was(state):
    failed = walk(state, ("fail", 0))
    assert seen(edit(None, upload(saved(failed, "replay")))["live"]) == seen(failed)


def test_with_random_requests_on_top_the_charts_are_back(state):
    mixed = walk(edit(state, set_("random", "true"))["live"], ("seek", 12), ("request", 0))
    reply = send(live, mixed, "show")
    assert reply["charts"]
    assert not reply["only_customers"]
    assert re.search(r"Latest: Request r8 (accepted|blocked)\.", words(reply["panels"]["content"]))
    assert "2 customers blocked" in words(after(mixed, ("tab", "networks"))["panels"]["content"])
