"""Stepping, failing and selecting in the Live view."""

import time

import pytest
from selenium.webdriver import ActionChains, Keys

import lcsvne
from dashboard.ui.labels import LABELS
from tests.browser.seeing import (
    arrived,
    faces,
    paths,
    picture,
    places,
    plotted,
    prefer,
    sketched,
    title,
)

OPENING = lcsvne.generate("nobel-eu")
NAMES = OPENING.substrate.labels
# Notes, for each frame of a failover, where its node is and whether its new path shows yet.
WATCH = """window.watched = [];
(function look() {
    const token = document.querySelector(".traveller"), {cy} = lcsvne.canvases.get("substrate");
    if (token) watched.push([token.textContent, token.style.translate, cy.$(".awaited").length]);
    requestAnimationFrame(look);
})()"""


@pytest.fixture(scope="module")
def decisions():
    """The opening run, as the Python API sees it."""
    return lcsvne.run(OPENING).decisions


def guests(page, kind):
    """The site of each virtual node that is drawn as `kind`."""
    drawn = faces(page, kind, names=NAMES)
    return {node: site for site, text in drawn.items() for node in text.split()}


def test_it_opens_on_europe_with_one_network_drawn(page, decisions):
    decision = decisions.iloc[arrived(page) - 1]
    assert title(page).startswith(f"Network {decision.request} is accepted")
    assert len(places(page)) == 28
    assert guests(page, ".working") == decision.working
    assert page.texts("button.node .badge") == list(decision.working)
    colours = """const {width, height} = arguments[0];
        const {data} = arguments[0].getContext("2d").getImageData(0, 0, width, height);
        const counts = new Map();
        new Uint32Array(data.buffer).forEach(dot => counts.set(dot, (counts.get(dot) ?? 0) + 1));
        return [...counts.values()].map(count => count / width / height)"""
    land, sea = sorted(page.js(colours, page.find("#live .geography")))[-2:]
    assert min(land, sea) > 0.25
    assert page.find("#revenue_chart_sketch [data-name=MW-MC]").size["width"] > 80
    size = "const e = document.documentElement; return [e.scrollWidth, e.scrollHeight]"
    assert page.js(size) == [1366, 768]
    loaded = page.js("return performance.getEntriesByType('resource').map(e => e.name)")
    assert all(url.startswith(page.driver.current_url) for url in loaded)
    assert not any("plotly" in url for url in loaded)  # it would hold up the first click


@pytest.mark.everywhere
def test_stepping_moves_the_charts_forward_and_back(page, decisions):
    start, before = arrived(page), picture(page)
    for _ in range(3):
        page.click("Next arrival")
    so_far = decisions[: start + 3]
    blocked = 100 * (~so_far.accepted).cumsum() / (so_far.index + 1)
    assert plotted(page, "blocking")[1] == pytest.approx(blocked.tolist(), abs=1e-3)
    across, down = sketched(page, "blocking")["MW-MC"].T
    assert across == pytest.approx((so_far.index + 1) / (1.04 * len(so_far)), abs=1e-3)
    assert down == pytest.approx((1.12 - blocked.to_numpy() / blocked.max()) / 1.14, abs=1e-3)
    earned = so_far.revenue.cumsum() / so_far.arrival
    assert plotted(page, "revenue")[1] == pytest.approx(earned.tolist(), abs=1e-3)
    assert page.text("#blocking") == f"{blocked.iloc[-1]:.1f}%"
    page.press(*[Keys.ARROW_LEFT] * 3, shift=True)
    assert picture(page) == before
    assert len(sketched(page, "revenue")["MW-MC"]) == start
    page.press(*[Keys.ARROW_RIGHT] * 7)
    assert picture(page) != before
    for _ in range(7):
        page.click("‹ Back")
    assert picture(page) == before


