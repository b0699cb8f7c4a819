from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

from tests.browser.seeing import arrived


def test_fa_beside_mw_mc_through_a_failure(page):
    page.choose("algorithm", "FA")
    page.choose("rival", "MW-MC")
    page.click("Next disagreement")
    assert (
        page.text("#sentence")
        == "They disagree on request r101: FA accepts it, and MW-MC blocks it."
    )
    assert "accepted" in page.text("#substrate_heading")
    assert (
        page.graph("cy.$('.cut').length", "rival_substrate")
        > 0
        == page.graph("cy.$('.cut').length")
    )

    page.tap(
        page.graph(
            "cy.$('.facility.working').filter(e => e.data('label').includes('Münster')).id()"
        ),
        "rival_substrate",
    )
    loads = [int(cell) for cell in page.texts("#lists .case b")]
    assert page.texts("#lists .case.sets b")[0] == str(max(loads)) == str(loads[0])
    assert not page.texts("#rival_lists .case")
    page.click("Fail Münster")
    for graph, lists in (("substrate", "#lists"), ("rival_substrate", "#rival_lists")):
        assert "Münster" in page.labels(".facility.failed", graph)[0]
        assert page.labels(".facility.active", graph)
        assert page.texts(f"{lists} .chip.recovered")
        assert not page.texts(f"{lists} .chip.down")
    page.press(Keys.ARROW_RIGHT, shift=True)
    assert arrived(page) == 102
    page.find("#revenue_chart .xtick")
    assert page.js("return revenue_chart.data.map(curve => curve.name)") == ["FA", "MW-MC"]

    view = "[cy.zoom(), cy.pan(), cy.$id('s0').position()]"
    before = page.graph(view)
    page.hover("s0", "rival_substrate").click_and_hold().move_by_offset(9, 9).move_by_offset(
        9, 9
    ).release().perform()
    ActionChains(page.driver).scroll_from_origin(
        ScrollOrigin.from_element(page.find("#substrate")), 0, -200
    ).perform()
    page.until(lambda: page.graph("cy.zoom()") != before[0])
    assert page.graph(view, "rival_substrate") == page.graph(view)
    assert page.graph(view)[2] != before[2]

    page.choose("rival", "Unprotected")
    assert "with no backup" in page.text("#rival_lists .row:has(.chip.down)")


def test_could_the_blocked_request_have_fitted(page):
    page.choose("scenario", "grouping trap")
    page.click("Explain why")
    page.click("Could it fit?")
    page.until(lambda: page.text("#step_sentence").startswith("Yes, it could have fitted"))
    assert "(optimal)" in page.text("#step_sentence")
    assert len(page.labels(".facility.working")) == 3
    assert page.graph("cy.$('.path.working').length")
