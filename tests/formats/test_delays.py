"""Delays, lengths and limits in users' files, and their way into scenarios and sweeps."""

import json
import shutil

import networkx as nx
import pandas as pd
import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.errors import collecting_notes
from lcsvne.experiments.sweep import plan_sweep
from lcsvne.formats.graphml_writer import graphml_text
from lcsvne.formats.scenario_writer import request_fields, scenario_text, substrate_fields
from lcsvne.workload.importing import equip, traced
from lcsvne.workload.parameters import Workload
from tests.formats.samples import bandwidths, gml, opened, read, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")

# A degree of the equator apart, which is 111 km.
ON_MAP = ["lon 0 lat 0", "lon 1 lat 0"]
SQUARE = "{},a,b,c\na,0,10,30\nb,10,0,20\nc,30,20,0\n"
FIBRES = "from,to,bw,latency,km\na,b,60,2 ms,\nb,c,70,,300\nc,d,80,0.5,90\nd,a,90,4,\na,c,50,3,\n"


def given(graph, key):
    return sorted(size for _, _, size in graph.edges(data=key) if size is not None)


@pytest.mark.parametrize(
    ("heading", "cell", "key", "size", "said"),
    [
        ("delay", "20 ms", "delay", 20, ""),
        ("Latency", "500us", "delay", 0.5, ""),
        ("latency (ms)", "0.02 s", "delay", 20, ""),
        ("latency (µs)", "250", "delay", 0.25, ""),
        ("Delay [s]", "0.003", "delay", 3, ""),
        ("propDelayNs", "7000", "delay", 0.007, ""),
        ("delays", "4", "delay", 4, "read in ms"),
        ("avg_rtt_ms", "9", "delay", 4.5, "halved"),
        ("One-way delay (ms)", "1,5", "delay", 1.5, ""),
        ("km", "1.250,5", "km", 1250.5, ""),
        ("miles", "100", "km", 160.9344, ""),
        ("Fibre length (m)", "2500", "km", 2.5, ""),
        ("length", "800 metres", "km", 0.8, ""),
        ("distance", "12", "km", 12, "read in km"),
    ],
)
def test_names_and_units(heading, cell, key, size, said):
    graph, notes = opened(f"from;to;bw;{heading}\na;b;5;{cell}\n")
    assert graph["a"]["b"] == {"bandwidth": 5, key: size}
    assert [said in line for line in notes.split("\n") if heading in line] == [True] * bool(said)


@pytest.mark.parametrize("heading", ["delay (slots)", "queue length", "jitter (ms)", "s", "weight"])
def test_other_numbers_are_left_alone(heading):
    graph, notes = opened(f"from,to,bw,{heading}\na,b,5,7\n")
    assert graph["a"]["b"] == {"bandwidth": 5}
    assert f'ignored the column "{heading}"' in notes


def _geojson():
    shape = {"type": "LineString", "coordinates": [[0, 0], [1, 0]]}
    line = {"type": "Feature", "geometry": shape, "properties": {"latency": "3 ms"}}
    return json.dumps({"type": "FeatureCollection", "features": [line]})


@pytest.mark.parametrize(
    "content",
    [
        gml(["", ""], ['0 1 latency "3 ms"']),
        "\n".join(nx.generate_graphml(nx.Graph([(0, 1, {"delay_us": 3000})]))),
        '{"nodes": [{"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1, "rtt": 6}]}',
        'graph { a -- b [label="3ms", len=2] }',
        _geojson(),
        "a b 10Mbps 3ms\nb a 10Mbps 3ms\n",
        workbook(links=[["from", "to", "Latency (ms)"], ["a", "b", 3]]),
        "NODES 2\nlabel x y\na 0 0\nb 1 1\nEDGES 1\nlabel src dest bw delay\ne 0 1 9 3000\n",
        "Topology: ( 2 Nodes, 1 Edges )\nNodes: (2)\n0 0 0\n1 9 9\nEdges: (1)\n0 0 1 900 3 10 U\n",
    ],
    ids=["GML", "GraphML", "JSON", "DOT", "GeoJSON", "edge list", "xlsx", "REPETITA", "BRITE"],
)
def test_each_format_gives_its_delay(content):
    graph, _ = opened(content)
    assert (given(graph, "delay"), given(graph, "km")) == ([3], [])


