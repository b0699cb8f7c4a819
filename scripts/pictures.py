"""Takes the pictures in docs/pictures from the real dashboard.

python -m scripts.pictures
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from selenium.webdriver import Keys

import lcsvne
from scripts import driving

FOLDER = driving.ROOT / "docs" / "pictures"


def main() -> None:
    with driving.dashboard() as server, driving.browser() as page:
        page.open(server.url).click("No, thanks")
        for take in (
            _live,
            _phone,
            _side_by_side,
            _talk,
            _debugger,
            _compare,
            _plan,
            _lesson,
            _editor,
        ):
            take(page)
    plugin = "--plugin", "examples/roomiest.py", "--algorithm", "Roomiest"
    with driving.dashboard(*plugin) as server, driving.browser() as page:
        page.open(server.url).click("No, thanks")
        page.press("d")
        page.press(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
        _save(page, "plugin")
        _delay(page)
        _customers(page)


def _save(page: driving.Page, name: str) -> None:
    page.js("document.getElementById('message').click()")
    page.rest_mouse()
    page.save_picture(FOLDER / f"{name}.png")


def _live(page: driving.Page) -> None:
    _save(page, "live")
    page.click("Fail ")
    _save(page, "failure")


def _phone(page: driving.Page) -> None:
    page.resize(390, 844)
    page.settle()
    _save(page, "phone")
    page.resize(1366, 768)
    page.settle()
    page.click("Undo")


def _side_by_side(page: driving.Page) -> None:
    page.choose("rival", "Unprotected")
    page.click("Fail ")
    _save(page, "side-by-side")
    page.click("Undo")
    page.choose("rival", "No other algorithm")


def _debugger(page: driving.Page) -> None:
    page.press("b")
    _save(page, "block")
    page.press(Keys.ARROW_LEFT, "d")
    _save(page, "answer")
    page.click("3 Matching")
    while not page.texts("#bipartite .lost"):  # until a row has to give up its facility
        page.click("Next ›")
    _save(page, "debugger")


def _delay(page: driving.Page) -> None:
    page.click("Live")
    page.choose("algorithm", "MW-MC")
    with TemporaryDirectory() as folder:
        file = Path(folder) / "Europe.json"
        lcsvne.save(lcsvne.generate("nobel-eu", requests=200, delay_stretch=1.5), file)
        page.upload(file)
    page.click("Use this")
    page.press("b")
    _save(page, "delay")


def _customers(page: driving.Page) -> None:
    page.choose("scenario", "A regional carrier")
    page.click("Plan")
    page.click("Three Valleys")
    _save(page, "customers")
    page.click("Prices")
    page.find("[name=currency]").send_keys("€", Keys.ENTER)
    page.until(lambda: page.texts(".answers .use"), 600)
    _save(page, "laying")


def _compare(page: driving.Page) -> None:
    page.click("Compare")
    page.click("Run")
    page.until(lambda: page.text("#sweep_headline").lower().startswith("done"), 600)
    _save(page, "compare")


def _plan(page: driving.Page) -> None:
    page.click("Plan")
    page.click("Make a plan")
    page.until(lambda: page.texts("#plan_blocking .xtick"), 600)
    _save(page, "plan")


def _lesson(page: driving.Page) -> None:
    page.click("Lessons")
    page.click("1. ")
    page.pick("Light or dark")
    page.press("p")
    while not page.texts(".question"):
        page.click("Next ›")
    _save(page, "lesson")
    page.click("Close")
    page.press("p")
    page.pick("Light or dark")


def _talk(page: driving.Page) -> None:
    page.click("Fail ")
    page.press("a")
    page.click("Undo")
    page.click("Lessons")
    page.click("My talk")
    caption = "One data centre fails. Every network on it moves to a backup that was waiting."
    page.find("[data-talk=caption]").send_keys(caption, Keys.TAB)
    home = page.driver.current_url
    with TemporaryDirectory() as folder:
        saving = {"behavior": "allow", "downloadPath": folder}
        page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
        page.click("Export")
        page.driver.get(page.until(lambda: next(Path(folder).glob("*.html"), None)).as_uri())
        page.driver.save_screenshot(str(FOLDER / "talk.png"))
    page.open(home)


def _editor(page: driving.Page) -> None:
    page.click("Scenario")
    page.click("Draw a request")
    for sites in ((0, 6, 12), (4, 17, 23), (8, 16, 27)):
        page.click("Add a node")
        for site in sites:
            page.tap(f"s{site}", "editor_map")
    for node in (0, 1, 0, 2):
        page.find(f"#draft [data-action=tap_node][data-value='{node}']").click()
        page.settle()
    _save(page, "editor")


if __name__ == "__main__":
    main()
