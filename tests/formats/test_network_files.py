import json
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcsvne import InputError
from lcsvne.formats.graphml_writer import graphml_text
from lcsvne.formats.reading.layout import completed
from lcsvne.formats.scenario_reader import substrate_from
from lcsvne.formats.scenario_writer import substrate_fields
from lcsvne.workload.importing import equip
from lcsvne.workload.parameters import Workload
from tests.formats.samples import GT_ITM, TRIANGLES, bandwidths, gml, opened, read, zipped

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")


@pytest.mark.parametrize("name", TRIANGLES)
def test_every_format_however_it_was_saved(name):
    text = TRIANGLES[name]
    clean, _ = opened(text)
    assert (read(text).format, len(clean), bandwidths(clean)) == (name, 3, [10, 20, 30.5])
    for encoding, ending in [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("cp1252", "\n\n")]:
        assert nx.utils.graphs_equal(opened(text.replace("\n", ending).encode(encoding))[0], clean)
    assert nx.utils.graphs_equal(opened(zipped({"in/net": text, "README": "Hi"}))[0], clean)


def test_a_length_is_no_bandwidth():
    graph, notes = opened(GT_ITM)
    assert (graph.nodes["2"]["label"], graph.nodes["2"]["y"]) == ("S:0.1/0.0", 8)
    assert min(bandwidths(graph)) >= 50
    assert "the bandwidth of 2 links was drawn from 50 to 100" in notes


def test_labels_are_for_display_and_junctions_are_bare_switches():
    nodes = ['label "A &amp; B"', 'label "A & B"', "", 'label "None" hyperedge 1']
    graph, notes = opened(gml(nodes, ["0 3", "1 3", "2 3"]))
    assert [own for _, own in graph.nodes(data="label")] == ["A & B", "A & B", None, "Junction"]
    assert [own > 0 for _, own in graph.nodes(data="capacity")] == [True, True, True, False]
    assert "2 sites share a label" in notes
    assert "1 junction" in notes


@pytest.mark.parametrize(
    ("header", "size", "told"),
    [("", 12, "2 parallel links merged"), ("directed 1", 7, "1 link listed both ways")],
)
def test_parallel_links_add_up_but_directions_do_not(header, size, told):
    graph, notes = opened(gml([""] * 3, ["0 1 bw 3", "0 1 bw 4", "1 0 bw 5", "1 1 bw 9"], header))
    assert bandwidths(graph) == [size]
    assert all(part in notes for part in (told, "1 self-loop dropped", "2 components"))


def test_all_zero_is_none_given_and_some_zero_is_meant():
    graph, _ = opened(gml(["cpu 0"] * 2, ["0 1 bw 0"]))
    assert min(graph.nodes["0"]["capacity"], *bandwidths(graph)) >= 50
    graph, _ = opened(gml(["cpu 0", "cpu 3", "cpu 3"], ["0 1 bw 0", "1 2 bw 0.25"]))
    assert (graph.nodes["0"]["capacity"], bandwidths(graph)) == (0, [0, 0.25])


@pytest.mark.parametrize(
    "sizes",
    [
        ["LinkSpeedRaw 1.0E9", "LinkSpeedRaw 2.0E9", "LinkSpeedRaw 4.0E9"],
        ["bw 1000000000", "bw 2000000000", "bw 4000000000"],
        ['bw "500 Mbps"', 'bw "1G"', 'bw "2 Gbit/s"'],
        ["bw 2", "", "bw 4"],
    ],
)
def test_speeds_are_drawn_or_scaled_but_never_mixed(sizes):
    text = gml([""] * 4, [f"{n} {n + 1} {size}" for n, size in enumerate(sizes)])
    assert read(text).has_speeds == ("" not in sizes)
    drawn, notes = opened(text, "draw" if "" in sizes else None)
    assert bandwidths(drawn) == bandwidths(opened(gml([""] * 4, ["0 1", "1 2", "2 3"]))[0])
    assert "set aside" in notes
    scaled, notes = opened(text, "scale")
    assert bandwidths(scaled) == ([50, 75, 100] if "" in sizes else [37.5, 75, 150])
    assert "scaled" in notes


@pytest.mark.parametrize(
    ("place", "keys"),
    [
        ("lon 3 lat 4", ("lon", "lat")),
        ('x "3" y "4"', "xy"),
        ("pos 3 pos 4", "xy"),
        ('pos "(3, 4)"', "xy"),
        ("graphics [ x 3 y 4 w 30 ]", "xy"),
    ],
)
def test_ways_to_give_a_position(place, keys):
    graph, _ = opened(gml([place, ""], ["0 1"]))
    assert [graph.nodes["0"][key] for key in keys] == [3, 4]


def test_degrees_off_the_globe_are_pixels():
    graph, notes = opened(TRIANGLES["SNDlib native"].replace("60.0", "600.0"))
    assert graph.nodes["Oslo"]["y"] == 600
    assert "not on the globe" in notes


