"""Lessons and links."""

import pytest
from selenium.webdriver import Keys

from dashboard.lessons.book import LESSONS
from tests.browser.seeing import picture


def turn(page, act, control):
    """Fails if the page stays, where a loop would never end."""
    before = page.text("#lesson")
    act(control)
    assert page.text("#lesson") != before, page.text("#message")


@pytest.mark.everywhere(always="site")
def test_a_first_visit_is_offered_the_lessons_and_goes_through_them_all(blank, host):
    page = blank.open(host.url)
    page.js("localStorage.clear()")
    own = picture(page.open(host.url))
    page.click("Two-minute lesson")
    answers = {"2": "Right. b moves to C", "1": "Not quite. Only MW accepts it"}
    answers = [*answers.items(), ("3", "Right. It reserves less"), ("3", "Right. None goes down")]
    lessons = list(LESSONS)[: len(answers)]  # the later ones have tests of their own
    for number, (name, (key, verdict)) in enumerate(zip(lessons, answers, strict=True), 1):
        assert page.text("#lesson .kicker").lower().endswith(name.lower())
        while not page.texts(".question"):
            turn(page, page.press, Keys.PAGE_DOWN)
        page.click(f"{key}. ")
        assert page.text("#lesson .text").startswith(verdict)
        assert bool(page.labels(".face.failed")) == (number in (1, 4))
        while page.text("#onward") == "Next ›":
            turn(page, page.click, "Next ›")
        page.click("Next lesson" if number < len(lessons) else "Close")
    assert picture(page) == own
    page.click("Lessons")
    page.click("1. An embedding")
    page.choose("algorithm", "RS-MC")
    assert page.text("#lesson").endswith("Back to the lesson End the lesson")
    page.click("Undo: switch to RS-MC")
    page.click("Undo: open the lesson")
    assert picture(page) == own
    assert not page.open(host.url).find("#offer").is_displayed()


def test_a_message_never_covers_a_lesson(page):
    page.click("Lessons")
    page.click("1. An embedding")
    box = "return arguments[0].getBoundingClientRect().toJSON()"
    for size in ((1366, 768), (911, 512), (390, 844)):
        page.resize(*size)
        page.js("lcsvne.act('find', arguments[0])", "nowhere " * 8)
        page.settle()
        message, lesson = (page.js(box, page.find(part)) for part in ("#message", "#lesson"))
        assert message["top"] < message["bottom"] <= lesson["top"] < lesson["bottom"] <= size[1]


def test_the_debugger_can_be_stepped_from_a_lesson(page):
    page.click("Lessons")
    page.click("2. Why")
    page.press(*[Keys.PAGE_DOWN] * 3)
    caption = page.text("#lesson .text")
    page.press("d")
    page.press(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    assert page.text("#step_count").startswith("Step 2 of")
    page.press("e")
    assert page.texts("#live[data-shown]")
    assert page.text("#lesson .text") == caption


def link(page):
    page.click("Share")
    address = page.until(lambda: page.js("return share.open && link.value"))
    page.click("Close")
    return address


@pytest.mark.everywhere
def test_a_link_opens_the_same_moment_in_a_fresh_tab(page, host, other_host):
    page.click("Scenario")
    page.enter("[data-set=capacity]", 33)
    page.click("Live")
    page.choose("algorithm", "(FA)")
    page.press("]", "f", Keys.ARROW_DOWN)
    page.find("button.route").click()
    page.settle()
    moment, to_live = picture(page), link(page)
    page.press("d", Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    step, to_debugger = page.texts("#step_headline, #step_count"), link(page)
    page.new_tab()
    page.open(to_debugger.replace(host.url, other_host.url))
    assert page.texts("#step_headline, #step_count") == step
    assert picture(page.open(to_live)) == moment
    page.open(to_live[:-20])
    assert page.text("#message") == "This link could not be opened: it is damaged or cut short"
    assert picture(page) == moment
