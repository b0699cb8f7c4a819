"""Customers, availabilities and links that could be laid, in the Scenario view."""

import json

import pytest

from tests.dashboard.asking import edit, found, run_of, saved, set_, small, walk, words
from tests.dashboard.customers import NAMES, all_arrived

TAB = "tab", "request"


@pytest.fixture(scope="module")
def state():
    return all_arrived()


def file_of(reply):
    assert not reply["message"]
    return json.loads(saved(reply["live"], "scenario"))


def names(reply):
    return [request.name for request in run_of(reply["live"]).scenario.requests]


def fields(reply, what):
    inputs = (each[1] for each in found(reply["panels"]["editor_form"], "input"))
    return [(i["defaultValue"], i.get("placeholder")) for i in inputs if i.get("data-set") == what]


def test_the_tab_lists_the_customers_with_their_fates(state):
    panels = edit(state, TAB)["panels"]
    assert "Customers (4)" in words(panels["editor_tabs"])
    assert [words(row) for row in found(panels["editor_form"], "tr")[1:]] == [
        "St. Anna: Clinics accepted partly fixed Fix ×",
        "<b>x</b> accepted free Fix ×",
        "=1+1 blocked free ×",
        "Misplaced Ltd blocked partly fixed Release ×",
    ]


def test_a_customer_is_saved_back_in_its_place_as_one_change(state):
    changes = set_("name", "Oak"), set_("target", "99,995 %"), set_("need", "4")
    drafted = edit(state, TAB, ("open_request", 2), *changes)
    assert drafted["live"] == state
    assert fields(drafted, "target") == [("99.995", "none")]
    reply = edit(state, ("submit",), editor=drafted["state"])
    wanted = file_of(edit(state, TAB))
    wanted["requests"][2] |= {"label": "Oak", "min_availability": 0.99995}
    wanted["requests"][2]["links"][0]["bandwidth"] = 4
    assert file_of(reply) == wanted
    assert (reply["change"], reply["live"]["request"]) == ("change Oak", 2)
    assert "Oak accepted 99.995" in words(reply["panels"]["editor_form"])


def test_a_customer_that_gets_a_fixed_part_goes_before_those_without(state):
    reply = edit(state, TAB, ("open_request", 2), set_("working", "3", 1), ("submit",))
    assert names(reply) == [NAMES[n] for n in (0, 2, 3, 1)]
    assert file_of(reply)["requests"][1]["nodes"][1]["working"] == "D"
    assert (reply["live"]["position"], reply["live"]["request"]) == (4, 1)
    assert names(edit(reply["live"], ("release", 0))) == [NAMES[n] for n in (2, 3, 0, 1)]


@pytest.mark.parametrize("algorithm", ["MW-MC", "Unprotected", "Greedy"])
def test_one_click_fixes_a_customer_where_it_runs(state, algorithm):
    start = walk(state, ("configure", {"algorithm": algorithm}))
    was = run_of(start).decision(1).embedding
    reply = edit(start, ("fix", 1))
    assert reply["change"] == "fix <b>x</b>"
    contract = run_of(reply["live"]).scenario.requests[1].contract
    assert contract.working == tuple(was.working)
    assert contract.backup == (tuple(was.backup) or (-1, -1))


def test_a_first_customer_is_drawn_like_a_request_and_is_there_from_the_start():
    start = small()
    drawn = ("add_node",), *(("allow", {"other": site}) for site in (3, 4))
    reply = edit(start, TAB, *drawn, set_("stays", "true"), set_("name", "Oak"), ("submit",))
    first = run_of(reply["live"]).scenario.requests[0]
    assert (first.name, first.stays, first.arrival) == ("Oak", True, 0)
    assert reply["live"]["position"] == start["position"] + 1
    passing = edit(reply["live"], ("open_request", 0), set_("stays", "false"), ("submit",))
    assert file_of(passing)["requests"][0]["lifetime"] == 10


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        ([("fix", 2)], "=1+1 is blocked"),
        ([("open_request", 1), set_("name", "=1+1"), ("submit",)], "is taken"),
        ([("open_request", 1), set_("target", "0.999")], "a percentage such as 99.95"),
        ([set_("link_availability", "101")], "a percentage such as 99.95"),
        ([("add_new_link", {"index": 0, "other": 1, "text": "5"})], "linked already"),
        ([("add_new_link", {"index": 2, "other": 0, "text": "5"})], "in the list already"),
        ([("add_new_link", {"index": 1, "other": 3})], "ost: should be a number"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(state, actions, message):
    reply = edit(state, *actions)
    assert message in reply["message"]
    assert reply["live"] == state


def test_a_renamed_site_keeps_what_is_fixed_there_and_its_new_links(state):
    renamed = edit(state, TAB, ("open_request", 0), set_("label", "Linz", 0))
    for reply in renamed, edit(renamed["live"], ("submit",), editor=renamed["state"]):
        data = file_of(reply)
        assert data["requests"][0]["nodes"][0]["working"] == "Linz"
        assert data["substrate"]["new_links"][0]["source"] == "Linz"


def test_a_removed_site_says_what_went_with_it(state):
    reply = edit(state, ("remove_site", 0))
    assert words(reply["panels"]["editor_headline"]).startswith(
        "With A went the fixed places of St. Anna: Clinics, and 1 link that could be laid."
    )
    data = file_of(reply)
    assert "new_links" not in data["substrate"]
    assert data["requests"][0]["nodes"][0] == {
        "id": "render", "demand": 5, "candidates": ["B"], "backup": "B",
    }  # fmt: skip


@pytest.mark.parametrize("kind", ["site", "link", "group"])
def test_an_availability_is_assumed_in_grey_until_it_is_typed(state, kind):
    what = f"{kind}_availability"
    start = edit(state, ("add_group",), ("member", 0), ("tab", f"{kind}s"))
    assert fields(start, what)[0] == ("", "99.973" if kind == "link" else "99.98")
    given = edit(start["live"], set_(what, "99.9"), editor=start["state"])
    assert fields(given, what)[0][0] == "99.9"
    assert json.dumps(file_of(given)).count('"availability": 0.999}') == 1
    assert file_of(edit(given["live"], set_(what, ""))) == file_of(start)


def test_a_link_that_could_be_laid_is_added_priced_and_removed(state):
    adding = "add_new_link", {"index": 1, "other": 3, "text": "1,500"}
    reply = edit(state, ("tab", "links"), adding, set_("new_km", "12", 1), set_("new_cost", "7"))
    assert fields(reply, "new_cost") == [("7", None), ("1,500", None)]
    assert file_of(edit(reply["live"], ("remove_new_link", 0)))["substrate"]["new_links"] == [
        {"source": "B", "target": "D", "cost": 1500, "km": 12}
    ]
