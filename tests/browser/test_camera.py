"""The map under the user's hand, and the camera that follows the subject."""

import random
from math import dist

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

from tests.browser.seeing import arrived, is_in_view, places, title


def span(page, graph="substrate"):
    """How far apart the first two sites are on screen."""
    at = places(page, graph)
    return dist(at["s0"], at["s1"])


def is_following(page):
    return page.find("#live [data-action=follow]").get_attribute("aria-pressed") == "true"


def scroll(page, graph):
    origin = ScrollOrigin.from_element(page.find(f"#{graph}"))
    ActionChains(page.driver).scroll_from_origin(origin, 0, -60).pause(0.1).perform()
    page.settle()


def drag(page, site, graph):
    held = page.hover(site, graph).click_and_hold()
    held.move_by_offset(10, 10).move_by_offset(10, 30).release().perform()
    page.settle()


def test_a_zoom_and_a_dragged_site_survive_steps_and_a_reload(page):
    fitted, whole = places(page), span(page)
    drag(page, "s5", "substrate")
    assert places(page)["s5"] == pytest.approx([fitted["s5"][0] + 20, fitted["s5"][1] + 40], abs=2)
    scroll(page, "substrate")
    assert span(page) > 1.05 * whole
    assert not is_following(page)
    moved = places(page)
    page.press(Keys.ARROW_RIGHT, "b")
    page.choose("algorithm", "(SE)")
    assert places(page) == moved
    assert places(page.open(page.driver.current_url)) == moved
    page.click("Fit")
    assert span(page) == pytest.approx(whole, rel=0.02)


def test_maps_side_by_side_move_as_one(page):
    page.choose("rival", "(FA)")
    before = places(page)
    drag(page, "s0", "rival_substrate")
    scroll(page, "substrate")
    own, rival = places(page), places(page, "rival_substrate")
    assert own != before
    assert max(dist(own[site], rival[site]) for site in own) < 2


def test_the_camera_follows_a_choice_but_not_play_nor_after_a_move(page):
    page.choose("scenario", "germany50")
    page.click("Fit")
    whole = places(page)
    page.find("#play").click()
    start = arrived(page)
    page.until(lambda: arrived(page) > start + 1)
    page.press(" ")
    assert places(page) == whole

    for _ in range(4):
        page.click("Zoom in")
    own = places(page)
    page.press("]", "f")
    assert places(page) == own
    assert not is_in_view(page, ".face")
    page.click("Auto-zoom")
    assert is_following(page)
    assert is_in_view(page, ".face")


def test_a_large_network_is_searched_followed_and_shared_as_a_file(page, tmp_path):
    dice = random.Random(1)
    names = ["Zürich", *(f"{dice.getrandbits(60):x}" for _ in range(449))]
    sites = "".join(f"{name},{n % 45},{n // 45}\n" for n, name in enumerate(names))
    links = "".join(f"{names[n]},{names[n - by]}\n" for by in (1, 45) for n in range(by, 450))
    (tmp_path / "sites.csv").write_text("id,x,y\n" + sites, "utf-8")
    (tmp_path / "links.csv").write_text("source,target\n" + links, "utf-8")
    page.upload(tmp_path / "sites.csv", tmp_path / "links.csv")
    page.click("Use this network")
    page.click("Fit")
    whole = span(page)
    assert len(places(page)) == 450
    page.find("#find").send_keys("zurich", Keys.ENTER)
    page.until(lambda: "Zürich" in title(page))
    page.settle()
    assert span(page) > 2 * whole
    assert is_in_view(page, ".selected")
    page.press(Keys.ESCAPE)
    page.press(*[Keys.ARROW_RIGHT] * 3, shift=True)
    assert is_in_view(page, ".face")
    page.click("Share")
    assert "too large for a link" in page.text("#link_note")
    assert page.texts("#share button:not([hidden])") == ["Close", "Save a replay file"]