def test_play_pause_scrub_and_rewind(page):
    start = arrived(page)
    for menu in ("#speed", "[popovertarget=setup]"):  # one that is closed hands the keys back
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
    page.press(Keys.HOME)
    assert arrived(page) == page.graph("cy.$('.line, .face, [working > 0]').length") == 0
    assert title(page) == "28 sites and 41 links, with nothing on them yet."


def test_play_stops_at_the_end(worked):
    worked.click("Play")
    worked.until(lambda: worked.text("#play") == "Play")
    assert title(worked) == "Network r1 has left."


def test_the_next_blocked_request_shows_its_reason(page, decisions):
    expected = decisions[arrived(page) :].query("not accepted").iloc[0]
    page.click("Next blocked")
    assert title(page).startswith(f"Request {expected.request} is blocked")
    assert page.text("#content .nodes").split(" between ")[0].removeprefix("Its ") in expected.text
    assert page.find("#content .request-graph .culprit")


@pytest.mark.everywhere(always=True)
def test_failing_and_repairing_a_facility(worked):
    page, whole = worked, picture(worked)
    assert paths(page, ".working") == {"AC", "CE", "AB", "BD", "DF"}
    assert paths(page, ".backup") == {"BC", "AC"}
    page.tap("f0")
    assert "Capacity 40 units: 10 working, 0 backup, 30 free" in page.text("#content")
    page.click("Fail A")
    assert title(page) == "The data centre at A has failed. Every network is still running."
    assert (faces(page, ".failed").keys(), faces(page, ".active")) == ({"A"}, {"B": "a"})
    assert page.graph("cy.$('.arrow.move').map(e => e.id())") == ["m0-1"]
    assert paths(page, ".active") == {"BC", "CE", "BD", "DF"}
    assert paths(page, ".ghost") == {"AC", "AB"}
    assert page.texts(".counts b") == ["1"]

    page.tap("f1")
    page.press("f")
    assert title(page) == "The data centre at B has failed. 1 network went down."
    assert paths(page, ".active") == paths(page, ".working") == set() != paths(page, ".down")
    assert page.labels(".label.reason")
    page.click("Undo: fail B")
    page.press(Keys.ESCAPE)  # B is still selected, as it was before it failed
    page.click("Repair A")
    assert title(page) == "The data centre at A is repaired. Every network is running."
    assert page.graph("cy.$('.failed, .active, .move').length") == 0

    page.click("Events")
    for left in (1, 0):
        page.find(".note.injection button").click()
        page.settle()
        assert len(page.texts(".note.injection")) == left
    page.click("Now")
    page.press(Keys.ESCAPE)
    assert picture(page) == whole


def test_a_failover_is_told_one_network_at_a_time_and_marked_in_the_charts(page):
    page.click("Fail ")
    page.until(lambda: plotted(page, "blocking")[2] == [("failure", arrived(page))])
    moved = int(page.text(".counts b"))
    assert moved > 1
    told = set()
    for _ in range(moved):
        assert page.text(".pager h3").endswith("moved to a backup")
        told.add(page.text(".pager h3"))
        [(node, site)] = guests(page, ".active").items()
        [row] = [row for row in page.texts("button.node") if "→" in row]
        assert row.split()[::3] == [
            node,
            site,
        ]
        assert page.graph("cy.$('.arrow.move').length") == 1
        page.click("Next network")
    assert len(told) == moved
    page.click("Repair ")
    page.until(lambda: [mark for mark, _ in plotted(page, "revenue")[2]] == ["failure", "repair"])


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_a_node_travels_before_its_new_path_shows_and_again_on_replay(worked, motion):
    prefer(worked, reduced_motion=motion)
    worked.js(WATCH)
    for button in ("Fail A", "Show the move again"):
        worked.click(button)
        nodes, stops, hidden = zip(*worked.js("return watched.splice(0)"), strict=True)
        assert set(nodes) == {"a"}
        assert (len(set(stops)) > 2) == (motion != "reduce")
        assert all(hidden)
        assert worked.graph("cy.$('.awaited').length") == len(worked.texts(".traveller")) == 0


