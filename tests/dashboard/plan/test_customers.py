"""Plan for a scenario of customers, without a browser."""

import pytest

import lcsvne
from dashboard.live import view as live
from tests.dashboard.asking import (
    PlanTab,
    drawn,
    faces,
    found,
    own,
    run_of,
    send,
    small,
    walk,
    words,
)

pytestmark = [
    pytest.mark.usefixtures("plans_in_place"),
    pytest.mark.filterwarnings("ignore::lcsvne.InputNote"),
]


@pytest.fixture
def carrier(frozen):
    return lcsvne.load(frozen / "scenario-v3-customers.json")


@pytest.fixture
def tab(carrier):
    return PlanTab(walk(own(carrier), ("seek", 12)))


def rows(reply, action):
    buttons = found(reply["panels"]["plan_table"], "button", "row")
    return [row for row in buttons if row[1]["data-action"] == action]


def headline(reply):
    return words(reply["panels"]["plan_headline"])


def test_it_opens_on_the_customers_with_the_figures_of_the_api(tab, carrier):
    reply = tab()
    assert words(reply["panels"]["plan_tabs"]) == "Customers Exposure What to buy"
    assert "Of 12 customers, 3 are blocked and 1 misses its target." in headline(reply)
    assert "target" in reply["hidden"]
    frame = lcsvne.assess(carrier).set_index("name")
    for row in rows(reply, "customer"):
        [name] = (name for name in frame.index if words(row).startswith(name))
        assert frame["verdict"][name] in words(row)
        if frame["accepted"][name]:
            assert f" {frame['minutes_down'][name]:.0f} " in words(row)
    assert "Assumed" in words(reply["panels"]["plan_table"])
    assert "Customers" not in words(PlanTab(small())("when", "now")["panels"]["plan_tabs"])


def test_a_customers_costliest_failure_opens_in_live_and_takes_it_down(tab):
    [cause, *_] = rows(tab("customer", 1), "open")
    assert tab("open", cause[1]["data-value"])["onward"]
    assert (tab.live["request"], len(tab.live["supposed"])) == (1, 1)
    said = words(send(live, tab.live, "show")["panels"]["content"])
    assert "Three Valleys Clinics would go down" in said


def test_the_answer_follows_a_site_in_maintenance(tab):
    before = {words(row) for row in rows(tab(), "customer")}
    tab.live = walk(tab.live, ("fail", 0))
    reply = tab()
    assert "Without the data centre in Vienna, of 12 customers" in headline(reply)
    [bank] = (words(row) for row in rows(reply, "customer") if "Larchwood" in words(row))
    assert "missed" in bank
    assert bank not in before


def test_a_customer_is_drawn_as_it_runs_in_maintenance(tab):
    before = tab("customer", 0)
    assert not faces(before, "active")
    home = min(faces(before, "working"))
    tab.live = walk(tab.live, ("fail", home))
    assert list(faces(tab(), "active").values()) == [faces(before, "working")[home]]


def test_a_whole_site_has_no_expected_loss(tab):
    tab("question", "exposure")
    ranking = [words(row) for row in rows(tab(), "open")]
    assert {row.split()[-1] for row in ranking if "whole site" in row} == {"–"}


def test_exposure_ranks_by_expected_loss(tab, carrier):
    tab("question", "exposure")
    ranking = [words(row).split() for row in rows(tab("by", "loss"), "open")]
    minutes = [float(row[-1].replace(",", "")) for row in ranking[:10]]
    assert minutes == sorted(minutes, reverse=True)
    of_link = sum(
        cause["minutes"]
        for causes in lcsvne.assess(carrier)["causes"]
        for cause in causes
        if cause["risks"] == [{"link": ["St. Pölten", "Linz"]}]
    )
    assert (ranking[0][1:3], minutes[0]) == (["St.", "Pölten–Linz"], round(of_link))


def test_a_new_link_is_drawn_applied_and_undone(tab):
    start = tab.live
    offer = tab("make", {"currency": "€"})
    assert "Lay the link Salzburg–Villach" in headline(offer)
    assert len(drawn(offer, "laid")) == 1
    offered = tab.plan
    tab("apply")
    before, after = run_of(start).scenario.substrate, run_of(tab.live).scenario.substrate
    assert len(after.ends) == len(before.ends) + 1
    assert len(after.new_links) == len(before.new_links) - 1
    then = headline(tab("question", "customers")).partition("? ")[2]
    assert then.startswith("All 12 customers are admitted")
    assert headline(offer).endswith(then.lower())
    assert headline(PlanTab(walk(tab.live, ("restore", {"live": start})), offered)()) == headline(
        offer
    )
