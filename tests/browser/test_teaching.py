"""Presenting the debugger, practice, talks and the room's address."""

import base64

from selenium.webdriver import ActionChains, Keys

from dashboard.lessons.talk import Talk
from dashboard.teaching.slides import slides_html
from scripts import driving
from tests.browser.seeing import leave, title
from tests.dashboard.asking import RUNS


def test_the_matching_lesson_is_presented_by_keyboard_alone(page):
    page.button("Lessons").send_keys(Keys.ENTER)
    page.button("6.").send_keys(Keys.ENTER)
    page.settle()
    page.press("p")
    steps = []
    while not page.texts(".question"):
        page.press(Keys.PAGE_DOWN)
        steps.append(page.text("#step_headline"))
    page.press("2")
    assert page.text("#lesson .text").startswith("Right. Another row moves aside.")
    while page.text("#onward") == "Next ›":
        page.press(Keys.PAGE_DOWN)
        steps.append(page.text("#step_headline"))
    assert page.texts("html[data-present] #prose h2") == ["Why it is the heaviest"]
    assert "Struck out" in steps[0]
    assert any("so node a moves from A to D" in step for step in steps)
    assert "So do the labels" in steps[-2]
    page.press(Keys.PAGE_UP)
    page.open(page.driver.current_url)
    assert page.text("#step_headline") == steps[-2]


def test_an_exercise_on_a_phone(page):
    page.resize(390, 844, touch=True)
    page.pick("Lessons")
    page.click("Exercises…")
    assert "this machine alone" in page.text("#reach")
    page.find("[name=topic] [value=tree]").click()
    page.click("Try the first")
    page.until(lambda: page.texts("#practice .choices"))
    page.settle()
    page.tap("e0", "step_map")
    assert page.texts("#practice [aria-pressed=true]") == ["A–B"]
    page.click("Check")
    assert page.text(".mark.wrong").startswith("Not quite.")
    page.click("A–B")
    asked = page.text("#step_headline")
    page.click("Show me")
    links = [row.split()[0] for row in page.texts("#numbers tbody tr")]
    assert page.text(".mark") == "All done: 0 of 1 question right at the first try."

    page.click("Stop practising")
    page.click("Practise")
    assert page.text("#step_headline") == asked
    for link in links:
        page.click(link)
    page.click("Check")
    assert page.text(".mark.right") == "Right."
    assert page.js("return document.documentElement.scrollWidth") == 390


def download(page, downloads, label, pattern):
    page.click(label)
    return page.until(lambda: next((f for f in downloads.glob(pattern) if f.stat().st_size), None))


def test_a_talk_is_recorded_reopened_and_played_from_its_export(
    blank, downloads, tmp_path, monkeypatch
):
    monkeypatch.setenv("LCSVNE_CACHE", str(tmp_path))
    caption = "<b>bold</b> & plain"
    with driving.dashboard("--public-url", "https://example.org/class") as server:
        page = blank.open(server.url)
        page.click("Fail ")
        failure = title(page)
        page.press("a")
        page.press("d", Keys.ARROW_RIGHT)
        page.press("a")
        step, heading = page.text("#step_headline"), page.text("#step_headline h2")
        page.press("p", "q")
        page.find("#qr svg")
        assert (
            page.find("#link").get_attribute("value").startswith("https://example.org/class/#v1.")
        )
        page.click("Close")
        page.press("p")

        page.click("Lessons")
        page.click("My talk")
        page.find("[aria-label='Caption of page 1']").send_keys(caption, Keys.TAB)
        page.settle()
        page.click("Later")
        talk = download(page, downloads, "Save", "My-talk.talk.json")
        page.click("New")
        assert not page.texts("#talk_form li")
        page.click("Close")
        page.upload(talk)
        page.click("Play")
        assert page.text("#step_headline") == step
        page.press(Keys.ARROW_RIGHT)
        assert (title(page), page.text("#lesson .text")) == (failure, caption)
        page.click("Lessons")
        page.click("My talk")
        slides = download(page, downloads, "Export", "My-talk.html")
        leave(page)

    page.driver.get(slides.as_uri())
    assert page.text("[aria-current=page] h2") == heading
    ActionChains(page.driver).send_keys(Keys.ARROW_RIGHT).perform()
    assert page.texts("[aria-current=page] :is(h2, p.text)") == [failure, caption]
    page.resize(844, 390, touch=True)
    for kind, points in (("Start", [200]), ("Move", [500]), ("End", [])):
        touches = [{"x": x, "y": 150} for x in points]
        page.driver.execute_cdp_cmd(
            "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches}
        )
    page.until(lambda: page.text("[aria-current=page] h2") == heading)
    assert page.js("return performance.getEntriesByType('resource')") == []
    pdf = base64.b64decode(
        page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]
    )
    assert pdf.count(b"/Type /Page\n") == 2


def test_a_long_caption_leaves_the_answers_in_view_and_an_export_cuts_nothing_off(page, tmp_path):
    run = {"scenario": "germany50", "load": 40}
    question = {"options": [f"{number} {'word ' * 22}" for number in range(4)]}
    slide = {"live": {"run": run}, "caption": "A long caption. " * 25, "question": question}
    slide["debugger"] = {"run": run, "request": 106, "step": 56, "pane": "matrix"}
    talk = Talk(pages=[slide])
    (tmp_path / "long.talk.json").write_text(talk.text())
    page.resize(1280, 800)
    page.upload(tmp_path / "long.talk.json")
    page.click("Play")
    assert page.js("return lesson.firstChild.scrollHeight <= lesson.firstChild.clientHeight")
    assert sum(page.find(".question :last-child").rect[side] for side in ("y", "height")) <= 800

    (tmp_path / "long.html").write_text(slides_html(RUNS, talk, False, "tab"), "utf-8")
    leave(page)
    page.driver.get((tmp_path / "long.html").as_uri())
    ActionChains(page.driver).send_keys(Keys.END).perform()
    cut_off = """const floor = slides[current].querySelector("footer").getBoundingClientRect().top;
        return [...slides[current].querySelectorAll("td")].map(cell => cell.getBoundingClientRect())
            .map(box => box.bottom > floor || box.right > innerWidth + 1)"""
    assert set(page.js(cut_off)) == {False}
