import pytest
from selenium.webdriver import Keys

from tests.browser.seeing import picture, title

SIDES = ("substrate", "rival_substrate")
BERLIN_WARSAW, FRANKFURT = "Berlin–Warsaw", "s10"


def count(page, selector):
    return [page.graph(f"cy.$({selector!r}).length", side) for side in SIDES]


@pytest.mark.everywhere
def test_cut_a_link_and_flood_a_region_side_by_side(page, place):
    page.click("Lessons")
    page.click("5.")
    page.click("2. Some networks go down")
    assert page.text("#lesson .text").startswith("Right.")
    page.find("#onward").click()
    page.settle()
    taught = title(page)
    cross = page.graph("cy.$('.face.failed').id()")
    page.js("lcsvne.act('end_lesson')")
    page.click("Events")
    page.click("Remove")
    page.click("Now")
    page.press("0")
    page.tap(cross.replace("x", "e"), "rival_substrate")  # on the left, a name lies over it
    assert BERLIN_WARSAW in title(page)
    page.click("Cut the link")
    assert title(page) == taught
    assert taught.endswith("5 are down under MW-MC, and none under FA-Link.")
    assert count(page, ".line.severed") == [1, 1]
    assert count(page, ".reason") == [1, 0]
    assert count(page, ".line.active")[0] == 0 < count(page, ".line.active")[1]
    page.click("Repair the link")
    assert count(page, ".line.severed") == [0, 0]

    page.press("0")
    page.click("Fail a region")
    page.press(Keys.ESCAPE)
    assert not page.texts(".disc-sheet")
    page.click("Fail a region")
    page.drag_disc(FRANKFURT, 15, "rival_substrate")
    assert title(page).startswith("Flood 1 takes Frankfurt and ")
    assert count(page, ".disc") == [1, 1]
    before = picture(page)
    page.open(page.driver.current_url)
    assert picture(page) == before
    if place == "server":  # a browser takes half a minute to decide the run again
        page.click("Plan for it")
        assert title(page).endswith("none under FA-Risk.")


def test_draw_a_group_name_it_and_fail_it(page):
    page.choose("algorithm", "(FA-Risk)")
    page.click("Scenario")
    page.click("Groups")
    page.click("Draw a region")
    page.drag_disc(FRANKFURT, 15, "editor_map")
    page.tap("s2", "editor_map")
    page.enter("[data-set=group]", "Rhine")
    assert len(page.texts(".member")) == 2
    page.click("Live")
    page.press("0")
    page.tap(FRANKFURT)
    page.click("Fail that")
    assert title(page) == "The group “Rhine” has failed. Every network is still running."
