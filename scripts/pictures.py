"""Takes the pictures in docs/pictures from the real dashboard.

python -m scripts.pictures
"""

from scripts import driving

FOLDER = driving.ROOT / "docs" / "pictures"


def main() -> None:
    with driving.dashboard() as server, driving.browser() as page:
        page.open(server.url).click("×")
        for take in (_live, _debugger, _compare, _lesson, _editor):
            take(page)


def _save(page: driving.Page, name: str) -> None:
    page.js("lcsvne.say(''); lcsvne.tip(null); lcsvne.point(null)")
    page.until(lambda: not page.texts(".traveller"))
    page.save_picture(FOLDER / f"{name}.png")


def _live(page: driving.Page) -> None:
    _save(page, "live")
    page.click("Lose a site?")
    _save(page, "ranking")
    page.click("Active")
    page.tap(page.graph("cy.$('.facility.working')[1].id()"))
    page.press("f")
    page.find("h1").click()
    _save(page, "failure")
    page.press("u")


def _debugger(page: driving.Page) -> None:
    page.press("d")
    page.click("3 Matching")
    while "path flips" not in page.text("#step_sentence") and "Match" in page.text("#pseudocode"):
        page.click("Step ›")
    _save(page, "debugger")


def _compare(page: driving.Page) -> None:
    page.click("Compare")
    page.click("Run")
    page.until(lambda: "is done" in page.text("#sweep_sentence"), 600)
    _save(page, "compare")


def _lesson(page: driving.Page) -> None:
    page.click("Lessons")
    page.click("1. ")
    page.js("lcsvne.actions.theme()")
    page.press("p")
    while not page.texts(".question"):
        page.click("Next ›")
    _save(page, "lesson")
    page.click("Close")
    page.press("p")
    page.js("lcsvne.actions.theme()")


def _editor(page: driving.Page) -> None:
    page.choose("scenario", "nobel-eu")
    page.click("Scenario")
    page.click("Draw a request")
    for sites in ((0, 6, 12), (4, 17, 23), (8, 16, 27)):
        page.click("Add a node")
        for site in sites:
            page.tap(f"s{site}", "plan")
    for node in (0, 1, 0, 2):
        page.tap(f"n{node}", "draft")
    _save(page, "editor")


if __name__ == "__main__":
    main()
