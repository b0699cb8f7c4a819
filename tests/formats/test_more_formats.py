"""One network in each further format: a kite of four sites, with 11 to 15 on its five links."""

import json

import pytest

from lcsvne import InputError
from tests.formats.samples import bandwidths, opened, read, workbook

LINKS = [(0, 1, 11), (1, 2, 12), (2, 3, 13), (3, 0, 14), (0, 2, 15)]
BOTH_WAYS = [*LINKS, *((target, source, size) for source, target, size in LINKS)]
NAMES = ["Köln", "Oslo", "Riga", "Bern"]
PLACES = [(7, 51), (10.5, 60), (24, 57), (7.5, 47)]
SITES = [(at, name, *PLACES[at]) for at, name in enumerate(NAMES)]
NAMED = [(NAMES[source], NAMES[target], size) for source, target, size in LINKS]
SQUARE = [[0, 11, 15, 14], [11, 0, 12, 0], [15, 12, 0, 13], [14, 0, 13, 0]]
pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")


def lines(pattern, rows):
    return "".join(pattern.format(*row) + "\n" for row in rows)


def feature(kind, coordinates, **properties):
    return {"geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def alevin_amount(tag, kind, size):
    return f'<{tag} type="{kind}{tag}"><Parameter name="Some" value="{size}"/></{tag}>'


ALEVIN = f"""<Scenario xmlns="urn:made-up"><SubstrateNetwork><SubstrateNodes>
{lines('<SubstrateNode id="{0}" coordinateX="{2}" coordinateY="{3}">' + alevin_amount("Resource", "Cpu", 9) + "</SubstrateNode>", SITES)}
</SubstrateNodes><SubstrateLinks>
{lines('<SubstrateLink source="{0}" destination="{1}">' + alevin_amount("Resource", "Bandwidth", "{2}") + "</SubstrateLink>", BOTH_WAYS)}
</SubstrateLinks></SubstrateNetwork><VirtualNetworks><VirtualNetwork layer="1">
<VirtualNode id="7">{alevin_amount("Demand", "Cpu", 2)}</VirtualNode>
<VirtualNode id="8">{alevin_amount("Demand", "Cpu", 3)}</VirtualNode>
<VirtualLink source="7" destination="8">{alevin_amount("Demand", "Bandwidth", 4)}</VirtualLink>
<VirtualLink source="8" destination="7">{alevin_amount("Demand", "Bandwidth", 4)}</VirtualLink>
</VirtualNetwork></VirtualNetworks></Scenario>"""  # noqa: E501
N2P_LINK = '<link originNodeId="{0}" destinationNodeId="{1}" capacity="{2}"/>'
KITES = {
    "edge list": lines("{0} {1} {2}", LINKS),
    "edge list, comments": "# made up\n# FromNodeId\tToNodeId\tbw\n"
    + lines("{0}\t{1}\t{2}", LINKS),
    "edge list, blanks in names": lines("Node {0},Node {1},{2}", LINKS),
    "edge list, dictionaries": lines("{0} {1} {{'bw': np.float64({2}), 'on': True}}", NAMED),
    "edge list, Matrix Market": "%%MatrixMarket matrix coordinate\n4 4 5\n"
    + lines("{0} {1} {2}", LINKS),
    "adjacency matrix": lines("{0} {1} {2} {3}", SQUARE),
    "adjacency matrix, counted": "4\n" + lines("{0}\t{1}\t{2}\t{3}", SQUARE),
    "adjacency matrix, 9999": lines(
        "{0} {1} {2} {3}", [[n or 9999 for n in row] for row in SQUARE]
    ),
    "adjacency matrix, named": ",Köln,Oslo,Riga,Bern\n"
    "Köln,,11,15,14\nOslo,,,12,\nRiga,,,,13\nBern,,,,",
    "adjacency matrix, numbered": ",0,1,2,3\n"
    + lines("{0},{1},{2},{3},{4}", [(at, *row) for at, row in enumerate(SQUARE)]),
    "Pajek": '*Network kite\n*Vertices 4\n1 "a twin" 0.1 0.2 0.5\n2 "a twin"\n*Edges\n'
    + lines("{0} {1} 1.0 bw {2}", [(a + 1, b + 1, size) for a, b, size in LINKS]),
    "DOT": """/* a kite */ strict graph "kite" { rankdir=LR; edge [bw=11]
        Köln [label=<<b>Köln</b>>, pos="7,51!"]; Köln:e -- Oslo // first
        subgraph cluster_east { edge [bw="12"]; Oslo -- Riga }
        Köln -- {Riga Bern} [bw=15]; Bern -- Köln [bw=14] "Riga" -- Bern [bw=13] }""",
    "REPETITA": "NODES 4\nlabel x y\n"
    + lines("{1} {2} {3}", SITES)
    + "\nEDGES 10\nlabel src dest weight bw delay\n"
    + lines("edge {0} {1} 5 {2} 9", BOTH_WAYS),
    "ALEVIN": ALEVIN,
    "Net2Plan": "<network>"
    + lines('<node id="{0}" name="{1}" xCoord="{2}" yCoord="{3}"/>', SITES)
    + f'<layer name="IP">{N2P_LINK.format(1, 3, 99)}</layer>'
    + f'<layer name="WDM" isDefaultLayer="true">{lines(N2P_LINK, BOTH_WAYS)}<demand/></layer>'
    + "</network>",
    "GeoJSON": geojson(
        *(feature("LineString", [PLACES[a], [0, 0], PLACES[b]], bw=size) for a, b, size in LINKS),
        feature("Point", [7.0001, 51], name="Köln"),
        feature("Polygon", []),
    ),
    "Cytoscape JSON": json.dumps(
        {
            "elements": [
                {"data": {"id": name}, "position": {"x": 1, "y": len(name)}} for name in NAMES
            ]
            + [{"data": {"source": a, "target": b, "bw": size}} for a, b, size in NAMED]
        }
    ),
    "JSON": json.dumps([{"nodeA": a, "nodeZ": b, "speed": size} for a, b, size in NAMED]),
    "Excel workbook": workbook(Sheet=[["Kopf", "Fuß", "Gbps"], *NAMED]),
}


def is_kite(graph):
    around = sorted(sorted(size for *_, size in graph.edges(n, data="bandwidth")) for n in graph)
    return around == [[11, 12], [11, 14, 15], [12, 13, 15], [13, 14]]


@pytest.mark.parametrize("kind", KITES)
def test_each_format_gives_the_kite(kind):
    assert is_kite(opened(KITES[kind])[0])
    assert read(KITES[kind]).format in (kind.partition(",")[0], "table")


@pytest.mark.parametrize("kind", [kind for kind, own in KITES.items() if isinstance(own, str)])
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("cp1252", "\n\n"), ("utf-8", " \n")],
)
def test_however_it_was_saved(kind, encoding, line_end):
    graph, _ = opened(KITES[kind].replace("\n", line_end).encode(encoding))
    assert list(graph.nodes(data=True)) == list(opened(KITES[kind])[0].nodes(data=True))
    assert is_kite(graph)


