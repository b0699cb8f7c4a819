"""Lessons, presenting, links, the ranking and the report, and who can use them."""

import random
from importlib import resources

import pytest
from selenium.webdriver import Keys

import lcsvne
from dashboard.lessons.book import LESSONS
from scripts import driving
from tests.browser.seeing import arrived, picture, saved

TRAVELLERS = """window.travelled = [];
new MutationObserver(changes => changes.forEach(({addedNodes}) => addedNodes.forEach(node =>
    node.className === "traveller" && travelled.push(node.textContent)))
).observe(document.body, {childList: true, subtree: true})"""


def test_a_first_visit_is_offered_the_lessons_and_goes_through_them_all(blank, server):
    page = blank.open(server.url)
    page.js("localStorage.clear()")
    own = picture(page.open(server.url))
    page.click("Take a two-minute lesson")
    answers = {"2": "Right. b moves to C", "1": "Not quite. Only MW accepts it"}
    answers = [*answers.items(), ("3", "Right. It reserves less"), ("3", "Right. None goes down")]
    for number, (title, (key, verdict)) in enumerate(zip(LESSONS, answers, strict=True), 1):
        assert page.text("#lesson small").endswith(title)
        while not page.texts(".question"):
            page.press(Keys.PAGE_DOWN)
        page.click(f"{key}. ")
        assert page.text("#lesson p").startswith(verdict)
        assert bool(page.labels(".facility.failed")) == (number in (1, 4))
        while page.text("#onward") == "Next ›":
            page.click("Next ›")
        page.click("Next lesson" if number < len(LESSONS) else "Close")
    assert picture(page) == own
    page.click("Lessons")
    page.click("1. An embedding")
    page.js("algorithm.focus()")
    page.press(" ")
    page.find("input[value=MW-AC]:focus")  # the menu moves the focus a frame after each key
    page.press(Keys.ARROW_DOWN)
    page.find("input[value=RS-MC]:focus")
    page.press(Keys.ENTER)
    page.until(lambda: not page.text("#lesson"))
    page.until(lambda: page.js("return document.activeElement.id") == "algorithm")
    page.click("Back to your own run")
    assert picture(page) == own
    assert not page.open(server.url).find("#offer").is_displayed()


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_presenting_by_keyboard_with_an_animated_failover(page, motion):
    features = [{"name": "prefers-reduced-motion", "value": motion}]
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    size = "return parseFloat(getComputedStyle(sentence.firstChild).fontSize)"
    usual, before = page.js(size), page.text("#sentence")
    page.press("p")
    assert page.js(size) > 1.4 * usual
    shown = [page.find(part).is_displayed() for part in (".top", "#lists", "#revenue_chart")]
    assert shown == [False, False, True]
    page.press(Keys.PAGE_DOWN)
    assert page.text("#sentence") != before
    page.js(TRAVELLERS)
    page.press(Keys.PAGE_UP, "]", "f")
    page.driver.execute_async_script("lcsvne.afterPaint(arguments[0])")
    assert page.text("#sentence").startswith("Facility Aachen failed: 4 networks moved")
    assert len(page.js("return travelled")) == (0 if motion == "reduce" else 4)
    page.press(Keys.ESCAPE)
    assert page.find(".top").is_displayed()


def link(page):
    page.click("Share")
    address = page.until(lambda: page.js("return share.open && link.value"))
    page.click("Close")
    return address


