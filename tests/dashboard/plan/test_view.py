"""The server's side of the Plan view, without a browser. The background work is done in place."""

import json
import re

import pytest

import lcsvne
from dashboard.live import view as live
from dashboard.plan import studies
from dashboard.saving import view as files
from dashboard.state import store
from tests.dashboard.asking import (
    PlanTab,
    after,
    edit,
    found,
    own,
    run_of,
    send,
    set_,
    small,
    upload,
    walk,
    words,
)

LINKS = "source,target,bandwidth\nA,B,40\nB,C,\nC,D,40\nD,A,40\nA,C,40\n"


pytestmark = pytest.mark.usefixtures("plans_in_place")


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
    tab = PlanTab(small())
    start = tab.live
    for row in rows(tab("when", when))[::9]:
        tab.live = start
        reply = tab("open", row[1]["data-value"])
        down, _, moved, _ = words(row).split()[-4:]
        assert reply["onward"]
        assert tab.live["run"] == start["run"]
        assert counts(tab.live) == (int(down), int(moved))


def test_a_run_with_failures_is_surveyed_without_them():
    failing = walk(edit(small(), set_("mtbf", "0.5"))["live"], ("seek", 3), ("fail", 2))
    tab = PlanTab(failing)
    reply = tab("when", "worst")
    assert rows(reply) == rows(PlanTab(small())("when", "worst"))
    assert tab("open", rows(reply)[0][1]["data-value"])["change"]
    assert not run_of(tab.live).outages


def test_apply_changes_the_amounts_alone_and_undo_brings_the_offer_back():
    start = walk(small(120), ("configure", {"load": 60}))
    tab = PlanTab(start)
    assert "Press Make a plan" in said(tab("question", "buy"))
    offer = tab("make", {"budget": "200,5", "target": ""})
    offered = tab.plan
    assert tab("apply")["change"] == "apply the plan"
    again = tab("apply")
    assert ("Applied" in said(again), again["change"]) == (True, "")
    before, later = run_of(start).scenario, run_of(tab.live).scenario
    assert 0 < (later.substrate.sizes - before.substrate.sizes).sum() <= 200.5e6
    assert (later.requests.candidate_pool == before.requests.candidate_pool).all()
    assert said(PlanTab(walk(tab.live, ("restore", {"live": start})), offered)()) == said(offer)


def test_live_meets_the_target_after_apply_and_at_the_load_that_growth_gives():
    def blocking(state):
        replay = run_of(state)
        return replay.metrics(len(replay.schedule))["blocking_probability"]

    start = walk(small(200), ("configure", {"load": 40}))
    tab = PlanTab(start)
    offer = said(tab("make", {"target": "2"}))
    growth = tab("question", "growth")
    loads = re.findall(r"(?:room|and) for ([\d.]+)", said(growth))
    assert re.search(r"As it is [\d.]+ \d+% lower", words(growth["panels"]["plan_table"]))
    tab("apply")
    assert f"from {blocking(start):.1%} to {blocking(tab.live):.1%} in this run" in offer
    assert blocking(tab.live) <= 0.02
    for state, load in zip((start, tab.live), loads, strict=True):
        assert blocking(walk(state, ("configure", {"load": float(load)}))) <= 0.02


def test_a_site_is_not_taken_for_an_algorithm():
    opened = edit(small(), upload(LINKS + "D,SE,40\n", "links.csv"), ("use",))["live"]
    tab = PlanTab(walk(opened, ("configure", {"requests": 40})))
    remarks = tab("enter")["panels"]["plan_remarks"]
    marked = set(map(words, found(remarks, "span", "term")))
    assert "link D–SE" in words(remarks)
    assert ("MW-MC" in marked, "SE" in marked) == (True, False)


def test_a_plan_says_that_it_leaves_out_the_users_failures():
    start = walk(small(200), ("configure", {"load": 40}))
    failed = walk(start, ("facility", 1), ("fail", None))
    offers = [said(PlanTab(state)("make", {"target": "2"})) for state in (start, failed)]
    assert ["without the failures that you added" in offer for offer in offers] == [False, True]


def test_the_report_is_on_the_goal_in_the_form_and_a_budget_may_have_a_comma():
    tab = PlanTab(walk(small(120), ("configure", {"load": 60})))
    tab("make", {"budget": "20", "target": ""})
    report = tab("report", {"budget": "1,000", "target": ""})["download"]["text"]
    assert tab.plan["goal"]["budget"] == 1000
    assert re.search(r"at a cost of [\d,]+", said(tab()))[0] in " ".join(report.split())


def test_a_hidden_price_per_kilometre_does_not_stop_a_plan():
    opened = edit(small(), upload(LINKS, "links.csv"), ("use",))["live"]
    tab = PlanTab(walk(opened, ("configure", {"requests": 40})))
    assert not tab("make", {"km_price": "2"})["message"]


