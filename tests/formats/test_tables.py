import pytest

from lcsvne import InputError
from tests.formats.samples import bandwidths, opened, workbook

SITES = "Id;Name;CPU;Lat;Lon\n3;Köln;8,5;50,938;6,96\n10;Oslo;9;59,9;10,75\n"


@pytest.mark.parametrize(
    "text",
    [
        "FROM;TO;Capacity\na;b;1200,5\n;;\nb;c;40\n",
        'Links from site to site\n\nSource,Target,"Bandwidth (Mbps)"\na,b,"1,200.5"\nb,c,40,\n',
        "sep=;\nsrc;dst;bw\na;b;1.200,5\nb;c;40\nTotal;;1.240,5\n",
        "note\tto\tbw\tfrom\nnew\tb\t1 200.5\ta\n\tc\t40\t b \n",
        "# source target bw\na  b 1200.5\nb\tc 40\n",
        "```\n| from | to | bw |\n|---|---|---|\n| a | b | 1200.5 |\n| b | c | 40 |\n```",
        "from,to,bw\na,b,1200.5\nb,a,1200.5\nfrom,to,bw\nb,c,40\nc,b,40",
    ],
)
def test_a_table_as_people_save_it(text):
    graph, _ = opened(text)
    assert (list(graph), bandwidths(graph)) == (["a", "b", "c"], [40, 1200.5])


def test_a_link_that_looks_like_headings_is_a_link():
    graph, _ = opened("source,target\nNode A,Node B\nStart,End\n")
    assert list(graph.edges) == [("Node A", "Node B"), ("Start", "End")]


def test_other_numbers_settle_what_a_mark_means():
    assert bandwidths(opened("from;to;bw\na;b;1,250\nb;c;0,5")[0]) == [0.5, 1.25]
    assert bandwidths(opened("from;to;bw\na;b;1.250\nb;c;0,5")[0]) == [0.5, 1250]


def test_an_unread_column_is_noted():
    assert 'ignored the column "cost"' in opened("from,to,cost\na,b,5")[1]


@pytest.mark.parametrize(
    "files",
    [
        {"b.csv": SITES, "a.csv": "from,to\n3.0,10\n"},
        {"b.csv": SITES, "a.csv": "from,to\nKÖLN,Oslo\n"},
        SITES + "\nfrom;to\n3;10\n",
        workbook(
            Links=[["Our links"], [], [None, "From", "To"], [None, 3, "10"]],
            Sites=[
                ["id", "name", "cpu", "lat", "lon"],
                [3, "Köln", "8,5", 50.938, 6.96],
                [10.0, "Oslo", 9, 59.9, 10.75],
            ],
        ),
    ],
    ids=["ids", "names", "stacked", "sheets"],
)
def test_sites_come_from_a_second_table(files):
    graph, _ = opened(files)
    assert list(graph.edges) == [("3", "10")]
    assert graph.nodes["3"] == {"capacity": 8.5, "label": "Köln", "lon": 6.96, "lat": 50.938}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ("from;to;bw\na;b;1.250\n", 'line 2: bandwidth "1.250" may be a fraction or thousands'),
        ("from\tto\tbw\na\tb\t2.500\nb\tc\t40", "may be a fraction or thousands"),
        ("from,to,bw\na,b,1,5\n", "line 2: has 4 cells under 3 headings"),
        ("from,to,bw\na,b,1G\nb,c,100", 'line 3: bandwidth "100" has no unit'),
        ("from,to,bw,capacity\na,b,1,2\n", "each give the bandwidth"),
        ("from,to\nOslo,b\nOSLO,c\n", 'line 3: "OSLO" may be "Oslo" of line 2'),
        ("from,to\n#REF!,b\n", "line 2: source should be a site"),
        ('from,to\na,"b\nb,c\nc,d', "line 2: a quotation mark is not closed"),
        (SITES, "seems to be a table of sites"),
        ({"s.csv": SITES, "l.csv": "from,to\n3,4"}, 'l.csv, line 2: the link\'s end "4"'),
        ({"s.csv": "Who is who", "l.csv": "from,to\n3,4"}, "s.csv: .* in no format"),
        (workbook(L=[["from", "to", "bw"], [1, 2, "=2*4"]]), 'sheet "L", row 2: bandwidth should'),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_what_is_ambiguous_is_refused(files, message):
    with pytest.raises(InputError, match=message):
        opened(files)
