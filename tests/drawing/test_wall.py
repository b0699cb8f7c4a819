"""The wall of a block, on the map and against the graph."""

import networkx as nx
import numpy as np

import lcsvne
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.blocks import draw_block
from lcsvne.drawing.camera import Viewport, whole
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import lay_out
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Replay


def meet(one, other):
    """Whether two segments cross or touch, by solving for the point."""
    (a, b), (c, d) = one, other
    matrix = np.column_stack([b - a, c - d])
    if abs(np.linalg.det(matrix)) < 1e-9:
        return False
    return bool((np.abs(np.linalg.solve(matrix, c - a) - 0.5) <= 0.5 + 1e-3).all())


def test_a_wall_meets_just_the_full_links_and_green_stands_in_where_there_is_none():
    scenario = lcsvne.generate("nobel-eu", requests=300)
    replay, substrate = Replay(scenario, find_algorithm("MW-MC")), scenario.substrate
    atlas, viewport, walls = atlas_of(substrate), Viewport(970, 640), 0
    for number in range(300):
        if (rejection := getattr(replay.decision(number), "rejection", None)) is None:
            continue
        drawing = Drawing(substrate)
        draw_block(drawing, replay, number, rejection)
        picture = lay_out(drawing, atlas, viewport, whole(atlas, viewport))
        pieces = [np.array([a.start, a.stop]) for a in picture.arrows if a.look == "wall"]
        has_reach = any("reach" in looks for looks in drawing.strokes.values())
        assert any(line.look == "reach" for line in picture.lines) == (has_reach and not pieces)
        if pieces:
            walls += 1
            links = enumerate(picture.places[substrate.ends])
            met = [link for link, ends in links if any(meet(ends, piece) for piece in pieces)]
            assert met == sorted(drawing.barrier)
            graph = nx.Graph(np.delete(substrate.ends, met, axis=0).tolist())
            graph.add_nodes_from(range(substrate.size))
            assert not nx.has_path(graph, *drawing.moves[0][:2])
    assert walls > 10
