import re
from xml.etree import ElementTree

from dashboard.ui.markup import palette_style
from lcsvne.drawing import looks, palette
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Viewport, whole
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import lay_out
from lcsvne.drawing.svg import svg
from scripts.driving import ROOT
from tests.drawing.places import PLACES, chain

SVG = "{http://www.w3.org/2000/svg}"


def test_names_stay_text_and_lie_where_they_were_placed():
    drawing = Drawing(chain(PLACES["Alps"], ["<script>", "A & \x07B", 'Genève "]]>']))
    drawing.route([0, 1, 2], "working", ["l0"])
    atlas, viewport = atlas_of(drawing.substrate), Viewport()
    picture = lay_out(drawing, atlas, viewport, whole(atlas, viewport))
    root = ElementTree.fromstring(svg(picture, "</title>"))
    written = {text.text: float(text.get("x")) for text in root.iter(f"{SVG}text")}
    assert root.find(f"{SVG}title").text == "</title>"
    assert list(written) == [
        "A & \ufffdB",
        "<script>",
        'Genève "]]>',
        "working path",
        "data centre",
    ]
    assert list(written.values())[:3] == [label.at[0] for label in picture.labels]
    blue = [path for path in root.iter(f"{SVG}path") if path.get("stroke") == palette.WORKING]
    assert len(blue) == 2 + 1  # the legend has one


def test_red_means_failed_and_nothing_else():
    every = [*looks.STROKES.items(), *looks.FACES.items(), *looks.LETTERINGS.items()]
    assert {name for name, look in every if palette.FAILED in look} == {"failed", "severed"}


def test_every_colour_that_the_page_uses_is_defined():
    css = palette_style() + "".join(path.read_text("utf-8") for path in ROOT.glob("assets/*/*.css"))
    assert set(re.findall(r"var\((--[\w-]+)\)", css)) <= set(re.findall(r"(--[\w-]+):", css))


def test_no_colour_needs_a_browser_from_2024():
    sources = [*(ROOT / "assets").rglob("*.css"), *(ROOT / "dashboard").rglob("*.py")]
    assert not [path for path in sources if "light-dark(" in path.read_text("utf-8")]