def test_the_exposure_now_counts_as_live_does_after_a_cut():
    tab = PlanTab(walk(small(), ("fail", 20)))
    already = run_of(tab.live).moment(tab.live["position"]).networks_down
    reply = tab("when", "now")
    more = int(words(rows(reply)[0]).split()[-4])
    tab("open", rows(reply)[0][1]["data-value"])
    in_live = words(after(tab.live, ("show",))["panels"]["headline"])
    assert min(already, more) > 0
    for text in (said(reply), in_live):
        assert re.search(rf"\b{more} more .*\b{more + already} in all", text)


def test_a_plan_for_another_run_is_put_away():
    tab = PlanTab(small())
    tab("make", {})
    tab.live = walk(tab.live, ("configure", {"algorithm": "SE"}))
    assert "Press Make a plan" in said(tab())


@pytest.mark.parametrize(
    ("action", "value", "cause"),
    [
        ("make", {"budget": "lots"}, "Budget: should be a number"),
        ("make", {"target": "100"}, "under 100%"),
        ("make", {"target": ""}, "Give a budget"),
        ("make", {"capacity_price": "-1"}, "Price of a unit of capacity: should be 0 or more"),
        ("apply", None, "no plan to apply"),
        ("open", "999999 1", "outside this run"),
        ("open", "5 9999", "names no facility"),
        ("among", "<b>", "Among: should be"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(action, value, cause):
    tab = PlanTab(small())
    tab("when", "now")
    before = tab.live, tab.plan
    assert cause in tab(action, value)["message"]
    assert (tab.live, tab.plan) == before


def test_a_run_over_the_limit_is_told_so(monkeypatch):
    monkeypatch.setattr(studies, "MAX_SURVEY", 100)
    assert "takes 100 requests times sites in a survey" in said(PlanTab(small())("enter"))


def test_the_report_says_which_numbers_were_drawn():
    opened = edit(small(), upload(LINKS, "links.csv"), ("use",))["live"]
    tab = PlanTab(walk(opened, ("configure", {"requests": 40})))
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
    tab = PlanTab(reply["state"])
    assert rows(tab("enter", reply["ranking"]))
    assert (tab.plan["when"], tab.plan["among"]) == ("now", among)
    supposed = after(stored | {"supposed": [2]}, ("show",))
    assert "Suppose we lose" in words(supposed["panels"]["headline"])
    assert not supposed["ranking"]


def test_a_supposed_failure_is_not_told_in_the_past_tense():
    state = walk(small(), ("configure", {"algorithm": "Unprotected"}))
    busiest = max(
        range(14), key=lambda site: len(list(run_of(state).moment(state["position"]).holders(site)))
    )
    panels = after(state | {"supposed": [busiest]}, ("show",))["panels"]
    assert "would go down" in words(panels["headline"])
    assert "went down" not in words(panels["headline"]) + words(panels["content"])


def test_a_link_and_a_frozen_tab_open_on_the_plan(frozen):
    stored = json.loads((frozen / "plan-v1.json").read_text("utf-8"))
    store.put_text(stored["design"])
    tab = PlanTab(stored["live"], stored["plan"])
    shown = said(tab())
    assert "Applied" in shown
    tab.live["run"]["scenario"] = tab.plan["applied"]["before"]
    tab.plan["applied"] = None
    code = send(files, tab.live, "share", {"plan": tab.plan})["link"]
    moment = send(files, None, "link", code)["moment"]
    assert moment["view"] == "plan"
    assert said(PlanTab(moment["live"], moment["plan"])()) == shown.replace(" · Applied", "")


@pytest.mark.parametrize("among", ["all", "pairs"])
def test_too_slow_is_ranked_and_is_what_live_then_shows(among):
    limited = own(lcsvne.generate("nobel-us", requests=20, delay_stretch=1.5))
    limited["run"]["algorithm"] = "FA"
    tab = PlanTab(walk(limited, ("seek", 20)), {"when": "now", "among": among})
    reply = tab("by", "slow")
    assert "too slow" in words(reply["panels"]["plan_headline"])
    slow = [int(words(row[2][5])) for row in rows(reply)]
    assert slow == sorted(slow, reverse=True)
    tab("open", rows(reply)[0][1]["data-value"])
    replay = run_of(walk(tab.live, ("keep",)))
    assert replay.moment(tab.live["position"] + len(tab.live["supposed"])).networks_slow == slow[0]
    assert slow[0] > 0

    tab.live = small()
    reply = tab()
    assert tab.plan["by"] == "down"
    assert "slow" not in (said(reply) + words(reply["panels"]["plan_table"]))


def test_an_applied_plan_keeps_the_limits():
    limited = lcsvne.generate("nobel-us", requests=12, bandwidth=(8, 12), delay_stretch=2)
    tab = PlanTab(own(limited))
    tab("make", {"target": "1"})
    assert not tab("apply")["message"]
    upgraded = run_of(tab.live).scenario
    assert upgraded.substrate.sizes.sum() > limited.substrate.sizes.sum()
    assert upgraded.requests.max_delay.tolist() == limited.requests.max_delay.tolist()