@pytest.mark.parametrize(
    ("sites", "length", "km", "said"),
    [
        (ON_MAP, 150, [150], "in km, which fits"),
        (ON_MAP, 150_000, [150], "in m, which fits"),
        (ON_MAP, 1.0, [], "does not fit the map"),
        (["", ""], 150, [], "may be a weight"),
    ],
)
def test_a_length_without_a_unit_must_fit_the_map(sites, length, km, said):
    text = gml(sites, [f"0 1 dist {length}"])
    graph, notes = opened(text)
    assert given(graph, "km") == km
    assert said in notes
    assert read(text).tables[0].columns["dist"] == ("km" if km else None)
    assert given(opened(text, columns={"km": "dist"})[0], "km") == (km or [length])


def test_the_user_has_the_last_word():
    text = "from,to,Laufzeit (us),delay\na,b,700,9\n"
    assert given(opened(text, columns={"delay": "3"})[0], "delay") == [0.7]
    assert given(opened(text, columns={"delay": ""})[0], "delay") == []


@pytest.mark.parametrize("bad", ["-4", "slow", "5 km", "2e9", "1,250"])
def test_a_bad_delay_is_named_and_left_out(bad):
    graph, notes = opened({"net.csv": f'from,to,delay\na,b,3\nb,c,"{bad}"\nc,a,n/a\n'})
    assert (graph.number_of_edges(), given(graph, "delay")) == (3, [3])
    (said,) = [line for line in notes.split("\n") if "left out" in line]
    assert said.startswith("net.csv, line 3: delay")
    assert f'"{bad}"' in said
    assert "2 links with no delay or length: limits on delay need one" in notes


def test_every_bad_delay_is_named_up_to_ten():
    rows = "".join(f"s{n},s{n + 1},slow\n" for n in range(12))
    _, notes = opened({"net.csv": f"from,to,delay\na,s0,3\n{rows}"})
    assert all(f"net.csv, line {line}: delay" in notes for line in range(3, 13))
    assert "left out 2 more bad values" in notes


def test_limits_are_refused_where_a_delay_would_come_from_our_own_layout(tmp_path):
    path, customers = tmp_path / "net.csv", tmp_path / "customers.csv"
    path.write_text("from,to,delay\na,b,3\nb,c,slow\nc,a,2\n")
    customers.write_text("Customer,Part,vCPU,Linked to,Bandwidth,Latency\nB,x,1,y,1,9\n,y,1,,,\n")
    for limits in {"delay_stretch": 2, "requests": 5}, {"customers": customers}:
        with pytest.raises(lcsvne.InputError, match=r"net.csv: a delay limit .* for b–c\."):
            lcsvne.generate(path, **limits)
    assert len(lcsvne.generate(path, requests=5).requests) == 5


def test_other_numbers_settle_the_thousands_and_an_end_is_never_a_delay():
    assert given(opened('from,to,ms,km\na,b,6.5,"1,250"\nb,c,2,300\n')[0], "km") == [300, 1250]
    graph, _ = opened("MS,BS,bw\na,b,5\nb,c,6\nc,a,7\n")
    assert (sorted(graph), given(graph, "delay")) == (["a", "b", "c"], [])


def test_zeros_throughout_are_none_and_of_parallel_links_the_longest_counts():
    assert given(opened("from,to,km\na,b,0\nb,c,0\n")[0], "km") == []
    graph, notes = opened("from,to,ms\na,b,3\na,b,8\na,b,5\nb,c,0\n")
    assert given(graph, "delay") == [0, 8]
    assert "1 link listed with several delays: the longest was kept" in notes


