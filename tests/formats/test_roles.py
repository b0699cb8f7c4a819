"""What is taken for what, what is said of it, and how a user says otherwise."""

import json

import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne import InputError
from lcsvne.cli import app
from tests.formats.samples import bandwidths, gml, opened, read, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")

LINKS = "from,to,length\na,b,7\nb,c,8\nc,a,9\n"
STAR = "Hauptstelle;Nebenstelle;Leistung;km\nMitte;Nord;40;7\nMitte;Süd;30;8\n"
RING = [["a", "b", 7], ["b", "c", 8], ["c", "a", 9]]


def cli(*words):
    result = CliRunner().invoke(app, list(map(str, words)))
    assert result.exit_code == 0, result.output
    return result


def capacities(graph):
    return [size for _, size in graph.nodes(data="capacity")]


@pytest.mark.parametrize(
    ("node", "link"),
    [
        ("NodeCap 5", "LinkFwdCap 7"),
        ("properties [ cpu 5 ]", "data [ bw 7 ]"),
        ("vCPUs 5", "rate 7"),
    ],
)
def test_amounts_under_other_names(node, link):
    graph, _ = opened(gml([node] * 2, [f"0 1 {link}"]))
    assert (capacities(graph), bandwidths(graph)) == ([5, 5], [7])


def test_a_number_under_an_unknown_name_is_named_and_can_be_given_a_role():
    text = gml(['Racks 5 town "x"'] * 2, ["0 1 used [ bw 2 ] Fibres 7"])
    graph, notes = opened(text)
    assert min(capacities(graph) + bandwidths(graph)) >= 50
    assert '"Racks" of the sites' in notes
    assert '"used.bw" and "Fibres" of the links' in notes
    assert "without" not in notes
    graph, notes = opened(text, columns={"capacity": "racks", "bandwidth": "Fibres"})
    assert (capacities(graph), bandwidths(graph)) == ([5, 5], [7])
    assert "Racks" not in notes


def test_a_label_that_is_a_speed_is_the_bandwidth():
    text = gml([""] * 3, ['0 1 label "10 Gbps"', '1 2 label "500 Mbps"'])
    assert bandwidths(opened(text, unit="Gbps")[0]) == [0.5, 10]


def test_x_and_y_are_degrees_if_the_file_says_so():
    graph, _ = opened(gml(["x 7 y 51", "x 8 y 52"], ["0 1"], 'crs "EPSG:4326"'))
    assert graph.nodes["0"]["lat"] == 51


@pytest.mark.parametrize(
    "below",
    [
        "\nsrc,dst,traffic\na,c,1\nb,d,2\n",
        "src,dst,traffic\na,c,1\nb,d,2\n",
        "\nWer,Wem,Wieviel\na,c,1\nb,d,2\n",
        "\nDemands\nfrom,to,length\na,c,1\nb,d,2\n",
        "# traffic\na,c,1\nb,d,2\n",
        ",,\nsource,destination,bandwidth\na,c,1\nb,d,2\n",
    ],
)
def test_a_table_under_the_links_is_never_links(below):
    graph, notes = opened(LINKS + below)
    assert (list(graph), len(graph.edges)) == (["a", "b", "c"], 3)
    assert "passed over the table" in notes


def test_demands_above_the_links_and_a_partial_list_of_nodes():
    graph, _ = opened(
        "DEMANDS_TABLE\nsource\tdest\ttraffic\na\tz\t5\n\nINTERFACES_TABLE\n"
        "node_object_name\tremote_node_object_name\tname\tcost\tcapacity\n"
        "a\tb\ta-b\t4\t70\nb\ta\tb-a\t4\t70\n\nNODES_TABLE\nname\tlon\tlat\na\t7\t51\n"
    )
    assert list(graph.edges(data="bandwidth")) == [("a", "b", 70)]
    assert graph.nodes["a"]["lon"] == 7


def test_the_sheets_of_a_planning_tool():
    ends = ["Node A", "Node Z"]
    graph, notes = opened(
        workbook(
            Eqpt=[[*ends, "gain"], ["a", "b", 20]],
            Nodes=[["Kürzel", "Latitude", "Longitude"], ["a", 51, 7], ["b", 52, 8], ["c", 53, 7]],
            Links=[[None, None, "east"], [*ends, "km", "km"], *RING],
            Service=[["route id", "Source", "Destination"], [1, "a", "c"]],
        )
    )
    assert (len(graph.edges), graph.nodes["c"]["lat"]) == (3, 53)
    assert all(f'passed over the table "{name}"' in notes for name in ("Eqpt", "Service"))


def test_of_two_sheets_alike_the_user_chooses():
    book = workbook(Old=[["from", "to", "bw"], *RING[:2]], New=[["from", "to", "bw"], *RING])
    with pytest.raises(InputError, match='may be in "Old" or "New"; choose one'):
        opened(book)
    assert bandwidths(opened(book, sheet="new")[0]) == [7, 8, 9]