def test_yed_labels_positions_and_groups():
    shape = """<node id="{0}"><data key="g"><y:ShapeNode><y:NodeLabel>Site {0}</y:NodeLabel>
        <y:Geometry x="{0}0" y="20" width="4" height="2"/></y:ShapeNode></data></node>"""
    graph, _ = opened(
        f"""<graphml xmlns="urn:g" xmlns:y="urn:y"><graph edgedefault="directed">{shape.format(1)}
        <node id="group"><graph>{shape.format(2)}</graph></node>
        <edge source="1" target="2"/><edge source="2" target="1"/></graph></graphml>"""
    )
    assert (list(graph), len(graph.edges)) == (["1", "2"], 1)
    assert [graph.nodes["2"][key] for key in ("label", "x", "y")] == ["Site 2", 22, -21]


def test_older_node_link_files_count_their_nodes():
    data = {"nodes": [{"id": name} for name in "abc"], "links": [{"source": 2, "target": 0}]}
    assert list(opened(json.dumps(data))[0].edges) == [("a", "c")]


def test_a_junction_lies_among_its_neighbours_across_the_date_line():
    nodes = ["lon 170 lat 10", "lon -160 lat 20", "", "", ""]
    graph, _ = opened(gml(nodes, ["0 2", "1 2", "2 3"]))
    at = [(own["lon"] % 360, own["lat"]) for own in graph.nodes.values()]
    assert math.dist(at[2], (185, 15)) < 2
    assert len(set(at)) == 5
    assert all(math.dist(spot, at[2]) < 20 for spot in at)


def test_a_layout_keeps_neighbours_near_and_sites_apart():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    graph.add_nodes_from(range(144, 150))
    at = completed(graph, np.full((150, 2), np.nan), False)
    apart = np.linalg.norm(at[:, None] - at, axis=2) + np.diag([np.inf] * 150)
    assert apart.min() > 3
    assert max(apart[link] for link in graph.edges) < 12


@settings(max_examples=40)
@given(st.lists(st.text(min_size=1), min_size=3, max_size=3, unique=True), st.data())
def test_a_substrate_survives_graphml(names, data):
    amounts = st.sampled_from([0, 0.000001, 7, 12.5, 1e9])
    labels = st.text() | st.sampled_from(["007", " 1e5 ", "a\r\nb", "_x0041_", "None", "\n```\n"])
    places = st.sampled_from(
        [{}, data.draw(st.sampled_from([{"x": 1.1, "y": -2}, {"lon": 0, "lat": 0}]))]
    )
    nodes = [
        {
            "id": name,
            "label": data.draw(labels),
            "capacity": data.draw(amounts),
            **data.draw(places),
        }
        for name in names
    ]
    links = [
        {"source": names[source], "target": names[target], "bandwidth": data.draw(amounts)}
        for source, target in data.draw(st.permutations([(2, 0), (0, 1), (2, 1)]))
    ]
    substrate = substrate_from({"nodes": nodes, "links": links})
    text = graphml_text(substrate)
    assert substrate_fields(equip(read(text), Workload())) == substrate_fields(substrate)
    assert len(nx.parse_graphml(text).edges) == 3


def test_a_replay_gives_its_scenario(frozen):
    scenario = json.loads((frozen / "scenario-v1.json").read_bytes())
    found = read(json.dumps({"format": "lcsvne-replay", "scenario": scenario}))
    assert found.scenario and found.requests == len(scenario["requests"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (gml(["", ""], []), "2 nodes and no links"),
        (gml(["", ""], ["0 7"]), 'line 4: the link\'s end "7" is not a listed node'),
        (gml(["", "cpu -1"], ["0 1"]), "line 3: capacity should be 0 or more"),
        (gml(["", ""], ["0 1 bw 1,500"]), "may be a fraction or thousands"),
        (TRIANGLES["GML"].replace("id 5", "id 4"), 'line 4: the id "4" is used twice'),
        (TRIANGLES["GML"][:-3], "is the file cut short"),
        (TRIANGLES["BRITE"].rsplit("\n", 2)[0], "announces 3 edges, but the file lists 2"),
        (GT_ITM.rsplit("\n", 2)[0].replace("3 4 geo", "3 6 geo"), "announces 3 links"),
        (TRIANGLES["ViNEYard"].replace("1 2 20 5.0", "1 2 5.0"), "line 6: has 3 columns"),
        ("NODES (\na\nb\n)\nLINKS (\n)\nDEMANDS (\nd ( a b ) 1 2 3\n)", "traffic matrix"),
        ("2 1 0 5 9 0\n1\n1\n0 1 1", "seems to be 1 request"),
        ("Notes on the way from here to there\nand back again", "in no format"),
        ("<!DOCTYPE html><html>", "is a web page"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(text, message):
    with pytest.raises(InputError, match=f"^file: .*{message}"):
        opened(text)
