"""One small network in every format: a triangle with 10, 20 and 30.5 on its links."""

import io
import zipfile

import openpyxl

from lcsvne.errors import collecting_notes
from lcsvne.formats.graphs import substrate_graph
from lcsvne.formats.reading import Choices, read_files
from lcsvne.workload.importing import equip
from lcsvne.workload.parameters import Workload

TRIANGLES = {
    "GML": """# drawn for these tests
graph [
  node [ id 4 label "Köln" Longitude 7.0 Latitude 51.0 cpu 5 ]
  node [ id 5 label "Oslo" Longitude 10.5 Latitude 60.0 cpu 6 ]
  node [ id 9 label "Bern" Longitude 7.5 Latitude 47.0 cpu 7 ]
  edge [ source 4 target 5 bw 1e1 ]
  edge [ source 5 target 9 bw 20. ]
  edge [ source 9 target 4 bw "30.5" ]
]
""",
    "GraphML": """<?xml version="1.0" encoding="UTF-8"?>
<graphml>
  <key id="n" for="node" attr.name="label"/>
  <key id="b" for="edge" attr.name="Bandwidth"><default>10</default></key>
  <graph edgedefault="undirected">
    <node id="a"><data key="n">Köln</data></node><node id="b"/><node id="c"/>
    <edge source="a" target="b"/>
    <edge source="b" target="c"><data key="b">20</data></edge>
    <edge source="c" target="a"><data key="b">30.5</data></edge>
  </graph>
</graphml>
""",
    "node-link JSON": """{"directed": false,
"nodes": [{"id": 1, "name": "Köln", "pos": [0, 0]}, {"id": 2, "pos": [4, 0]}, {"id": 3}],
"edges": [{"source": 1, "target": 2, "bw": 10}, {"source": 2, "target": 3, "bw": 20},
          {"source": 3, "target": 1, "bw": 30.5}]}
""",
    "SNDlib native": """?SNDlib native format; type: network; version: 1.0
META (
  origin = made up (for a test
)
# NODES ( in a comment )
NODES (
  Köln ( 7.0 51.0 )
  Oslo ( 10.5 60.0 )
  Bern
)
LINKS (
  one ( Köln Oslo ) 10.00 0.00 1.00 0.00 ( 400.00 9.00 )
  two ( Oslo Bern ) 20.00 0.00 1.00 0.00 ( )
  three ( Bern Köln ) 30.50 0.00 1.00 0.00 ( 400.00 9.00 )
)
DEMANDS (
  wish ( Köln Bern ) 1 99.00 UNLIMITED
)
""",
    "SNDlib XML": """<network xmlns="urn:made-up"><networkStructure>
<nodes coordinatesType="pixel">
<node id="Köln"><coordinates><x>1</x><y>2</y></coordinates></node><node id="b"/><node id="c"/>
</nodes><links>
<link><source>Köln</source><target>b</target>
  <preInstalledModule><capacity>10</capacity></preInstalledModule></link>
<link><source>b</source><target>c</target>
  <additionalModules><addModule><capacity>400</capacity></addModule></additionalModules>
  <preInstalledModule><capacity>20</capacity></preInstalledModule></link>
<link><source>c</source><target>Köln</target>
  <preInstalledModule><capacity>30.5</capacity></preInstalledModule></link>
</links></networkStructure></network>
""",
    "BRITE": """Topology: ( 3 Nodes, 3 Edges )
Model ( 1 ): 3 100 10 \0

Nodes: (3)
11 0 0 2 2 -1 RT_NODE
12\t40  0 2 2 -1 RT_NODE
13 0 30 2 2 -1 RT_NODE

Edges: (3):
0 11 12 40.0 0.1 10 -1 -1 E_RT U
1 12 13 50.0 0.2 20 -1 -1 E_RT U
2 13 11 30.0 0.1 30.5 -1 -1 E_RT U
""",
    "ViNEYard": "3 3\n0 0 5\n4 0 6\n0 3 7\n0 1 10 4.0\n1 2 20 5.0\n2 0 30.5 3.0\n",
    "Yu's embed": "3 3\n5\n6\n7\n0 1 10\n1 2 20\n2 0 30.5\n",
    "table": "source,target,bandwidth\nKöln,Oslo,10\nOslo,Bern,20\nBern,Köln,30.5\n",
}
GT_ITM = """GRAPH (#nodes #edges id uu vv ww xx yy zz):
3 4 geo(1,{3,9,3,0.5,0,0}) 9

VERTICES (index name u v w x y z):
0 T:0.0 1 2
1 T:0.1 5 2
2 S:0.1/0.0 5 8

EDGES (from-node to-node length a b):
0 1 4 1
1 2 6
"""


def gml(nodes, links, header=""):
    """Nodes are the fields after the id; links are "source target fields"."""
    blocks = [f"node [ id {number} {fields} ]" for number, fields in enumerate(nodes)]
    blocks += ["edge [ source {} target {} {} ]".format(*f"{own} ".split(" ", 2)) for own in links]
    return "\n".join([f"graph [ {header}", *blocks, "]"])


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def read(files, **choices):
    files = files if isinstance(files, dict) else {"file": files}
    return read_files(
        {n: own.encode() if isinstance(own, str) else own for n, own in files.items()},
        Choices.checked(**choices),
    )


def opened(files, speeds=None, **choices):
    """The substrate as a graph, and all that was noted."""
    with collecting_notes() as notes:
        graph = substrate_graph(equip(read(files, **choices), Workload(), speeds))
    return graph, "\n".join(notes)


def bandwidths(graph):
    return sorted(size for _, _, size in graph.edges(data="bandwidth"))
