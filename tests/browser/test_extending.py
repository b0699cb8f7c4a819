"""The two recipes of docs/architecture.md, as users copied them from the released examples."""

import sys

from selenium.webdriver import Keys

from scripts import driving
from tests.browser.seeing import arrived, leave


def test_a_plain_dash_panel_keeps_in_step_with_the_screen(blank):
    port = driving.free_port()
    command = [sys.executable, "-m", "tests.frozen.examples-v1.panel"]
    with driving.running(command, port, PORT=str(port), HOST="127.0.0.1") as server:
        page = blank.open(server.url)

        def expect_in_step():
            title = f"Blocked of {arrived(page)} requests"
            shown = "return document.querySelector('#causes .gtitle')?.textContent"
            page.until(lambda: page.js(shown) == title)
            page.until(lambda: not page.texts("#causes[data-dash-is-loading=true]"))
            page.settle()
            assert page.js(shown) == title  # though the next step has been fetched by now
            bars = page.js("return document.querySelector('#causes .js-plotly-plot').data[0].y")
            assert f"{sum(bars) / arrived(page):.1%}" == page.text("#blocking")

        start = arrived(page)
        expect_in_step()
        for way in [Keys.ARROW_RIGHT] * 3 + [Keys.ARROW_LEFT] * 2:
            page.press(way, shift=True)
            expect_in_step()
        assert arrived(page) == start + 1
        leave(page)


def test_an_algorithm_in_one_file_is_in_live_the_debugger_and_a_sweep(blank):
    with driving.dashboard("--plugin", "tests/frozen/examples-v1/roomiest.py") as server:
        page = blank.open(server.url)
        page.choose("scenario", "nobel-us")
        page.choose("algorithm", "Roomiest")
        page.press(Keys.HOME, Keys.ARROW_RIGHT)
        assert "accepted" in page.text("#headline")
        page.press("d")
        page.click("2 Choosing")
        assert page.text("#step_headline").endswith("the roomiest left.")
        assert page.text("#pseudocode [aria-current]").startswith("take its two roomiest")
        page.click("Compare")
        page.js(
            """for (const box of sweep_form.algorithms) box.checked = box.value === "Roomiest";
            for (const [k, v] of Object.entries(arguments[0])) sweep_form[k].value = v""",
            {"scenario": "nobel-us", "seeds": 1, "requests": 100},
        )
        page.enter("[name=loads]", 10)
        page.until(lambda: page.text("#sweep_controls p") == "1 of 1 run", 90)
        page.find("#sweep_blocking .point")
        assert page.js("return sweep_blocking.data.map(curve => curve.name)") == ["Roomiest"]
        leave(page)
