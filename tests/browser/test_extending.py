"""Users' own panels and algorithms, also as they copied them from the released examples."""

import sys

from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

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


def test_a_plug_in_is_edited_stopped_at_a_breakpoint_and_shrunk(blank, tmp_path):
    file, code = tmp_path / "mine.py", (driving.ROOT / "examples" / "roomiest.py").read_text()
    file.write_text(code)

    def save(text, message):
        file.write_text(text)
        page.until(lambda: message in page.text("#message"))
        page.settle()

    with driving.dashboard("--plugin", str(file), "--algorithm", "Roomiest") as server:
        page = blank.open(server.url)
        page.click("Choose where to stop")
        Select(page.find("#stop_when")).select_by_visible_text("has a given size")
        page.find("#stop_size").send_keys("2", Keys.ENTER)
        page.settle()
        assert "2 nodes" in page.text("#headline")
        number = arrived(page)
        page.press("d", Keys.ARROW_RIGHT)
        page.until(lambda: "Node a takes the roomiest" in page.text("#step_headline"))
        assert "lcsvne.step" in page.text("#pseudocode [aria-current]")

        save(code.replace("max(", "min(").replace("the roomiest", "the fullest"), "Loaded mine.py")
        assert f"request r{number} " in page.text("#message")
        page.until(lambda: "Node a takes the fullest" in page.text("#step_headline"))
        page.click("Next with 2 nodes")
        page.until(lambda: f"Request r{number} " not in page.text("#step_request"))

        save("def (", "SyntaxError in mine.py, line 1")
        fault = "    assert len(working) < 4\n"
        save(code.replace('    return {"w', fault + '    return {"w'), "so the run stops there")
        page.until(lambda: "AssertionError" in page.text("#step_headline"))
        assert page.text("#pseudocode [aria-current]").endswith(fault.strip())

        page.click("Shrink the case")
        assert "to 1 request on" in page.text("#message")
        assert "AssertionError" in page.text("#step_headline")
        # The fault came before the backups, so the smallest case has no room for them.
        save(code, "is now blocked for matching; it was stopped by a fault")
        page.click("Undo: shrink the case")
        assert "Europe" in page.text("#step_setup")
        leave(page)
