"""Version 2 of the scenario, the log and the sweep: groups, and failures of every kind."""

import json
import shutil
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.formats.scenario_writer import scenario_text
from tests.making import risky, scenario_data

SWEEP = "--topology nobel-us --algorithms MW-MC,FA-Risk --loads 10 --seeds 1 --requests 80 --jobs 1"
SWEEP += " --regions 2 --link-mtbf 5 --site-mtbf 20 --group-mtbf 5"


def test_the_frozen_scenario_saves_as_itself_and_gives_the_frozen_log(frozen, tmp_path):
    case = lcsvne.load(frozen / "scenario-v2.json")
    assert "".join(scenario_text(case)) == (frozen / "scenario-v2.json").read_text("utf-8")
    assert lcsvne.verify(case, frozen / "decisions-v2.jsonl").empty
    lcsvne.run(case, "FA-Risk").save_log(tmp_path / "log")
    assert (tmp_path / "log").read_text() == (frozen / "decisions-v2.jsonl").read_text()


def test_the_frozen_sweep_resumes_and_a_new_one_gives_the_same_rows(frozen, tmp_path):
    shutil.copytree(frozen / "sweep-v2", tmp_path / "old")
    for name in ("old", "new"):
        options = [*SWEEP.split(), "--no-pdf", "--out", str(tmp_path / name)]
        result = CliRunner().invoke(app, ["sweep", *options])
        assert ("2 of 2 runs are in" in result.output) == (name == "old")
    old, new = (pd.read_csv(tmp_path / name / "results.csv") for name in ("old", "new"))
    measured = old.dropna(axis=1, how="all")  # its runs lack the measures that came later
    assert "availability" in measured
    pd.testing.assert_frame_equal(measured, new[measured.columns])
    assert new.availability[0] < new.availability[1]


@settings(max_examples=50)
@given(risky())
def test_a_file_comes_back_the_same_and_is_version_1_wherever_that_holds_it(case):
    text = "".join(scenario_text(case))
    data = json.loads(text)
    assert "".join(scenario_text(scenario_from(data))) == text
    is_plain = "groups" not in data and all("facility" in own for own in data["failures"])
    assert data["version"] == (1 if is_plain else 2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"failures": [{"link": ["A", "C"], "time": 1}]},
            'failures[0].link: no link joins "A" and "C"',
        ),
        ({"failures": [{"link": ["A", "Z"], "time": 1}]}, 'failures[0].link: "Z" is not a site'),
        ({"failures": [{"link": "AB", "time": 1}]}, "should be the two ends of a link"),
        ({"failures": [{"site": "Z", "time": 1}]}, 'failures[0].site: "Z" is not a site'),
        ({"failures": [{"group": "duct", "time": 1}]}, 'failures[0].group: "duct" is not a group'),
        ({"failures": [{"time": 1}]}, "should name one facility, link, site or group"),
        ({"failures": [{"site": "A", "facility": "A", "time": 1}]}, "not both facility and site"),
        ({"groups": [{"id": "g", "links": [["C", "A"]]}]}, 'groups[0].links: no link joins "C"'),
        ({"groups": [{"id": "g", "sites": ["Z"]}]}, 'groups[0].sites: "Z" is not a site'),
        ({"groups": [{"id": "g"}, {"id": "g"}]}, 'groups[1].id: "g" is used twice'),
        ({"version": 1, "failures": [{"site": "A", "time": 1}]}, 'needs "version": 2'),
    ],
)
def test_an_unknown_link_site_or_group_is_named(changes, message):
    data = scenario_data(dict.fromkeys("ABC", 1), {"AB": 1, "BC": 1}, [], groups=[]) | changes
    with pytest.raises(lcsvne.InputError) as error:
        scenario_from(data)
    assert message in str(error.value)


def test_groups_go_to_networkx_and_back_and_stay_on_a_substrate_that_gets_new_requests(tmp_path):
    ring = nx.cycle_graph(5)
    nx.set_node_attributes(ring, 50, "capacity")
    nx.set_edge_attributes(ring, 50, "bandwidth")
    duct = {"id": "duct", "links": [(0, 1), (2, 1)], "sites": [4]}
    case = lcsvne.build(ring, [], [{"link": (1, 0), "time": 1}], groups=[duct])
    lcsvne.save(case, tmp_path / "case.json")
    graph, _ = lcsvne.to_networkx(case)
    others = (
        lcsvne.build(graph, []),
        *(lcsvne.generate(own, requests=3) for own in (graph, tmp_path / "case.json")),
    )
    assert {other.substrate.groups for other in others} == {case.substrate.groups}


def test_failures_of_a_new_kind_leave_the_requests_and_the_other_failures_as_they_were():
    plain, more = (
        lcsvne.generate(requests=300, mtbf=5, **own) for own in ({}, {"link_mtbf": 5, "regions": 3})
    )
    assert [own for own in more.failures if own.risk < 50] == list(plain.failures)
    assert more.requests.arrival.tolist() == plain.requests.arrival.tolist()
    expected = 147 * more.requests.arrival[-1] / 5.1
    assert len(more.failures) - len(plain.failures) == pytest.approx(expected, rel=0.25)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_a_pool_that_memory_cannot_hold_is_refused_and_no_other_algorithm_needs_one():
    program = """
import resource, networkx as nx, lcsvne
graph = nx.circulant_graph(5000, range(1, 21))
nx.set_node_attributes(graph, 9, "capacity")
nx.set_edge_attributes(graph, 9, "bandwidth")
case = lcsvne.build(graph, [])
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
print(lcsvne.run(case, "MW-MC"))
try:
    lcsvne.run(case, "FA")
except lcsvne.InputError as error:
    print(error)
"""
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert "MW-MC accepted 0 of 0" in output
    assert "5,000 risks by 105,000 facilities and links takes 4.2 GB" in output
