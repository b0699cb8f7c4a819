"""Takes the pictures in docs/pictures from the real dashboard.

python -m scripts.pictures
"""

from scripts import driving

FOLDER = driving.ROOT / "docs" / "pictures"


def main() -> None:
    with driving.dashboard() as server, driving.browser() as page:
        page.open(server.url).save_picture(FOLDER / "live.png")
        page.tap(page.graph("cy.$('.facility.working')[1].id()"))
        page.press("f")
        page.find("h1").click()
        page.save_picture(FOLDER / "failure.png")
        page.press("u", "d")
        page.click("3 Matching")
        while "path flips" not in page.text("#step_sentence") and "Match" in page.text(
            "#pseudocode"
        ):
            page.click("Step ›")
        page.save_picture(FOLDER / "debugger.png")
        page.click("Compare")
        page.click("Run")
        page.until(lambda: "is done" in page.text("#sweep_sentence"), 600)
        page.save_picture(FOLDER / "compare.png")


if __name__ == "__main__":
    main()