def test_a_double_click_fails_once(worked):
    worked.tap("f4")
    ActionChains(worked.driver).double_click(worked.find("#actions .primary")).perform()
    worked.settle()
    assert faces(worked, ".failed").keys() == {"E"}
    worked.click("Events")
    assert len(worked.texts(".note.injection")) == 1


def test_a_link_is_pointed_at_and_pinned_and_the_pin_survives_stepping(page):
    everything = page.graph("cy.$('.line').length")
    ActionChains(page.driver).move_to_element(page.find("button.route")).perform()
    page.until(lambda: page.graph("cy.$('.line.aside').length"))
    route = set(page.graph("cy.$('.line.pointed').map(e => e.id())"))
    page.find("button.route").click()
    page.settle()
    drawn = "cy.$('.line').not('.quiet').map(e => e.id())"
    assert set(page.graph(drawn)) == route
    assert len(route) < everything
    words = page.text("button.route[aria-pressed=true]")
    page.click("Next arrival")
    assert page.text("button.route[aria-pressed=true]") == words
    assert page.text("#content .note").startswith("Latest:")
    page.click("Deselect")
    assert not page.texts("button.route[aria-pressed=true]")


def test_a_substrate_link_tells_who_holds_it(worked):
    worked.tap("e1")
    assert title(worked).startswith("The link A–C carries 1 network")
    assert "Bandwidth 25 units: 5 working, 4 backup, 16 free" in worked.text("#content")
    assert worked.texts("button.holder") == ["r1 5 for link a–b 4 for link a–c"]


def test_lists_select_networks_and_events(page):
    start = arrived(page)
    page.click("Networks")
    name = page.texts(".row.listed b")[4]
    page.click(name)
    assert title(page).startswith(f"Network {name} is running")
    page.press(Keys.ESCAPE)
    page.click("Events")
    events = page.texts(".row.event span")
    page.find(".row.event:nth-child(6)").click()
    page.settle()
    assert page.text(".row.event[aria-pressed=true] span") == events[5]
    assert arrived(page) < start
    assert page.texts(".row.event span") == events


def test_another_algorithm_gets_the_same_requests(page):
    page.press(Keys.HOME, Keys.ARROW_RIGHT)
    request = page.find("#content .request-graph").get_attribute("textContent")
    page.choose("algorithm", "Unprotected")
    assert guests(page, ".working") == lcsvne.run(OPENING, "Unprotected").decisions.working[0]
    assert page.find("#content .request-graph").get_attribute("textContent") == request
    page.press(Keys.ARROW_RIGHT, shift=True)  # the keys steer the run again
    assert arrived(page) == 2


def test_load_and_seed_choose_the_run_and_bad_values_leave_it(page):
    page.enter("#load", 70)
    page.enter("#seed", 3)
    expected = lcsvne.run(lcsvne.generate("nobel-eu", load=70, seed=3)).decisions[: arrived(page)]
    assert page.text("#blocking") == f"{1 - expected.accepted.mean():.1%}"
    assert page.text("#setup_summary").endswith("70 networks at once (Erlangs)")
    before = picture(page)
    for field, value in (("load", "-4"), ("load", "-4"), ("seed", "<b>x</b>"), ("requests", "1e9")):
        kept = page.find(f"#{field}").get_attribute("value")
        page.enter(f"#{field}", value)
        assert page.text("#message").startswith(f"{LABELS[field]}: should be")
        assert value in page.text("#message")
        assert picture(page) == before
        assert page.find(f"#{field}").get_attribute("value") == kept
        page.find("#message").click()


def test_back_and_forward_move_between_the_views(page):
    views = ["live", "debugger", "compare", "editor"]
    for tab in ("Debugger", "Compare", "Scenario"):
        page.click(tab)
    for move, order in ((page.driver.back, views[-2::-1]), (page.driver.forward, views[1:])):
        for view in order:
            move()
            page.until(lambda view=view: page.find(".view[data-shown]").get_attribute("id") == view)
