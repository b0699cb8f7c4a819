import json
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.experiments.sweep import Job, plan_sweep, run_job
from lcsvne.workload.importing import equip, traced
from lcsvne.workload.parameters import Workload
from tests.formats.samples import GT_ITM, TRIANGLES, gml, read, zipped

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")

REQUEST = "2 1 1 {} 0 0 4\n0 0 1.5\n4 3 2\n0 1 2.25 5\n"
VINEYARD = {
    "sub.txt": TRIANGLES["ViNEYard"],
    "r/req10.txt": REQUEST.format(7),
    "r/req2.txt": REQUEST.format(7),
    "r/req11.txt": REQUEST.format(3),
    "r/.DS_Store": b"\0\1",
    "__MACOSX/r/._req2.txt": b"\0\5",
    "README": "source,target",
    "todo.txt": "Try a longer run",
}
VIRNE = {
    "p_net.gml": gml(["cpu 9"] * 9, [f"{n} {n + 1} bw 9" for n in range(8)]),
    "v_nets/v_net-0.gml": gml(["cpu 1", "cpu 2"], ["0 1 bw 3"], "arrival_time 1.5 lifetime 4"),
    "events.yaml": "- id: 0",
}


def command(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in VINEYARD.items():
        Path("trace", name).parent.mkdir(parents=True, exist_ok=True)
        Path("trace", name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(
    "given",
    [{"trace": "trace"}, {"trace": "t.zip"}, {"topology": "trace/sub.txt", "trace": "trace/r"}],
)
def test_a_vineyard_trace_keeps_its_order_amounts_and_locations(given):
    Path("t.zip").write_bytes(zipped(VINEYARD))
    _, requests = lcsvne.to_networkx(lcsvne.generate(**given))
    assert [own.graph["id"] for own in requests] == ["req11", "req2", "req10"]
    assert requests[0].graph == {"id": "req11", "arrival": 3, "lifetime": 0}
    assert dict(requests[0].nodes) == {
        "0": {"demand": 1.5, "candidates": ["0", "1", "2"]},
        "1": {"demand": 2, "candidates": ["1", "2"]},
    }
    assert requests[0].edges["0", "1"]["bandwidth"] == 2.25


def test_without_locations_candidates_are_drawn_or_anywhere():
    found = read(VIRNE)
    assert (found.format, found.requests, found.lacks_locations) == ("Virne trace", 1, True)
    substrate = equip(found, Workload())
    assert 3 <= len(traced(found, substrate, Workload()).requests[0].candidates(1)) < 9
    assert len(traced(found, substrate, Workload(), "anywhere").requests[0].candidates(1)) == 9


def test_locations_on_a_plane_are_not_used_on_the_globe():
    with pytest.warns(lcsvne.InputNote, match="ignored the trace's locations"):
        scenario = lcsvne.generate("geant", trace="trace/r")
    assert lcsvne.run(scenario).metrics["accepted"] == 3


def test_inspect_gives_counts_and_notes():
    facts = json.loads(command("inspect trace --json").stdout)
    assert facts == lcsvne.inspect("trace")
    assert [facts[key] for key in ("nodes", "links", "components", "requests")] == [3, 3, 1, 3]
    assert sum("split" in own for own in facts["notes"]) == 1
    told = command("inspect trace")
    assert "ViNEYard trace" in told.stdout
    assert "note: ignored trace/todo.txt" in told.stderr


def test_a_site_table_and_speeds_on_the_command_line():
    Path("l.csv").write_text("from,to,bw\na,b,1G\nb,c,3G\n")
    Path("s.csv").write_text("site,cpu\na,800\nb,800\nc,800\n")
    made = command("generate --topology l.csv --site-table s.csv --speeds scale --out s.json")
    assert "node_demand runs from 10 to 100" in made.stderr
    graph, _ = lcsvne.to_networkx(lcsvne.load("s.json"))
    assert (graph.nodes["a"]["capacity"], graph.edges["a", "b"]["bandwidth"]) == (800, 37.5)


def test_bandwidths_below_1_get_demands_below_1():
    Path("thin.gml").write_text(gml([""] * 8, [f"{n} {(n + 1) % 8} bw 0.07" for n in range(8)]))
    scenario = lcsvne.generate("thin.gml", requests=400)
    assert set(scenario.requests.bandwidth.tolist()) == set(range(1000, 10_001, 1000))
    assert 0 < lcsvne.run(scenario).metrics["blocking_probability"] < 0.5


def test_wider_ranges_leave_the_suggested_workload_alone():
    Path("net.alt").write_text(GT_ITM)
    scenario = lcsvne.generate("net.alt", capacity="900-999", bandwidth="900-999", requests=200)
    assert lcsvne.run(scenario).metrics["blocking_probability"] == 0


def test_each_seed_of_a_sweep_draws_its_own_capacities():
    Path("net.alt").write_text(GT_ITM)
    sweep = plan_sweep("net.alt", {"requests": 200}, loads="30", seeds=2, warm_up=0)
    alone = lcsvne.run(lcsvne.generate("net.alt", requests=200, load=30, seed=2)).metrics
    assert run_job(sweep, Job("MW-MC", 30, 2))["revenue"] == alone["revenue"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--topology trace/r", "seems to be 3 requests of a ViNEYard trace, not a substrate"),
        ("--trace trace/r", "holds requests and no substrate"),
        ("--trace trace/sub.txt", "seems to be a substrate"),
        ("--trace trace --locations near", "locations: should be draw or anywhere"),
        ("--trace nowhere", "nowhere: cannot be read"),
        (
            "--topology trace/sub.txt --site-table trace/todo.txt",
            "todo.txt: seems to be plain text",
        ),
    ],
)
def test_a_file_in_the_wrong_role_is_refused(options, message):
    result = command(f"generate {options} --out s.json")
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"r/req3.txt": ""}, "r/req3.txt: is empty"),
        ({"other/req3.txt": REQUEST.format(1)}, "several traces"),
        ({"sub2.txt": TRIANGLES["ViNEYard"]}, "several networks"),
    ],
)
def test_no_part_of_a_trace_is_passed_over(more, message):
    with pytest.raises(lcsvne.InputError, match=message):
        read(VINEYARD | more)
