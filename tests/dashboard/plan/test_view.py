"""The server's side of the Plan view, without a browser. The background work is done in place."""

import json
import re

import pytest

from dashboard.background.watch import Watch
from dashboard.live import view as live
from dashboard.plan import studies
from dashboard.plan import view as plan
from dashboard.saving import view as files
from dashboard.state import store
from tests.dashboard.asking import (
    after,
    edit,
    found,
    run_of,
    send,
    set_,
    small,
    upload,
    walk,
    words,
)

LINKS = "source,target,bandwidth\nA,B,40\nB,C,\nC,D,40\nD,A,40\nA,C,40\n"


@pytest.fixture(autouse=True)
def in_place(monkeypatch):
    monkeypatch.setattr(studies, "all_cores", lambda: 1)
    monkeypatch.setattr(studies, "_MOST_DRAWN", 1)
    monkeypatch.setattr(Watch, "keep_going", lambda self: studies.make_study(self.folder) or True)


class Tab:
    def __init__(self, live_state, plan_state=None):
        self.live, self.plan = live_state, plan_state

    def __call__(self, action="show", value=None):
        """The reply once the work is done, with the first message."""
        reply = send(plan, {"live": self.live, "plan": self.plan}, action, value)
        self.live, self.plan = reply["live"] or self.live, reply["state"]
        if reply.get("busy") or reply["progress"] is not None:
            return self() | {"message": reply["message"]}
        return reply


def rows(reply):
    return found(reply["panels"]["plan_table"], "button", "row")


def said(reply):
    return words(reply["panels"]["plan_headline"]) + words(reply["panels"]["plan_remarks"])


def counts(state):
    replay = run_of(walk(state, ("keep",)))
    now = replay.moment(state["position"] + len(state["supposed"]))
    states = [now.status(network).state for network in now.active]
    return states.count("down"), states.count("recovered")


@pytest.mark.parametrize("when", ["worst", "now"])
def test_a_row_opens_the_failure_that_it_counts(when):
    tab = Tab(small())
    start = tab.live
    for row in rows(tab("when", when))[::9]:
        tab.live = start
        reply = tab("open", row[1]["data-value"])
        down, _, moved, _ = words(row).split()[-4:]
        assert reply["onward"]
        assert tab.live["run"] == start["run"]
        assert counts(tab.live) == (int(down), int(moved))


def test_a_run_with_failures_is_surveyed_without_them_and_set_aside():
    failing = walk(edit(small(), set_("mtbf", "0.5"))["live"], ("seek", 3), ("fail", 2))
    tab = Tab(failing)
    reply = tab("when", "worst")
    assert rows(reply) == rows(Tab(small())("when", "worst"))
    assert tab("open", rows(reply)[0][1]["data-value"])["sets_aside"]
    assert not run_of(tab.live).outages


def test_apply_changes_the_amounts_alone_and_undo_keeps_later_failures():
    start = walk(small(120), ("configure", {"load": 60}))
    tab = Tab(start)
    assert "Press Make a plan" in said(tab("question", "buy"))
    offer = tab("make", {"budget": "200,5", "target": ""})
    tab("apply")
    assert "Applied" in said(tab("apply"))
    before, later = run_of(start).scenario, run_of(tab.live).scenario
    assert 0 < (later.substrate.sizes - before.substrate.sizes).sum() <= 200.5e6
    assert (later.requests.candidate_pool == before.requests.candidate_pool).all()
    tab.live = walk(tab.live, ("fail", 1))
    assert said(tab("undo")) == said(offer)
    assert tab.live == walk(start, ("fail", 1))


def test_live_meets_the_target_after_apply_and_at_the_load_that_growth_gives():
    def blocking(state):
        replay = run_of(state)
        return replay.metrics(len(replay.schedule))["blocking_probability"]

    start = walk(small(200), ("configure", {"load": 40}))
    tab = Tab(start)
    offer = said(tab("make", {"target": "2"}))
    loads = re.findall(r"up to ([\d.]+) Erlangs", said(tab("question", "growth")))
    tab("apply")
    assert f"from {blocking(start):.1%} to {blocking(tab.live):.1%} in this run" in offer
    assert blocking(tab.live) <= 0.02
    for state, load in zip((start, tab.live), loads, strict=True):
        assert blocking(walk(state, ("configure", {"load": float(load)}))) <= 0.02


def test_a_plan_for_another_run_is_put_away():
    tab = Tab(small())
    tab("make", {})
    tab.live = walk(tab.live, ("configure", {"algorithm": "SE"}))
    assert "Press Make a plan" in said(tab())


@pytest.mark.parametrize(
    ("action", "value", "cause"),
    [
        ("make", {"budget": "lots"}, "Budget: should be a number"),
        ("make", {"target": "100"}, "under 100%"),
        ("make", {"target": ""}, "Give a budget"),
        ("make", {"capacity_price": "-1"}, "A unit of capacity: should be 0 or more"),
        ("apply", None, "no plan to apply"),
        ("open", "999999 1", "outside this run"),
        ("open", "5 9999", "names no facility"),
        ("among", "<b>", "Among"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(action, value, cause):
    tab = Tab(small())
    tab("when", "now")
    before = tab.live, tab.plan
    assert cause in tab(action, value)["message"]
    assert (tab.live, tab.plan) == before


def test_a_run_over_the_limit_is_told_so(monkeypatch):
    monkeypatch.setattr(studies, "MAX_SURVEY", 100)
    assert "takes 100 requests times sites in a survey" in said(Tab(small())("enter"))


def test_the_report_says_which_numbers_were_drawn():
    opened = edit(small(), upload(LINKS, "links.csv"), ("use",))["live"]
    tab = Tab(walk(opened, ("configure", {"requests": 40})))
    report = " ".join(tab("report", {})["download"]["text"].split())
    assert "The data centres have a capacity of" in report
    assert "nodes, drawn at random" in report
    assert "Some have been changed since" not in report
    tab.live = edit(tab.live, set_("capacity", "5"))["live"]
    assert "Some have been changed since" in tab("report", {})["download"]["text"]


@pytest.mark.parametrize(("ranking", "among"), [("revenue", "facility"), ("pairs", "pairs")])
def test_a_stored_ranking_of_the_live_view_opens_in_plan(ranking, among):
    stored = small() | {"tab": "risk", "ranking": ranking}
    reply = send(live, stored, "show")
    tab = Tab(reply["state"])
    assert rows(tab("enter", reply["ranking"]))
    assert (tab.plan["when"], tab.plan["among"]) == ("now", among)
    supposed = after(stored | {"supposed": [2]}, ("show",))
    assert "Suppose we lose" in words(supposed["panels"]["headline"])
    assert not supposed["ranking"]


def test_a_link_and_a_frozen_tab_open_on_the_plan(frozen):
    stored = json.loads((frozen / "plan-v1.json").read_text("utf-8"))
    store.put_text(stored["design"])
    tab = Tab(stored["live"], stored["plan"])
    shown = said(tab())
    assert "Applied" in shown
    tab("undo")
    code = send(files, tab.live, "share", {"plan": tab.plan})["link"]
    moment = send(files, None, "link", code)["moment"]
    assert moment["view"] == "plan"
    assert said(Tab(moment["live"], moment["plan"])()) == shown.replace(" · Applied", "")
