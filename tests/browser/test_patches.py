"""Each patch of assets/maps/patches.mjs has its effect, against a page that goes without it."""

import pytest
from selenium.webdriver import Keys

# Counts the calls of a method, which is given as an expression for its owner and a name.
COUNT = """(owner => {{
    const method = owner.{1};
    window.calls = 0;
    owner.{1} = function (...all) {{ calls += 1; return method.apply(this, all); }};
}})({0})"""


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