def test_a_link_opens_the_same_moment_in_a_fresh_browser(page, server, gunicorn):
    page.click("Scenario")
    page.enter("[data-set=capacity]", 33)
    page.click("Live")
    page.choose("algorithm", "FA")
    page.press("]", "f", Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    page.find("#lists .row.network:nth-child(2)").click()
    page.settle()
    moment, to_live = picture(page), link(page)
    page.press("d", Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    step, to_debugger = page.texts("#step_sentence, #step_count"), link(page)
    with driving.browser() as fresh:
        fresh.open(to_debugger.replace(server.url, gunicorn.url))
        assert fresh.texts("#step_sentence, #step_count") == step
        assert picture(fresh.open(to_live)) == moment
        fresh.open(to_live[:-20])
        assert fresh.text("#message") == "This link could not be opened: it is damaged or cut short"
        assert picture(fresh) == moment
        fresh.expect_no_errors()


def test_a_large_network_is_searched_and_shared_as_a_file(page, tmp_path):
    dice = random.Random(1)
    names = ["Zürich", *(f"{dice.getrandbits(60):x}" for _ in range(449))]
    sites = "".join(f"{name},{dice.random()},{dice.random()}\n" for name in names)
    links = "".join(f"{names[n]},{names[n - step]}\n" for n in range(450) for step in (1, 7))
    (tmp_path / "sites.csv").write_text("id,x,y\n" + sites, "utf-8")
    (tmp_path / "links.csv").write_text("source,target\n" + links, "utf-8")
    page.upload(tmp_path / "sites.csv", tmp_path / "links.csv")
    page.click("Use this network")
    whole = page.graph("cy.zoom()")
    page.press(*[Keys.ARROW_RIGHT] * 3, shift=True)
    shown = "cy.$('.facility').filter(e => e.visible()).map(e => e.id())"
    assert page.graph(shown) == page.graph("cy.$('.placed').map(e => e.id())") != []
    switch = page.graph("cy.$('.switch').min(e => e.position('x') + e.position('y')).ele.id()")
    page.hover(switch).click_and_hold().move_by_offset(15, 0).move_by_offset(
        15, 0
    ).release().perform()
    assert switch in page.js("return lcsvne.graphs.substrate.own.dragged")
    page.find("#find").send_keys("zurich", Keys.ENTER)
    page.until(lambda: page.texts(".details h3") == ["Facility Zürich"])
    assert page.graph("cy.zoom()") > max(1, 2 * whole)
    assert len(page.graph(shown)) == 450
    sides = "['x', 'y'].map(c => e.source().position(c) - e.target().position(c))"
    tie = f"Math.round(Math.hypot(...{sides}))"
    assert set(page.graph(f"cy.$('.tie').map(e => {tie})")) == {22}  # the dragged site's too
    page.click("Zoom to request")
    inside = (
        "(({x, y}) => x > 0 && y > 0 && x < cy.width() && y < cy.height())(e.renderedPosition())"
    )
    assert set(page.graph(f"cy.$('.placed').map(e => {inside})")) == {True}
    page.click("Share")
    assert "too large for a link" in page.text("#link_note")
    assert page.texts("#share button:not([hidden])") == ["Close", "Save a replay file"]


def test_the_ranking_shows_a_failure_and_its_report_opens_offline(page, downloads):
    before = picture(page)
    page.click("Lose a site?")
    name, networks, *_ = page.texts("button.row.risk")[0].split()
    assert len(page.texts("button.row.risk")) == page.graph("cy.$('.shaded').length") == 50
    page.click(name)
    assert page.text("#sentence").startswith(f"Without {name}, {networks} of 34 networks would run")
    page.click("Two at once")
    page.click(page.text("button.row.risk b"))
    down = page.text("button.row.risk span")
    assert page.text("#sentence").endswith(f"and {down} would be down.")
    assert len(page.labels(".facility.failed")) == 2
    page.click("Active")
    assert (picture(page), arrived(page)) == (before, 99)

    hostile = "<img src=x>"
    page.click("Scenario")
    page.enter("[data-set=title]", hostile)
    page.enter(f"[aria-label='Name of {name}']", hostile)
    report = saved(page, downloads, "Save a printable report", "*.report.html")
    page.driver.get(report.as_uri())
    page.find("#revenue .xtick")
    assert page.text("#ranking1 tbody tr").startswith(f"{hostile} {networks} ")
    assert page.js("return [document.images.length, performance.getEntriesByType('resource')]") == [
        0,
        [],
    ]
    assert "Load (Erlangs) 40" in page.text("body")


def test_a_sweep_with_random_failures_shows_the_trade_off(page):
    page.click("Compare")
    for name in ("MW-AC", "RS-MC", "RS-AC", "SE", "Full-P", "Unprotected"):
        page.find(f"[name=algorithms][value={name}]").click()
    form = {"scenario": "nobel-us", "seeds": 1, "requests": 200, "loads": 10}
    page.js("for (const [k, v] of Object.entries(arguments[0])) sweep_form[k].value = v", form)
    page.enter("[name=mtbf]", 5)
    page.until(lambda: "is done" in page.text("#sweep_sentence"), 90)
    safe, bare = (row.split() for row in page.texts("#trade_off tbody tr"))
    assert float(safe[2][:-1]) > float(bare[2][:-1])
    assert int(safe[3]) > int(bare[3]) == 0
    point = page.find("#sweep_failing_migrations .point")
    driving.ActionChains(page.driver).move_to_element(point).pause(0.2).click().perform()
    page.until(lambda: page.find("#live").is_displayed())
    moves = lcsvne.run(lcsvne.generate("nobel-us", load=10, requests=200, mtbf=5)).metrics
    assert page.text(".migrations b") == str(moves["migrations"])


@pytest.mark.parametrize(("theme", "size"), [("light", (1366, 768)), ("dark", (768, 1024))])
def test_no_view_has_a_serious_violation_or_runs_off_the_screen(blank, server, theme, size):
    features = [{"name": "prefers-color-scheme", "value": theme}]
    blank.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    blank.resize(*size)
    page, faults = blank.open(server.url), {}
    assert page.js("return document.documentElement.dataset.theme") == theme
    page.js(resources.files("axe_playwright_python").joinpath("axe.min.js").read_text("utf-8"))

    def audit(*clicks):
        for label in clicks:
            page.click(label)
        found = page.driver.execute_async_script(
            """axe.run({resultTypes: ["violations"]}).then(({violations}) => arguments[0](violations
                .filter(own => ["serious", "critical"].includes(own.impact))
                .map(own => [own.id, own.nodes[0].html, own.nodes[0].failureSummary])))"""
        )
        if page.js("return document.documentElement.scrollWidth > innerWidth"):
            found.append("too wide")
        if found:
            faults[clicks] = found

    page.choose("scenario", "nobel-us")
    page.press("]", "f")
    audit()
    audit("Lose a site?")
    audit("Debugger", "3 Matching")
    audit("What if")
    audit("Compare")
    audit("Scenario")
    audit("Workload")
    audit("Draw a request", "Add a node", "Add a node", "File")
    page.press(Keys.ESCAPE)
    audit("Lessons", "2. Why", "Next ›")
    audit("Share")
    assert faults == {}
