"""Each patch of assets/maps/patches.mjs has its effect, against a page that goes without it."""

import pytest
from selenium.webdriver import Keys

# Counts the calls of a method, which is given as an expression for its owner and a name.
COUNT = """(owner => {{
    const method = owner.{1};
    window.calls = 0;
    owner.{1} = function (...all) {{ calls += 1; return method.apply(this, all); }};
}})({0})"""
PIXELS = """[...cy.container().querySelector("[data-id=layer2-node]").getContext("2d")
    .getImageData(0, 0, cy.width(), cy.height()).data].filter((_, n) => n % 52 === 3)"""


@pytest.fixture
def both(blank, server):
    """Gives what `observe` finds with a patch, and without it."""

    def compare(patch, observe):
        found = [observe(blank.open(server.url))]
        blank.js("sessionStorage.clear()")
        blank.leave_out(patch)
        return *found, observe(blank.open(server.url))

    return compare


def calls_in_steps(page, owner, method):
    page.graph(COUNT.format(owner, method))
    page.press(*[Keys.ARROW_RIGHT] * 2)
    return page.js("return calls")


def test_deaf_keeps_taps_out_of_the_components_props(both):
    def has_heard(page):
        page.tap("s0")
        return page.js("return 'tapNode' in dash_component_api.getLayout('substrate').props")

    assert both("deaf", has_heard) == (False, True)


def test_direct_draws_without_the_cache_of_bitmaps(both):
    cache = "cy.renderer().data.eleTxrCache"
    patched, usual = both("direct", lambda page: calls_in_steps(page, cache, "getElement"))
    assert patched == 0 < usual


def test_plain_draws_links_itself_and_they_look_the_same(both):
    def observe(page):
        page.press(Keys.HOME)
        page.graph(COUNT.format("cy.renderer()", "drawEdge"))
        page.click("Zoom out")
        return page.js("return calls"), page.graph(PIXELS)

    (patched, ours), (usual, theirs) = both("plain", observe)
    assert patched == 0 < usual
    difference = sum(abs(one - other) for one, other in zip(ours, theirs, strict=True))
    assert difference < 0.1 * sum(theirs)


def test_alike_works_out_fewer_styles_and_they_are_the_same(both):
    def observe(page):
        calls = calls_in_steps(page, "Object.getPrototypeOf(cy.style())", "getContextMeta")
        page.press("]", "f", "l", "l", Keys.ARROW_RIGHT)
        styles = "cy.elements().map(e => [e.id(), [e.style(), e.boundingBox()]])"
        return calls, dict(page.graph(styles))

    (patched, ours), (usual, theirs) = both("alike", observe)
    assert 0 < patched < usual
    assert ours == theirs