@pytest.mark.parametrize(
    "headings",
    ["u,v", "A Site,Z Site", "Device A,Device B", "side_a_device,side_b_device", "Откуда,Куда"],
)
def test_ends_under_other_headings(headings):
    graph, _ = opened(f"nr,{headings},bw\n1,p,q,7\n2,q,r,8\n3,r,p,9\n")
    assert (list(graph), bandwidths(graph)) == (["p", "q", "r"], [7, 8, 9])


def test_both_ends_in_one_cell():
    assert list(opened('link,bw\n"(0, 1)",7\n"(1, 2)",8')[0].edges) == [("0", "1"), ("1", "2")]


def test_a_blank_bandwidth_is_drawn_and_the_others_are_kept():
    text = "from,to,bw\na,b,7\nb,c,\nc,a,9"
    kept, drawn = bandwidths(opened(text)[0]), bandwidths(opened(text, "draw")[0])
    assert kept[:2] == [7, 9]
    assert min(kept[2], *drawn) >= 50


@pytest.mark.parametrize(
    ("text", "unit", "sizes"),
    [
        ("from,to,bw,Units\na,b,10,Gbps\nb,c,622,Mbit/s", None, [622, 10_000]),
        ("from,to,bw,Units\na,b,10,G\nb,c,622,M", "gbps", [0.622, 10]),
        ("from,to,bw (Mbps)\na,b,10000\nb,c,622", "Gbps", [0.622, 10]),
        ("from,to,bw\na,b,1G\nb,c,100\nc,a,", "Mbps", [100, 550, 1000]),
        ("from,to,bw\na,b,1e9\nb,c,4e10", "Gbps", [1, 40]),
    ],
)
def test_units(text, unit, sizes):
    assert bandwidths(opened(text, unit=unit)[0]) == sizes


@pytest.mark.parametrize("header", ["2 1 12 300 20", "2 1 0 12 300 0 20"])
def test_a_request_is_never_a_substrate(header):
    found = read(f"{header}\n1 1 5\n2 2 6\n0 1 4 1.0\n")
    assert not found.has_substrate
    assert [(own.arrival, own.lifetime, own.reach) for own in found.trace] == [(12, 300, 20)]


@pytest.mark.parametrize(
    ("text", "choices", "message"),
    [
        (STAR, {}, 'Its columns are "Hauptstelle", .* use --column source=NAME'),
        (LINKS, {"columns": {"bandwidth": "bw"}}, 'no "bw", only "from", "to" and "length"'),
        (LINKS, {"columns": {"size": "length"}}, '"size" is not a role'),
        (LINKS, {"columns": ["length"]}, "should be ROLE=NAME"),
        (LINKS, {"columns": {"source": "to", "target": "to"}}, "cannot be both"),
        (LINKS, {"columns": {"lat": "length"}}, "no table of them"),
        (LINKS, {"sheet": "Links"}, 'there is no "Links"'),
        (LINKS, {"unit": "furlongs"}, "unit: "),
        ("from,to,bw,unit\na,b,1,lots", {}, "line 2: the unit should be one such as Mbps"),
        (
            gml(["", ""], ["0 1"]),
            {"columns": {"source": "a"}},
            "GML itself says what the source is",
        ),
    ],
)
def test_a_wrong_choice_is_named(text, choices, message):
    with pytest.raises(InputError, match=message):
        opened(text, **choices)


def test_the_commands_and_the_api_take_the_choice_and_what_they_store_keeps_it(tmp_path):
    file = tmp_path / "star.csv"
    file.write_text(STAR)
    columns = {"source": "Hauptstelle", "target": "2", "bandwidth": "Leistung"}
    flags = [word for pair in columns.items() for word in ("--column", "=".join(pair))]
    facts = json.loads(cli("inspect", file, "--json", *flags).stdout)
    assert facts == lcsvne.inspect(file, columns=columns)
    assert list(facts["tables"][0]["columns"].values()) == [*columns, "km"]

    cli("generate", "--topology", file, "--out", tmp_path / "s.json", *flags)
    for scenario in (lcsvne.load(tmp_path / "s.json"), lcsvne.generate(file, columns=columns)):
        assert bandwidths(lcsvne.to_networkx(scenario)[0]) == [30, 40]

    small = {"algorithms": "SE", "loads": 2, "seeds": 1, "requests": 30, "jobs": 1}
    options = [f"--{name}={value}" for name, value in small.items()]
    cli("sweep", "--no-pdf", "--topology", file, "--out", tmp_path / "sweep", *options, *flags)
    stored = json.loads((tmp_path / "sweep/sweep.json").read_text())
    assert [link["bandwidth"] for link in stored["substrate"]["links"]] == [40, 30]
    assert len(lcsvne.sweep(file, columns=columns, **small)) == 1
