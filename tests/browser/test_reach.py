"""The keyboard, a finger, a pointer at rest, and input that comes twice."""

from selenium.webdriver import ActionChains, Keys

from tests.browser.seeing import is_on_top, title, touch

CUT_HEADINGS = """return [...document.querySelectorAll(".side > header p")]
    .filter(e => e.scrollHeight > e.clientHeight + 1).map(e => e.textContent)"""
PICKED_OUT = """return document.querySelector("[data-pointed]") !== null
    || [...lcsvne.canvases.values()].some(({cy}) => cy.$(".pointed, .aside").length)"""

CROWDING = """const shown = selector => [...document.querySelectorAll(selector)]
        .filter(e => e.checkVisibility({visibilityProperty: true}));
    const floating = shown(".floating:not(.verdict), .verdict p");
    const meet = (a, b) => a.left < b.right && b.left < a.right
        && a.top < b.bottom && b.top < a.bottom;
    const over = floating.filter(e => floating.some(other =>
        other !== e && meet(e.getBoundingClientRect(), other.getBoundingClientRect())));
    const tall = shown(".legend").filter(e => e.scrollHeight > e.clientHeight + 1);
    return [...over, ...tall].map(e => e.textContent)"""


def focused(page):
    return page.js("return document.activeElement.textContent")


def test_the_keyboard_fails_repairs_floods_and_keeps_its_place(page):
    page.js("arguments[0].focus()", page.button("Fail Warsaw"))
    for successor in ("Repair Warsaw", "Fail Warsaw"):
        page.press(Keys.ENTER)
        assert focused(page) == successor
    page.press("o", Keys.ARROW_LEFT, "+", Keys.ENTER)
    assert title(page).startswith("Flood 1 takes ")

    flood = title(page), page.text(".pager")
    page.find("#speed").send_keys(Keys.ARROW_DOWN)
    assert page.find("#speed").get_attribute("value") == "5"
    assert (title(page), page.text(".pager")) == flood
    page.click("Enlarge the charts")
    page.press(Keys.ESCAPE)
    assert not page.texts("#live[data-enlarged]")


def test_only_a_pointer_that_moves_picks_something_out(page):
    ActionChains(page.driver, duration=0).move_to_element(page.find("button.route")).perform()
    page.until(lambda: page.js(PICKED_OUT))
    for key in "pp":
        page.press(key)
        assert not page.js(PICKED_OUT)
    ActionChains(page.driver, duration=0).move_by_offset(2, 1).perform()  # a hand at rest
    assert not page.js(PICKED_OUT)
    ActionChains(page.driver, duration=0).move_by_offset(20, 0).perform()
    page.until(lambda: page.js(PICKED_OUT))
    page.js("lcsvne.act('arrivals', 1)")  # as in play, with no key or click
    page.settle()
    assert not page.js(PICKED_OUT)


def test_a_term_answers_the_pointer_the_keyboard_and_a_finger(page):
    page.press("d")
    term = page.find("#step_headline .detail .term")
    assert term.text == "weight"
    page.js("arguments[0].focus()", term)
    assert page.text("#tip").startswith("A data centre's room")
    page.press(Keys.TAB, shift=True)
    assert page.text("#tip").startswith("A part of a customer's network")
    page.press(Keys.SHIFT)
    assert not page.find("#tip").is_displayed()
    ActionChains(page.driver, duration=0).move_to_element(term).perform()
    page.until(lambda: page.text("#tip").startswith("A data centre's room"))
    page.resize(360, 740, touch=True)
    page.press(Keys.SHIFT)
    touch(page, term.rect["x"] + 10, term.rect["y"] + 8)
    box = page.find("#tip").rect
    assert page.text("#tip").startswith("A data centre's room")
    assert 0 <= box["x"] < box["x"] + box["width"] <= 360


def test_on_a_phone_nothing_floats_over_another_and_the_legend_takes_two_lines(blank, server):
    blank.resize(390, 844, touch=True)
    page = blank.open(server.url)
    page.js("offer.hidden = false")
    for action in ("", "Fail ", "o", "Next ›", "b", "d"):
        if action == "o":
            page.js("offer.hidden = true")
            page.press("o", "+", Keys.ENTER)
        elif action:
            (page.click if action[1:] else page.press)(action)
        for width in (360, 375, 390):
            page.resize(width, 740, touch=True)
            page.settle()
            assert page.js(CROWDING) == [], (action, width)


def test_a_phone_declines_the_offer_and_a_tap_that_floods_selects_nothing(blank, server):
    blank.resize(360, 740, touch=True)
    page = blank.open(server.url)
    page.js("offer.hidden = false")
    assert is_on_top(page, page.button("No, thanks"))
    page.pick("Fail a region")
    touch(page, *page.place("s10"))
    assert title(page).startswith("Flood 1 takes ")


def test_side_by_side_at_150_percent_each_heading_gives_its_whole_reason(page):
    page.resize(911, 512)
    page.choose("rival", "(Unprotected)")
    for keys in ("b", "]]f"):
        page.press(keys)
        assert page.js(CUT_HEADINGS) == []


def test_two_tabs_add_to_one_talk_and_a_double_click_moves_a_page_once(page):
    def pages():
        return [text.split(":")[0] for text in page.texts("#talk_form li b")]

    driver, first = page.driver, page.driver.current_window_handle
    page.js("localStorage.removeItem('lcsvne.talk')")
    page.open(address := driver.current_url)
    page.new_tab()
    page.open(address).press("d")
    page.press("a")
    driver.switch_to.window(first)
    page.until(lambda: page.js("return sessionStorage['lcsvne.talk']"))
    page.press("a")
    page.js("lcsvne.act('my_talk')")
    page.until(lambda: pages() == ["Debugger", "Live"])
    ActionChains(driver, duration=0).click(page.button("Later")).pause(0.25).click().perform()
    page.settle()
    assert pages() == ["Live", "Debugger"]
    page.js("localStorage.removeItem('lcsvne.talk')")
