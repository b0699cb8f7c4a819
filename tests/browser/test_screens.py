"""Any window, any theme: the map's share, the size of the type, touch, and axe-core."""

from importlib import resources
from itertools import combinations

import pytest
from selenium.webdriver import Keys

from tests.browser.seeing import faces, prefer, title, touch
from tests.marks import seldom

MAP_SHARE = """const box = arguments[0].getBoundingClientRect();
    const across = Math.min(box.right, innerWidth) - Math.max(box.left, 0);
    const down = Math.min(box.bottom, innerHeight) - Math.max(box.top, 0);
    return across * down / innerWidth / innerHeight"""
# Each text on show and its size in pixels: in the page, its SVGs and charts, and on the maps.
TEXT_SIZES = """const found = [];
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const shows = element => element.checkVisibility({visibilityProperty: true});
    while (walker.nextNode()) {
        const {data, parentElement: parent} = walker.currentNode;
        if (!data.trim() || !shows(parent) || parent.closest("#js-plotly-tester")) continue;
        const {a, b} = parent.getScreenCTM?.() ?? {a: 1, b: 0};
        found.push([parseFloat(getComputedStyle(parent).fontSize) * Math.hypot(a, b), data]);
    }
    for (const {cy, frame} of lcsvne.canvases.values()) {
        for (const node of shows(frame) ? cy.$("[text]") : []) {
            found.push([node.numericStyle("font-size") * cy.zoom(), node.data("text")]);
        }
    }
    return found"""
AUDIT = """axe.run({resultTypes: ["violations"]}).then(({violations}) => arguments[0](violations
    .filter(own => ["serious", "critical"].includes(own.impact))
    .map(own => [own.id, own.nodes[0].html, own.nodes[0].failureSummary])))"""


def is_too_wide(page):
    return page.js("return document.documentElement.scrollWidth > innerWidth")


def smaller_than(page, least):
    sizes = page.js(TEXT_SIZES)
    assert len(sizes) > 10
    return [(size, text) for size, text in sizes if size < least - 0.01]


def touch_button(page, label):
    button = page.button(label)
    page.js("arguments[0].scrollIntoView({block: 'nearest'})", button)
    box = page.js("return arguments[0].getBoundingClientRect().toJSON()", button)
    touch(page, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


@pytest.mark.parametrize(
    ("width", "height", "least"),
    [
        (1366, 768, 0.55),
        seldom(911, 512, 0.4),
        (390, 844, 0.4),
        seldom(1920, 1080, 0.55),
        seldom(768, 1024, 0.4),
    ],
)
def test_the_map_is_the_page_and_no_text_is_small(blank, server, width, height, least):
    blank.resize(width, height, touch=width < 800)
    page = blank.open(server.url)
    for keys in ("", "b", "]f", "l"):
        page.press(keys)
        assert page.js(MAP_SHARE, page.find("#substrate")) >= least
        assert not is_too_wide(page)
        assert smaller_than(page, 12) == []
    page.press("ds")
    assert not is_too_wide(page)
    assert smaller_than(page, 12) == []


def test_presenting_is_readable_from_the_back_and_goes_by_clicker(page):
    page.resize(1920, 1080)
    page.press("p")
    shown = [page.find(part).is_displayed() for part in (".top", ".request-graph", ".legend")]
    assert shown == [False, True, True]
    before = title(page)
    page.press(Keys.PAGE_DOWN)
    assert title(page) != before
    for keys in (Keys.PAGE_UP, "]f"):
        page.press(keys)
        assert smaller_than(page, 18) == []
    assert title(page).startswith("The data centre in Amsterdam has failed.")
    page.press(Keys.ESCAPE)
    assert page.find(".top").is_displayed()


@pytest.mark.parametrize("scenario", ["germany50", seldom("nobel-eu"), seldom("paper's set-up")])
def test_labels_as_the_browser_sets_them_keep_clear_of_each_other(page, scenario):
    """The server reckons with a table of letter widths. This measures the real ones."""
    page.choose("scenario", scenario)
    measure = """cy.$('.label, .face').map(e => {
        const pen = document.createElement('canvas').getContext('2d');
        pen.font = ['weight', 'size', 'family'].map(name => e.style('font-' + name)).join(' ');
        const lines = e.data('text').split('\\n'), isFace = e.hasClass('face');
        const width = isFace ? e.width() : Math.max(...lines.map(t => pen.measureText(t).width));
        const height = isFace ? e.height() : lines.length * e.numericStyle('font-size');
        return {text: e.data('text'), isFace, ...e.position(), width, height};
    })"""
    for keys in ("", "]f", "b"):
        page.press(keys)
        boxes = page.graph(measure)
        assert len(boxes) > 10
        assert not [
            (one["text"], other["text"])
            for one, other in combinations(boxes, 2)
            if not (one["isFace"] and other["isFace"])
            and 2 * abs(one["x"] - other["x"]) < one["width"] + other["width"]
            and 2 * abs(one["y"] - other["y"]) < one["height"] + other["height"]
        ]


def test_a_phone_fails_a_site_takes_a_lesson_and_debugs_by_touch(blank, server):
    blank.resize(390, 844, touch=True)
    page = blank.open(server.url)
    touch(page, *page.place(page.graph("cy.$('.face.working')[0].id()")))
    touch_button(page, "Fail ")
    assert "has failed" in title(page)
    assert page.graph("cy.$('.face.active').length") == 1
    for label in ("More", "Lessons", "1. ", "Next ›", "Next ›"):
        touch_button(page, label)
    assert page.text("#lesson .kicker").lower().startswith("lesson 1, 3 of")
    assert faces(page, ".working") == {"A": "a", "E": "b", "F": "c"}
    for label in ("Close", "Live", "Debugger", "Next phase", "Next ›"):
        touch_button(page, label)
    assert page.find("#bipartite").is_displayed()
    assert not page.text("#step_count").startswith("Step 1 ")
    assert not is_too_wide(page)


@pytest.mark.parametrize(("theme", "size"), [("light", (1366, 768)), ("dark", (1024, 768))])
def test_no_view_has_a_serious_violation_or_runs_off_the_screen(blank, server, theme, size):
    prefer(blank, color_scheme=theme, reduced_motion="reduce")
    blank.resize(*size)
    page, faults = blank.open(server.url), {}
    assert page.js("return document.documentElement.dataset.theme") == theme
    page.js(resources.files("axe_playwright_python").joinpath("axe.min.js").read_text("utf-8"))

    def audit(*clicks):
        for label in clicks:
            page.click(label)
        found = page.driver.execute_async_script(AUDIT) + smaller_than(page, 12)
        if found or is_too_wide(page):
            faults[clicks] = found or "too wide"

    audit()
    audit("Fail ")
    audit("Events")
    audit("Figures")
    page.choose("rival", "(FA)")
    audit("Now")
    page.press("]")
    audit()
    audit("Debugger", "3 Matching")
    audit("What if")
    audit("Compare")
    audit("Scenario")
    audit("Workload")
    audit("Draw a request", "Add a node", "Add a node", "More")
    page.press(Keys.ESCAPE)
    audit("Lessons", "2. Why", "Next ›")
    audit("Share")
    assert faults == {}
