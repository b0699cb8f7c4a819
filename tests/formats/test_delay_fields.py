import json

import pytest

import lcsvne
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.model.delays import link_delays
from tests.algorithms.test_limits import ring

pytestmark = pytest.mark.filterwarnings("error::lcsvne.InputNote")


def test_a_delay_comes_before_a_length_and_that_before_the_map():
    data = ring(2)
    for site, lon in zip(data["substrate"]["nodes"], (0, 1, 2, 3), strict=True):
        site.update(lon=lon, lat=0)
    ab, bc, cd, _ = data["substrate"]["links"]
    ab["km"] = bc["km"] = 300
    del bc["delay"], cd["delay"]
    delays = link_delays(scenario_from(data).substrate) / 1e6
    assert delays.tolist() == pytest.approx([1, 1.5, 111.195 / 200, 1], abs=1e-5)


def test_a_file_and_graphs_keep_delays_and_limits(tmp_path):
    data = ring(2.25)
    data["substrate"]["links"][0]["km"] = 12.5
    lcsvne.save(scenario_from(data), tmp_path / "one.json")
    loaded = lcsvne.load(tmp_path / "one.json")
    lcsvne.save(lcsvne.build(*lcsvne.to_networkx(loaded)), tmp_path / "two.json")
    for name in ("one.json", "two.json"):
        assert json.loads((tmp_path / name).read_text()) == data | {"seed": 0}


@pytest.mark.parametrize("version", [1, 2])
def test_in_an_earlier_version_they_are_unknown_fields(version, tmp_path):
    (tmp_path / "old.json").write_text(json.dumps(ring(0.1) | {"version": version}))
    with pytest.warns(lcsvne.InputNote) as notes:
        scenario = lcsvne.load(tmp_path / "old.json")
    assert any('read only with "version": 3' in str(each.message) for each in notes)
    assert lcsvne.run(scenario).metrics["blocked_by"] == {
        "candidates": 0,
        "matching": 0,
        "bandwidth": 0,
    }
    lcsvne.save(scenario, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text())["version"] == 1


@pytest.mark.parametrize("bad", [-1, "20 ms", 1e7, True, [1]])
@pytest.mark.parametrize("field", ["delay", "km", "max_delay"])
def test_a_bad_value_is_named(field, bad, tmp_path):
    data = ring(2)
    graph = data["requests"][0] if field == "max_delay" else data["substrate"]
    graph["links"][0][field] = bad
    (tmp_path / "bad.json").write_text(json.dumps(data))
    with pytest.raises(lcsvne.InputError, match=rf"bad.json: .*links\[0\]\.{field}: "):
        lcsvne.load(tmp_path / "bad.json")


def test_a_limit_needs_the_delay_of_every_link():
    data = ring(2)
    del data["substrate"]["links"][2]["delay"]
    with pytest.raises(lcsvne.InputError, match="C–D has no delay, no km and no positions"):
        scenario_from(data)
    for number, site in enumerate(data["substrate"]["nodes"]):
        site.update(x=100 * number, y=0)
    with pytest.warns(lcsvne.InputNote, match="a unit of x and y is taken as a km"):
        assert link_delays(scenario_from(data).substrate)[2] == 500_000