@pytest.mark.parametrize("title", ["", "Our network\n\n", "Exported on 2026-03-01 by us\n"])
@pytest.mark.parametrize("separator", [*" ,;\t|", ", "])
@pytest.mark.parametrize("rows", [LINKS, NAMED, SQUARE, [("Von", "Nach", "bw"), *NAMED]])
def test_any_separator_and_a_title(rows, separator, title):
    text = title + "".join(separator.join(map(str, row)) + "\n" for row in rows)
    assert is_kite(opened(text)[0])


@pytest.mark.parametrize(
    ("text", "taken"),
    [
        ("4\n5\n" + KITES["edge list"], "a length"),
        ("4 5\n" + KITES["edge list"], "a length"),
        (lines("{0},+Earth {1},+Earth {2}", BOTH_WAYS), "a weight"),
    ],
)
def test_a_third_column_that_is_no_bandwidth(text, taken):
    graph, notes = opened(text)
    assert (len(graph), len(graph.edges)) == (4, 5)
    assert min(bandwidths(graph)) >= 50
    assert f"third column was taken for {taken}" in notes
    assert is_kite(opened(text, columns={"bandwidth": 3})[0])


def test_an_edge_list_that_starts_like_a_vineyard_header():
    graph, _ = opened("1 3 11\n3 2 12\n2 4 13\n4 1 14\n1 2 15\n")
    assert is_kite(graph)


def test_alevins_virtual_networks_are_a_trace():
    (request,) = read(ALEVIN).trace
    assert (request.demand, request.ends, request.bandwidth) == ([2, 3], [(0, 1)], [4])


