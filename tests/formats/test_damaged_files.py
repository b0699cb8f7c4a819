import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcsvne import InputError
from lcsvne.errors import collecting_notes
from lcsvne.formats.reading import limits
from lcsvne.workload.importing import equip, traced
from lcsvne.workload.parameters import Workload
from tests.formats.samples import GT_ITM, TRIANGLES, gml, read, workbook, zipped
from tests.formats.test_more_formats import GRAPH_BASE, KITES
from tests.formats.test_networkx_formats import WRITERS
from tests.marks import examples

TEXTS = [
    *TRIANGLES.values(),
    GT_ITM,
    GRAPH_BASE,
    *(text for text in KITES.values() if isinstance(text, str)),
    *(WRITERS[kind][0](nx.path_graph(3)).decode() for kind in ("gexf", "sparse6", "adjlist")),
    WRITERS["adjacency"][0](nx.path_graph(3)),
    "id;cpu;lat;lon\n1;2,5;50;7\n2;3;51;8\n3;4;;\nfrom;to;bw\n1;2;1G\n2;3;2G\n",
    "2 1 1 5 9 0 4\n0 0 1.5\n4 3 2\n0 1 2.25 5\n",
    gml(["cpu 1", "cpu 2"], ["0 1 bw 3"], "arrival_time 1.5 lifetime 4"),
]
PACKED = [zipped({"a": TEXTS[0]}), workbook(L=[["from", "to"], [1, 2]])]
SCRAPS = [
    "", "-1", "0", "1e999", "1e15", "1e-9", "9" * 5000, "NaN", "null", "true", "[]", "{}", "[ ]",
    "[ x 1 ]", '"', '"\\ud800"', "[", "]", "(", ")", "<", "\n", "\0", ",", ";", "²", "&#0;", "id",
]  # fmt: skip


def use(content):
    try:
        with collecting_notes():
            found = read(content)
            ground = found if found.has_substrate else read(TRIANGLES["ViNEYard"])
            substrate = equip(ground, Workload(), "scale")
            if found.requests:
                traced(found, substrate, Workload(), "anywhere")
    except InputError as error:
        assert str(error).startswith("file")
        assert len(str(error).encode()) < 500


@settings(max_examples=examples(900, in_ci=300))
@given(st.sampled_from(TEXTS), st.data())
def test_damaged_text_is_read_or_refused(text, data):
    words = re.findall(r"[\w.]+|\W", text)
    for _ in range(data.draw(st.integers(1, 3))):
        words[data.draw(st.integers(0, len(words) - 1))] = data.draw(
            st.sampled_from(SCRAPS + words)
        )
    use("".join(words))


@settings(max_examples=300)
@given(st.sampled_from([*PACKED, *map(str.encode, TEXTS)]), st.data())
def test_damaged_bytes_are_read_or_refused(raw, data):
    start = data.draw(st.integers(0, len(raw)))
    end = start + data.draw(st.sampled_from([0, 1, 4, 30, len(raw)]))
    use(raw[:start] + data.draw(st.binary(max_size=4)) + raw[end:])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b" " * (limits.MAX_FILE_BYTES + 1), "more than 32 MB"),
        (lambda: zipped({"a": bytes(limits.MAX_TOTAL_BYTES + 1)}), "more than 64 MB"),
        (lambda: zipped({"xl/workbook.xml": bytes(limits.MAX_FILE_BYTES + 1)}), "more than 32 MB"),
        (lambda: zipped({"a.zip": PACKED[0]}), "a zip inside a zip"),
        (lambda: dict.fromkeys(map(str, range(limits.MAX_FILES + 1)), b""), "20,000 files"),
        (lambda: gml([""] * (limits.MAX_SITES + 1), []), "5,000 sites"),
        (lambda: "graph [ " + "a [ " * 100_000, "50 levels"),
        (lambda: "graph [ " + "a 1 " * (limits.MAX_ITEMS + 1), "1,000,000 values"),
        (lambda: "<a>" * 100_000, "50 levels"),
        (lambda: '{"nodes":' * 100_000, "nested too deeply"),
        (lambda: '<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "XML entities"),
    ],
)
def test_limits(make, message):
    with pytest.raises(InputError, match=message):
        read(make())
