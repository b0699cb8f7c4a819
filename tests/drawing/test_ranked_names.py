import networkx as nx
import pytest

import lcsvne
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Viewport, whole
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import lay_out


@pytest.mark.filterwarnings("ignore:the .* was drawn")
def test_a_hub_of_ranked_links_keeps_its_name():
    substrate = lcsvne.generate(nx.wheel_graph(13), requests=1).substrate
    drawing = Drawing(substrate)
    drawing.shade({substrate.size + link: 1.0 for link in range(len(substrate.ends))}, "more")
    drawing.subject.update(range(substrate.size))
    atlas, viewport = atlas_of(substrate), Viewport()
    picture = lay_out(drawing, atlas, viewport, whole(atlas, viewport))
    assert {label.text for label in picture.labels} == set(substrate.labels)