def test_another_layer_of_net2plan():
    graph, _ = opened(KITES["Net2Plan"], sheet="IP")
    assert list(graph.edges(data="bandwidth")) == [("1", "3", 99)]
    assert [graph.nodes["1"][key] for key in ("label", "x", "y")] == ["Oslo", 10.5, 60]


def test_a_named_line_may_be_drawn_from_either_end():
    drawn = [
        feature("LineString", [PLACES[max(a, b)], PLACES[min(a, b)]], src=NAMES[a], dst=NAMES[b])
        for a, b, _ in LINKS
    ]
    graph, _ = opened(geojson(*drawn))
    assert [(graph.nodes[name]["lon"], graph.nodes[name]["lat"]) for name in NAMES] == PLACES


GRAPH_BASE = """* GraphBase graph (util_types ZZZIIZZZZZZZZZ,4V,5A)
"geo(0,\\
{3,9})",3,4
* Vertices
"a",A0,1,2
"b",A2,
5,2
"c",A3,5,8
"",0,0,0
* Arcs
V1,0,4
V0,0,4
V2,A1,6
V1,0,6
0,0,0
* Checksum 1
"""


@pytest.mark.parametrize(
    "text",
    [GRAPH_BASE, "GRAPH any words\nVERTICES:\n0 a 1 2\n1 b 5 2\n2 c 5 8\nEDGES:\n0 1 4\n1 2 6\n"],
)
def test_gt_itm_raw_and_with_a_free_header(text):
    graph, _ = opened(text)
    assert list(graph.edges) == [("0", "1"), ("1", "2")]
    assert [graph.nodes["1"][key] for key in ("label", "x", "y")] == ["b", 5, 2]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Москва Казань Самара Омск"),
        ("koi8-r", "Москва Казань Самара Омск"),
        ("gbk", "北京 上海 广州 深圳"),
        ("big5", "台北 高雄 新竹 花蓮"),
        ("shift-jis", "東京 大阪 名古屋 札幌"),
        ("euc-kr", "서울 부산 대구 인천"),
        ("cp1250", "Łódź Kraków Gdańsk Poznań"),
        ("cp1253", "Αθήνα Πάτρα Λάρισα Βόλος"),
        ("cp1252", "Århus Tromsø Genève Málaga"),
    ],
)
def test_code_pages(encoding, names):
    names = names.split()
    text = "from,to\n" + lines("{0},{1}", [(names[a], names[b]) for a, b, _ in LINKS])
    graph, notes = opened(text.encode(encoding))
    assert list(graph) == names
    assert "not UTF-8" in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (KITES["edge list"] + "3 1\n", "line 6: has 2 cells where most rows have 3"),
        ("4\n9\n" + KITES["edge list"], "announces 9 links, but the file lists 5"),
        ("1.5 2.25\n3.5 4.75\n0.5 9.5\n", "seems to be plain text.*save it as a table"),
        ("a b {'bw': open('x')}", "line 1: .* is not a dictionary of plain values"),
        (KITES["Pajek"] + "1 9\n", 'line 11: a vertex should be from 1 to 4, not "9"'),
        (KITES["DOT"][:-1], "is the file cut short"),
        (KITES["REPETITA"].rsplit("\n", 2)[0], "announces 10 links, but the file lists 9"),
        ("DEMANDS 1\nlabel src dest bw\nd 0 1 5", "REPETITA's demands"),
        (GRAPH_BASE.replace("V1,0,4", "V1,A0,4"), "is used twice"),
        ('<gexf><graph><node id="a"/><node id="a"/></graph></gexf>', "is used twice"),
        ("<kml/>", "a KML map; convert it to GeoJSON"),
        ("topology:\n  links:\n    - a\n", "seems to be YAML"),
        ("graph {" + "{" * 60, "50 levels"),
        ("a b {'x': " + "[" * 60 + "]" * 60 + "}", "more than 50 brackets"),
        ("*Vertices 99999999", "5,000 sites"),
        (">>sparse6<<:~~~~~~~~", "5,000 sites"),
        ("graph { {%s} -- {%s} }" % ((" ".join(map(str, range(400))),) * 2), "100,000 links"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_says_why(text, message):
    with pytest.raises(InputError, match=f"^file: .*{message}"):
        opened(text)
