import time

import pytest
from selenium.webdriver import ActionChains, Keys

import lcsvne
from tests.browser.seeing import arrived, paths, picture, plotted, viewport


@pytest.fixture(scope="module")
def germany():
    """The opening run, as the Python API sees it."""
    return lcsvne.run(lcsvne.generate("germany50")).decisions


def test_it_opens_on_a_loaded_backbone_with_a_request_highlighted(page, germany):
    decision = germany.iloc[arrived(page) - 1]
    assert page.text("#sentence") == decision.text
    assert page.graph("[cy.$('.switch').length, cy.$('.facility').length]") == [50, 50]
    assert page.graph("cy.$('.facility[working > 0]').length") > 25
    assert page.labels(".facility.working") == [f"{n}: {at}" for n, at in decision.working.items()]
    assert page.labels(".virtual", "request_graph") == list(decision.working)
    assert page.find("#revenue_chart .js-line").size["width"] > 100
    size = "const e = document.documentElement; return [e.scrollWidth, e.scrollHeight]"
    assert page.js(size) == [1366, 768]
    loaded = page.js("return performance.getEntriesByType('resource').map(e => e.name)")
    assert all(url.startswith(page.driver.current_url) for url in loaded)


def test_stepping_moves_the_charts_forward_and_back(page, germany):
    start, before = arrived(page), picture(page)
    for _ in range(3):
        page.click("Arrival »")
    so_far = germany[: start + 3]
    page.until(lambda: plotted(page, "blocking")[0][-1] == start + 3)
    blocked = 100 * (~so_far.accepted).cumsum() / (so_far.index + 1)
    assert plotted(page, "blocking")[1] == pytest.approx(blocked.tolist(), abs=1e-3)
    earned = so_far.revenue.cumsum() / so_far.arrival
    assert plotted(page, "revenue")[1] == pytest.approx(earned.tolist(), abs=1e-3)
    assert page.text("#blocking") == f"{blocked.iloc[-1]:.1f}%"
    page.press(*[Keys.ARROW_LEFT] * 3, shift=True)
    assert picture(page) == before
    page.until(lambda: plotted(page, "revenue")[0][-1] == start)
    page.press(*[Keys.ARROW_RIGHT] * 7)
    assert picture(page) != before
    for _ in range(7):
        page.click("‹ Event")
    assert picture(page) == before


def test_play_pause_scrub_and_rewind(page):
    start = arrived(page)
    for menu in ("#speed", "#algorithm"):  # one that is closed unused hands the keys back
        page.find(menu).click()
        page.press(Keys.ESCAPE)
    page.press("+", "+")
    assert page.find("#speed").get_attribute("value") == "20"
    page.find("#play").click()
    page.until(lambda: arrived(page) > start + 5)
    page.press(" ")
    paused = picture(page)
    time.sleep(0.5)
    assert (page.text("#play"), picture(page)) == ("Play", paused)
    page.find("#timeline").click()
    page.settle()
    assert 480 < arrived(page) < 520
    page.click("Start")
    assert arrived(page) == page.graph("cy.$('.path, [working > 0], [share > 0]').length") == 0
    page.until(lambda: plotted(page, "blocking")[0] == [])
    assert page.text("#blocking") == "–"


def test_play_stops_at_the_end(worked):
    worked.click("Play")
    worked.until(lambda: worked.text("#play") == "Play")
    assert worked.text("#sentence").startswith("Network r1 left")


def test_the_next_blocked_request_shows_its_reason(page, germany):
    expected = germany[arrived(page) :].query("not accepted").iloc[0]
    page.click("Next blocked")
    assert page.text("#sentence") == expected.text
    assert "blocked" in page.text("#request_title")
    [need] = page.labels(".wire.culprit", "request_graph")
    assert 0 <= max(int(label.split()[0]) for label in page.labels(".cut")) < int(need)


