"""Events at one time keep their order through saving, opening and editing."""

import json

import lcsvne
from dashboard.state import store
from lcsvne.formats.scenario_writer import scenario_text
from tests.dashboard.asking import edit, run_of, saved, set_, upload, walk


def submitted(state, *sites):
    """Live's state after a request of one node, which needs one of two `sites` as its backup."""
    allowed = (("allow", {"other": site}) for site in sites)
    return edit(state, ("add_node",), *allowed, ("submit",))["live"]


def accepted(log):
    return {line["request"]: line["accepted"] for line in map(json.loads, log.splitlines())}


def two_sites():
    steps = ("start_blank",), ("add_site", {"x": 99}), ("add_link", {"other": 1})
    return edit(None, *steps)["live"]


def test_a_request_that_a_failure_blocked_is_blocked_in_the_saved_scenario():
    start = walk(None, ("configure", {"requests": 200}))
    warsaw, amsterdam = map(run_of(start).scenario.substrate.labels.index, ["Warsaw", "Amsterdam"])
    state = submitted(walk(start, ("fail", warsaw)), warsaw, amsterdam)
    reopened = edit(None, upload(saved(state, "scenario")), ("use",))["live"]
    assert not accepted(saved(state, "log"))["own1"]
    assert saved(reopened, "log") == saved(state, "log")


def test_removing_a_request_leaves_a_failure_before_the_next():
    state = submitted(walk(submitted(two_sites(), 0, 1), ("fail", 1)), 0, 1)
    reopened = edit(None, upload(saved(state, "scenario")), ("use",))["live"]
    for each in (state, reopened):
        assert accepted(saved(each, "log")) == {"r1": True, "r2": False}
        assert accepted(saved(edit(each, ("withdraw", 0))["live"], "log")) == {"r2": False}


def test_the_frozen_scenario_and_design_keep_a_failure_and_its_repair_between_arrivals(frozen):
    text = (frozen / "scenario-v3.json").read_text("utf-8")
    assert "".join(scenario_text(lcsvne.load(frozen / "scenario-v3.json"))) == text
    design = {"run": {"scenario": store.put_text((frozen / "design-v3.json").read_text("utf-8"))}}
    for state in (design, edit(None, upload(text), ("use",))["live"]):
        assert saved(state, "scenario") == text
        assert accepted(saved(state, "log")) == {"r1": True, "r2": False, "r3": True}


def test_a_renamed_site_has_its_new_name_in_the_log_and_keeps_its_failure():
    state = submitted(walk(submitted(two_sites(), 0, 1), ("fail", 1)), 0, 1)
    renamed = edit(state, set_("label", "Oslo", 1))["live"]
    assert '"B"' in saved(state, "log")
    assert saved(renamed, "log") == saved(state, "log").replace('"B"', '"Oslo"')
