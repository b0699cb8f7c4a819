import pytest
from selenium.webdriver import Keys

from tests.browser.seeing import arrived, sketched, title


@pytest.mark.everywhere
def test_fa_beside_mw_mc_through_a_failure(page):
    page.choose("scenario", "germany50")
    page.choose("algorithm", "(FA)")
    page.choose("rival", "(MW-MC)")
    page.click("Next disagreement")
    count = arrived(page)
    assert title(page) == f"FA accepts request r{count}, and MW-MC blocks it."
    assert page.text("#own_heading p") == f"Accepts r{count}."
    assert page.find("#content .request-graph .culprit")
    cuts = [page.graph("cy.$('.cut').length", side) for side in ("substrate", "rival_substrate")]
    assert cuts[0] == 0 < cuts[1]

    for side, algorithm in (("own", "FA"), ("rival", "MW-MC")):
        page.find(f"#{side}_heading button").click()
        page.settle()
        assert page.find("#variant").get_attribute("value") == algorithm
        page.click("Live")

    page.tap(page.graph("cy.$('.face.working')[0].id()"))
    _, kept, *cases = (int(cell[1:]) for cell in page.texts(".sides > :first-child .case b")[:5])
    assert kept == max(cases)
    assert not page.texts(".sides > :last-child .case")
    page.click("Fail ")
    assert title(page).endswith("has failed. Every network is still running.")
    for graph in ("substrate", "rival_substrate"):
        assert len(page.labels(".face.failed", graph)) == 1
        assert page.graph("cy.$('.arrow').length", graph)
    page.press(Keys.ARROW_RIGHT, shift=True)
    assert arrived(page) == count + 1
    assert list(sketched(page, "revenue"))[-2:] == ["FA", "MW-MC"]

    page.choose("rival", "Unprotected")
    page.click("Networks")
    assert "with no backup" in page.text(".sides > :last-child .row:has(.chip.down)")


@pytest.mark.everywhere
def test_could_the_blocked_request_have_fitted(page):
    page.choose("scenario", "grouping trap")
    page.click("Explain why")
    page.click("Could it fit")
    page.until(lambda: page.text("#step_headline h2").startswith("Yes, it could have fitted"))
    assert "gap" not in page.text("#step_headline")
    assert len(page.labels(".face.working", "step_map")) == 3
    assert page.graph("cy.$('.line.working').length", "step_map")