def test_failing_and_repairing_a_facility(worked):
    page, whole = worked, picture(worked)
    assert paths(page, ".working") == {"AC", "CE", "AB", "BD", "DF"}
    assert paths(page, ".backup") == {"BC", "AC"}
    page.tap("f0")
    assert "Capacity 40: 10 working, 0 backup, 30 free" in page.text("#lists")
    page.click("Fail A")
    assert page.labels(".facility.failed") == ["× a: A"]
    assert page.labels(".facility.active") == ["a: B"]
    assert page.graph("cy.$('.move').map(e => [e.source().id(), e.target().id()])") == [
        ["f0", "f1"]
    ]
    assert (paths(page, ".active"), paths(page, ".working")) == ({"BC", "CE", "BD", "DF"}, set())
    assert page.texts(".row.network") == ["r1 recovered a: A → B"]
    page.until(lambda: plotted(page, "blocking")[2] == [("failure", 1)])

    page.tap("f1")
    page.press("f")
    assert page.texts(".row.network") == ["r1 down a lost its facility and its backup, B"]
    page.press("u")
    page.tap("f0")
    page.click("Repair A")
    assert page.texts(".row.network") == ["r1 protected 3 nodes, 2 links"]
    assert page.graph("cy.$('.failed, .active, .move').length") == 0
    page.until(lambda: plotted(page, "revenue")[2] == [("failure", 1), ("repair", 1)])

    page.find(".outage.failure button").click()
    page.hover("f3")
    page.press(Keys.ESCAPE)
    page.find("h1").click()
    assert picture(page) == whole
    page.until(lambda: plotted(page, "revenue")[2] == [])


def test_a_double_click_fails_once(worked):
    worked.tap("f4")
    ActionChains(worked.driver).double_click(worked.find("#facility_menu button")).perform()
    worked.settle()
    assert len(worked.texts(".outage")) == len(worked.labels(".facility.failed")) == 1


def test_a_link_tells_who_holds_it_and_pointing_links_the_graphs(worked):
    worked.tap("e1")
    assert "Link A–C Bandwidth 25: 5 working, 4 backup, 16 free" in worked.text("#lists")
    assert worked.texts("button.holder") == ["r1 5 for a–b 4 for a–c"]
    worked.hover("l0", "request_graph")
    worked.until(lambda: paths(worked, ".pointed") == {"AC", "CE", "BC"})
    assert paths(worked, ".aside") == {"AB", "BD", "DF", "AC"}


def test_lists_select_networks_and_events(page):
    start = arrived(page)
    name = page.texts(".row.network b")[4]
    page.find(".row.network:nth-child(5)").click()
    page.settle()
    assert page.text("#request_title h2") == f"Request {name}"
    page.click("Events")
    events = page.texts(".row.event span")
    page.find(".row.event:nth-child(6)").click()
    page.settle()
    assert page.text("#sentence") == events[5]
    assert arrived(page) < start
    assert page.texts(".row.event span") == events


def test_another_algorithm_gets_the_same_requests(page):
    start, request = arrived(page), page.labels("[label]", "request_graph")
    page.choose("algorithm", "Full-P")
    other = lcsvne.run(lcsvne.generate("germany50"), "Full-P").decisions
    assert page.text("#sentence") == other.text[start - 1]
    assert page.labels("[label]", "request_graph") == request
    page.press(Keys.ARROW_RIGHT, shift=True)  # the keys steer the run again
    assert arrived(page) == start + 1


def test_load_and_seed_choose_the_run_and_bad_values_leave_it(page):
    page.enter("#load", 70)
    page.enter("#seed", 3)
    expected = lcsvne.run(lcsvne.generate("germany50", load=70, seed=3)).decisions
    assert page.text("#sentence") == expected.text[arrived(page) - 1]
    before = picture(page)
    for field, value in (("load", "-4"), ("load", "-4"), ("seed", "<b>x</b>"), ("requests", "1e9")):
        kept = page.find(f"#{field}").get_attribute("value")
        page.enter(f"#{field}", value)
        assert page.text("#message").startswith(f"{field.capitalize()}: should be")
        assert value in page.text("#message")
        assert picture(page) == before
        assert page.find(f"#{field}").get_attribute("value") == kept
        page.find("#message").click()


def test_zoom_pan_and_dragged_sites_survive_steps_and_a_reload(page):
    fitted = viewport(page)
    page.hover("s0").click_and_hold().move_by_offset(9, 9).move_by_offset(9, 40).release().perform()
    ActionChains(page.driver).scroll_to_element(page.find("#substrate")).perform()
    page.js(
        """document.querySelector('#substrate canvas').dispatchEvent(
            new WheelEvent('wheel', {deltaY: -30, clientX: 600, clientY: 400, bubbles: true}))"""
    )
    moved = viewport(page)
    assert all(now != then for now, then in zip(moved, fitted, strict=True))
    page.press(Keys.ARROW_RIGHT, "b")
    page.choose("algorithm", "SE")
    assert viewport(page) == moved
    assert viewport(page.open(page.driver.current_url)) == moved
    page.click("Fit")
    assert viewport(page)[0] < moved[0]
