"""Customers, availabilities and new links in the scenario file."""

import json
import math

import pytest
from hypothesis import given, settings

import lcsvne
from dashboard.state.design import Design
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.formats.scenario_writer import scenario_text
from tests import making


def text(scenario):
    return "".join(scenario_text(scenario))


@settings(max_examples=30)
@given(making.with_customers())
def test_they_survive_a_file_a_design_and_networkx(scenario):
    written = text(scenario)
    assert json.loads(written)["version"] == 3
    assert text(scenario_from(json.loads(written))) == written
    design = Design.model_validate_json(Design.of(scenario, "Ours").stored())
    assert design.version == 3
    assert text(design.scenario()) == written
    assert text(lcsvne.build(*lcsvne.to_networkx(scenario))) == written


def test_the_frozen_sample_opens_whole(frozen):
    path = frozen / "scenario-v3-customers.json"
    scenario = lcsvne.load(path)
    assert text(scenario) == path.read_text(encoding="utf-8")
    assert text(lcsvne.build(*lcsvne.to_networkx(scenario))) == text(scenario)
    substrate, [bank, *_] = lcsvne.to_networkx(scenario)
    assert substrate.nodes["Vienna"]["availability"] == 0.99995
    assert len(substrate.graph["new_links"]) == 4
    assert (bank.graph["label"], bank.graph["lifetime"]) == ("Larchwood Bank", math.inf)
    assert bank.nodes["core"]["backup"] == "Wiener Neustadt"


def test_a_run_of_customers_has_no_infinite_figure(frozen):
    metrics = lcsvne.run(lcsvne.load(frozen / "scenario-v3-customers.json")).metrics
    json.dumps(metrics, allow_nan=False)
    assert metrics["time_average_revenue"] is None


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("requests", 0, "nodes", 0, "working"), "Paris", r'nodes\[0\].working: "Paris" is not a'),
        (("requests", 0, "min_availability"), 99.9, r"requests\[0\].min_availability"),
        (("substrate", "links", 1, "availability"), -1, r"links\[1\].availability"),
        (("substrate", "new_links", 0, "target"), "Salzburg", r"new_links\[0\]: joins"),
    ],
)
def test_a_bad_field_is_named(frozen, path, value, message):
    data = place = json.loads((frozen / "scenario-v3-customers.json").read_text(encoding="utf-8"))
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(lcsvne.InputError, match=message):
        scenario_from(data)


def test_an_earlier_version_leaves_them_unknown_and_says_so():
    data = making.scenario_data({"A": 1, "B": 1}, {}, [making.request("r1", {"a": (1, "AB")})])
    data["requests"][0]["nodes"][0]["working"] = "B"
    with pytest.warns(lcsvne.InputNote) as notes:
        scenario = scenario_from(data)
    assert 'working is read only with "version": 3' in [str(each.message) for each in notes]
    assert not scenario.requests[0].is_placed
