"""Opening, editing and saving, with the mouse."""

import base64
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from selenium.webdriver import Keys

import lcsvne
from tests.browser.seeing import arrived, picture, saved

RING = "from;to\n" + "\n".join(
    f"{a};{b}" for a, b in ["AB", "BC", "CD", "DE", "EF", "FA", "AD", "BE", "AB"]
).replace("F", "<b>x</b>")


def test_the_worked_example_is_built_from_nothing(page, downloads):
    page.choose("algorithm", "MW-AC")
    page.click("Scenario")
    page.click("New")
    for spot in ((0.6, 0.2), (0.6, 0.8), (0.8, 0.2), (0.8, 0.8), (0.92, 0.5)):
        page.tap_at(*spot, "editor_map")
    page.enter("[data-set=capacity]", 40, 20, 25, 4, 45, 30)
    page.click("Add links")
    for site in "ABACBCBDCEDEDF":
        page.tap(f"s{'ABCDEF'.index(site)}", "editor_map")
    page.enter("[data-set=bandwidth]", 20, 25, 15, 20, 25, 20, 20)
    page.click("Draw a request")
    for candidates in ("AB", "CDE", "CEF"):
        page.click("Add a node")
        for site in candidates:
            page.tap(f"s{'ABCDEF'.index(site)}", "editor_map")
    for node in (0, 1, 0, 2):
        page.find(f"#draft [data-action=tap_node][data-value='{node}']").click()
        page.settle()
    page.enter("[data-set=demand]", 10, 8, 6)
    page.enter("[data-set=need]", 5, 4)
    page.click("Submit")
    assert page.text("#headline h2").startswith("Network r1 is accepted")
    ours = lcsvne.load(saved(page, downloads, "Scenario (JSON)", "My-scenario.json"))
    results = [lcsvne.run(own, "MW-AC") for own in (ours, lcsvne.generate("worked-example"))]
    assert results[0].decisions.equals(results[1].decisions)


@pytest.mark.everywhere(always="site")
def test_upload_edit_undo_save_and_reopen(blank, other_host, host, downloads, tmp_path):
    page = blank.open(other_host.url)
    before = picture(page)
    (tmp_path / "ring.csv").write_text(RING)
    page.upload(tmp_path / "ring.csv")
    assert page.text("#editor_headline h2").startswith("ring.csv has 6 sites and 8 links")
    assert "drawn" in page.text(".preview")
    page.click("Cancel")
    assert picture(page) == before
    page.upload(tmp_path / "ring.csv")
    page.click("Use this network")
    assert page.text("#setup_summary b") == "ring.csv, with backups"

    page.click("Scenario")
    page.enter("[data-set=capacity]", 77)
    place = page.graph("cy.$id('s1').renderedPosition()", "editor_map")
    drag = (
        page.hover("s1", "editor_map")
        .click_and_hold()
        .move_by_offset(20, 10)
        .move_by_offset(20, 10)
    )
    drag.release().perform()
    page.settle()
    assert abs(page.graph("cy.$id('s1').renderedPosition('x')", "editor_map") - place["x"] - 40) < 3
    page.click("Remove")
    page.tap("s2", "editor_map")
    assert page.texts("#editor_tabs button")[:2] == ["Sites (5)", "Links (6)"]
    page.click("Undo")
    assert page.texts("#editor_tabs button")[:2] == ["Sites (6)", "Links (8)"]
    assert page.graph("cy.$id('label-s0').data('text')", "editor_map") == "A (77)"
    page.click("Live")
    page.press("]", "f", Keys.ARROW_RIGHT)
    edited = picture(page)
    assert any("<b>x</b>" in label for label in page.labels(".label"))

    shutil.rmtree(Path(os.environ["LCSVNE_CACHE"]) / "scenarios", True)  # a restart on a new disk
    assert picture(page.open(other_host.url)) == edited
    replay = saved(page, downloads, "Save this moment", "ring.replay.json")
    drawing = ElementTree.parse(saved(page, downloads, "Map as on screen (SVG)", "*.svg"))
    assert any("<b>x</b>" in (text or "") for text in drawing.getroot().itertext())
    png = saved(page, downloads, "Map as on screen (PNG)", "substrate.png")
    assert png.read_bytes().startswith(b"\x89PNG")

    page.new_tab()
    page.open(host.url).upload(replay)
    assert picture(page) == edited


def test_a_bad_drop_leaves_the_run_as_it_was(page):
    page.press("]", "f")
    before, count = picture(page), arrived(page)
    page.js(
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([atob(arguments[0])], "cut.gml"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));""",
        base64.b64encode(b"graph [\n node [ id 1 ]\n edge [ source 1 ").decode(),
    )
    page.until(lambda: page.text("#message").startswith("Not opened"))
    assert "cut.gml" in page.text("#message")
    assert picture(page) == before
    page.press(Keys.ARROW_RIGHT, shift=True)
    assert arrived(page) == count + 1