@pytest.mark.parametrize(
    ("files", "choices"),
    [
        (SQUARE.format("delay"), {}),
        ("Latency between our US sites\n" + SQUARE.format(""), {}),
        ({"latency.csv": SQUARE.format("")}, {}),
        (SQUARE.format(""), {"columns": {"delay": "entry"}}),
        ("RTT (ms),a,b,c\na,0.1,20,60\nb,19,0.2,40\nc,58,40,0.1\n", {}),
        (",a,b,c\na,0,10 ms,30 ms\nb,10 ms,0,0.02 s\nc,30 ms,0.02 s,0\n", {}),
        (workbook(Delays=[line.split(",") for line in SQUARE.format("").split()]), {}),
    ],
    ids=["corner", "title", "file name", "said", "pings", "units", "sheet"],
)
def test_a_matrix_of_delays_is_no_matrix_of_bandwidths(files, choices):
    graph, notes = opened(files, **choices)
    assert given(graph, "delay") == [10, 20, 30]
    assert "the bandwidth of 3 links was drawn" in notes


def test_a_matrix_may_be_one_of_bandwidths_after_all_or_fill_in_a_list():
    graph, _ = opened(SQUARE.format("delay"), columns={"bandwidth": "entry"})
    assert (bandwidths(graph), given(graph, "delay")) == ([10, 20, 30], [])
    files = {"links.csv": "from,to,bw\nb,a,5\nb,c,6\n", "m.csv": SQUARE.format("RTT (ms)")}
    graph, notes = opened(files)
    assert (bandwidths(graph), given(graph, "delay")) == ([5, 6], [5, 10])
    assert 'its entry in "m.csv"' in notes
    assert given(opened(files, columns={"delay": ""})[0], "delay") == []


def test_a_trace_gives_its_limits():
    links = ['0 1 bw 1 latency "9 ms"', "1 2 bw 1", "0 2 bw 1 latency -3"]
    found = {"v_net-0.gml": gml(["cpu 1"] * 3, links, "arrival_time 1 lifetime 2")}
    with collecting_notes() as notes:
        case = traced(read(found), equip(read(FIBRES), Workload()), Workload())
    fields = request_fields(case.substrate, case.requests[0])
    assert [link.get("max_delay") for link in fields["links"]] == [9, None, None]
    (said,) = [text for text in notes if "left out" in text]
    assert said.startswith("v_net-0.gml, line 7: limit should be")


def test_they_reach_scenarios_sweeps_and_graphml(tmp_path):
    (file := tmp_path / "net.csv").write_text(FIBRES)
    lcsvne.save(lcsvne.generate(file, requests=5), tmp_path / "saved.json")
    substrate = lcsvne.load(tmp_path / "saved.json").substrate
    links = substrate_fields(substrate)["links"]
    expected = [(2, None), (None, 300), (0.5, 90), (4, None), (3, None)]
    assert [(link.get("delay"), link.get("km")) for link in links] == expected
    assert plan_sweep(file, {}).substrate["links"] == links
    with collecting_notes() as notes:
        again = equip(read(graphml_text(substrate)), Workload())
    assert (substrate_fields(again)["links"], notes) == (links, [])


def test_the_frozen_scenario_saves_as_itself_and_its_limits_bind(frozen):
    case = lcsvne.load(frozen / "scenario-v3-delays.json")
    assert "".join(scenario_text(case)) == (frozen / "scenario-v3-delays.json").read_text("utf-8")
    assert case.substrate.given_km[1] == 300
    assert "delay" in set(lcsvne.run(case, "MW-MC").decisions.cause)


def test_the_frozen_sweep_resumes_with_the_same_rows(frozen, tmp_path):
    shutil.copytree(frozen / "sweep-v3-delays", tmp_path / "old")
    (tmp_path / "old/runs.jsonl").unlink()
    options = ["--resume", "--no-pdf", "--jobs", "1", "--out", str(tmp_path / "old")]
    assert CliRunner().invoke(app, ["sweep", *options]).exit_code == 0
    folders = frozen / "sweep-v3-delays", tmp_path / "old"
    old, new = (pd.read_csv(folder / "results.csv") for folder in folders)
    kept = ["algorithm", "blocking_probability", "blocked_by_delay"]
    pd.testing.assert_frame_equal(old[kept], new[kept])
    assert old.blocked_by_delay.all()
