"""Undo and redo from every view, and a map that depends on its moment alone."""

import os
import random
import shutil
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys

from dashboard.lessons.book import LESSONS
from tests.browser.seeing import picture, pixels_apart, shot, title
from tests.marks import seldom

LISTEN = """window.said = [];
    new MutationObserver(() => said.push(message.innerText)).observe(message, {childList: true})"""


def undo_says(page):
    return page.text(".history [data-action=undo]").replace("Undo ", "Undo: ", 1)


def differs_from_a_reload(page):
    """How many pixels of the maps on screen a reload changes. The camera shows the whole."""
    page.rest_mouse()
    page.js("lcsvne.act('fit')")
    page.settle()
    before = shot(page)
    page.open(page.driver.current_url).js("lcsvne.act('fit')")
    page.settle()
    return pixels_apart(before, shot(page))


def test_undo_is_its_verb_alone_where_there_is_no_room(page):
    page.click("Fail Warsaw")
    page.resize(911, 700)
    assert undo_says(page) == "Undo"
    style = "return getComputedStyle(arguments[0]).textOverflow"
    assert page.js(style, page.button("Undo: fail Warsaw")) != "ellipsis"


def test_every_kind_of_change_is_undone_and_redone_from_any_view(page):
    def edit():
        page.click("Scenario")
        page.enter("[data-set=capacity]", 33)
        page.click("Live")

    changes = {
        "fail Warsaw": lambda: page.click("Fail Warsaw"),
        "set the load to 9": lambda: page.enter("#load", 9),
        "change the capacity": edit,
        "compare with FA": lambda: page.choose("rival", "(FA)"),
        "switch the network": lambda: page.choose("scenario", "nobel-us"),
    }
    pictures = [picture(page)]
    for words, change in changes.items():
        change()
        assert undo_says(page) == f"Undo: {words}"
        pictures.append(picture(page))
    page.open(page.driver.current_url)
    page.js(LISTEN)
    views = ["Compare", "Plan", "Scenario", "Debugger", "Live"]
    for view, words, before in zip(views, reversed(changes), pictures[-2::-1], strict=True):
        page.click(view)
        page.js("said.length = 0")
        page.click("Undo")
        said = page.js("return said")  # on a busy machine, a notice of a late reply may follow it
        assert f"Undone: {words}." in said
        assert said[-1] == f"Undone: {words}." or any("Waiting for" in text for text in said), said
        page.click("Live")
        assert picture(page) == before
    for later in pictures[1:]:
        page.press("u", shift=True)
        assert picture(page) == later


def test_undo_names_a_later_failure_and_redo_brings_it_back(page):
    page.click("Fail Warsaw")
    failed = picture(page)
    page.press(Keys.HOME, "u")
    assert page.text("#message") == "Undone: fail Warsaw."
    page.press("u", shift=True)
    page.click("Events")
    assert page.text(".note.injection").startswith("The data centre in Warsaw has failed")
    assert picture(page) != failed  # it is still at the start


def test_undo_outlives_the_servers_cache_and_takes_one_change_at_a_time(page):
    page.click("Scenario")
    page.enter("[data-set=capacity]", 33, 44)
    page.find("[data-action=tab][data-value=request]").click()
    page.click("Add a node")
    for site in ("s0", "s1"):
        page.tap(site, "editor_map")
    ActionChains(page.driver).double_click(page.find("[data-action=submit]")).perform()
    page.until(lambda: page.find("#live").is_displayed())
    page.settle()
    assert page.find("#timeline").get_attribute("max") == "1001"
    page.click("Scenario")
    page.enter("[data-set=lifetime]", 7)
    page.click("Undo: change the lifetime")
    assert undo_says(page) == "Undo: submit a request"
    shutil.rmtree(Path(os.environ["LCSVNE_CACHE"]) / "scenarios")
    while undo_says(page) != "Undo: change the capacity":
        page.click("Undo")
    page.click("Undo")
    page.click("Sites")
    fields = page.js(
        "return [...document.querySelectorAll('[data-set=capacity]')].map(e => e.value)"
    )
    assert (fields[0], fields[1] == "44") == ("33", False)


def test_the_debugger_is_left_when_a_redo_leaves_no_request_to_explain(page):
    for label in ("Scenario", "New", "Undo", "Debugger", "Redo"):
        page.click(label)
    page.until(lambda: page.find("#live").is_displayed())
    assert page.text("#message") == "Redone: start a new scenario."
    page.click("Scenario")
    assert not page.text("#message")


def test_a_double_click_removes_one_site(page):
    page.click("Scenario")
    cross = page.find("[data-action=remove_site]")
    ActionChains(page.driver, duration=0).click(cross).pause(0.25).click().perform()
    page.settle()
    assert page.texts("#editor_tabs button")[0] == "Sites (27)"


@pytest.mark.parametrize("rounds", [1, seldom(3)])
def test_after_random_commands_the_map_is_as_after_a_reload(page, rounds):
    commands = [(Keys.ARROW_RIGHT,) * 3, ("]", "f"), ("]", "]", "f"), ("r",), ("u",), ("b",)]
    commands += [(Keys.ARROW_DOWN,), ("o", Keys.ARROW_LEFT, Keys.ENTER), (Keys.ARROW_LEFT,)]
    chance = random.Random(1)
    for _ in range(rounds):
        for keys in chance.sample(commands, len(commands)):
            page.press(*keys)
        assert differs_from_a_reload(page) == 0, title(page)
    before = shot(page)
    page.graph("cy.$('.face, .ring').style('background-color', '#0f0').length")
    assert pixels_apart(before, shot(page)) > 0  # a change of colour alone is seen


@pytest.mark.thorough
def test_each_page_of_each_lesson_is_as_after_a_reload(page):
    """The pages are turned first, so that each is drawn over the one before it."""
    found = []
    for number in range(len(LESSONS)):
        page.js("lcsvne.act('learn', arguments[0])", number)
        page.settle()
        while True:
            page.js("lcsvne.act('fit')")
            page.settle()
            found.append((page.js("return {...sessionStorage}"), shot(page)))
            if page.find("#onward").get_attribute("data-action") != "turn":
                break
            page.press(Keys.PAGE_DOWN)
    assert len(found) > 3 * len(LESSONS)
    for stored, turned in found:
        page.js("sessionStorage.clear(); Object.assign(sessionStorage, arguments[0])", stored)
        page.open(page.driver.current_url).js("lcsvne.act('fit')")
        page.settle()
        assert pixels_apart(turned, shot(page)) == 0, page.text("#lesson")
