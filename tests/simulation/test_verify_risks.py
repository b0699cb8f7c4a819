"""`verify` on logs with recoveries: right ones, and ones made wrong on purpose."""

import json

import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from tests.making import request, scenario

# a works on A and b on B, with their backups on D and C. The square has the diagonal A-C.
SITES = dict.fromkeys("ABCD", 10)
LINKS = {"AB": 10, "BC": 10, "CD": 10, "DA": 10, "AC": 5}
DUCT = [{"id": "duct", "links": [["A", "B"], ["A", "C"]]}]


def recovery(risk, path, moved=None):
    links = [{"source": "a", "target": "b", "path": list(path)}]
    return {"risk": risk, "moved": moved or {}, "links": links}


def line(name="r"):
    paths = {"working": list("AB"), "source_failed": list("DCB"), "target_failed": list("ADC")}
    return {
        "request": name,
        "accepted": True,
        "working": {"a": "A", "b": "B"},
        "backup": {"a": "D", "b": "C"},
        "links": [{"source": "a", "target": "b", **paths}],
        "version": 2,
        "protects": ["facility", "link", "site", "group"],
        "recovery": [
            recovery({"link": ["B", "A"]}, "ACB"),
            recovery({"site": "A"}, "DCB", {"a": "D"}),
            recovery({"site": "B"}, "ADC", {"b": "C"}),
            recovery({"group": "duct"}, "ADCB"),
        ],
    }


@pytest.fixture
def faults(tmp_path):
    def check(*lines, failures=(), **options):
        nodes = {"a": (1, "AD"), "b": (1, "BC")}
        requests = [request(own["request"], nodes, {"ab": 3}) for own in lines]
        case = scenario(SITES, LINKS, requests, failures, groups=DUCT)
        lcsvne.save(case, tmp_path / "case.json")
        (tmp_path / "log").write_text("\n".join(map(json.dumps, lines)))
        return lcsvne.verify(case, tmp_path / "log", **options).message.tolist()

    return check


@pytest.mark.parametrize(
    ("place", "wrong", "message"),
    [
        (0, None, "has no recovery for link A–B"),
        (2, None, "has no recovery for site B"),
        (3, None, "has no recovery for group duct"),
        (0, {"links": []}, "if link A–B fails: link a–b has no new path"),
        (0, recovery({"link": ["A", "B"]}, "AB"), "a new path over the failed link A–B"),
        (3, recovery({"group": "duct"}, "ACB"), "a new path over the failed link A–C"),
        (1, recovery({"site": "A"}, "DAB", {"a": "D"}), "a new path over the failed link A–B"),
        (1, recovery({"site": "A"}, "ACB"), "node a is on A, which is down then"),
        (1, recovery({"site": "A"}, "CB", {"a": "C"}), "moves a to C, which is not its backup"),
        (0, recovery({"link": ["A", "B"]}, "DCB", {"a": "D"}), "neither lost nor cut off"),
        (0, recovery({"link": ["A", "B"]}, "ADB"), "uses D–B, which is no link"),
        (0, recovery({"link": ["A", "B"]}, "AC"), "runs from A to C, not from A to B"),
        (0, {"risk": {"link": ["B", "D"]}}, 'no link joins "B" and "D"'),
        (1, {"risk": {"site": "Z"}}, '"Z" is not a site'),
        (3, {"risk": {"group": "flood"}}, '"flood" is not a group'),
        (3, {"risk": {"site": "A"}}, "has two recoveries for site A"),
    ],
)
def test_a_wrong_recovery_is_caught(faults, place, wrong, message):
    entry = line()
    assert faults(entry) == []
    entry["recovery"][place : place + 1] = [entry["recovery"][place] | wrong] if wrong else []
    [found] = faults(entry)
    assert message in found


def test_two_recoveries_that_fit_alone_overfill_the_pool(faults):
    assert faults(line("r"), line("s")) == ["if link A–B fails, link A–C carries 6 of 5"]
    assert faults(line("r"), line("s"), against="facility,site,group") == []


def test_a_path_over_a_link_that_is_down_on_arrival_is_caught(faults):
    [found] = faults(line(), failures=[{"link": ["A", "C"], "time": 0.5, "duration": 1}])
    assert "uses A–C, which is down when the request arrives" in found
    assert faults(line(), failures=[{"link": ["A", "C"], "time": 0.5, "duration": 0.5}]) == []


def test_a_line_is_held_to_what_it_claims_unless_more_is_asked(faults, tmp_path):
    plain = {key: value for key, value in line().items() if key not in ("protects", "recovery")}
    assert faults(plain) == []

    def command(*options):
        files = str(tmp_path / "case.json"), str(tmp_path / "log")
        result = CliRunner().invoke(app, ["verify", *files, *options])
        return result.exit_code, result.output

    assert command("--against", "facility,link")[0] == 1
    assert command("--against", "duct") == (
        2,
        'error: --against: "duct" is not one of facility, link, site or group\n',
    )
    faults(line())
    assert "4 facilities, 5 links, 4 sites and 1 group in turn" in command()[1]


def test_fa_risk_passes_with_groups_and_random_failures_of_every_kind():
    rates = {"mtbf": 20, "link_mtbf": 30, "site_mtbf": 40, "group_mtbf": 10}
    case = lcsvne.generate(load=100, requests=600, regions=5, **rates)
    kinds = {case.substrate.risks.split(failure.risk)[0] for failure in case.failures}
    assert len(kinds) == 4
    result = lcsvne.run(case, "FA-Risk")
    assert 0.1 < result.metrics["blocking_probability"] < 0.7
    assert lcsvne.verify(case, result).empty
    assert not lcsvne.verify(case, lcsvne.run(case, "FA-Link"), against="site").empty
