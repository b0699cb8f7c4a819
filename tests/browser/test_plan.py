"""The Plan view, with its work in the real background."""

import networkx as nx
import pytest
from selenium.webdriver import Keys

import lcsvne
from tests.browser.seeing import is_on_top, picture, saved, title

HOSTILE = "<img src=x>"


def answer(page):
    page.until(lambda: not page.texts("#plan[data-working]"), 180)
    page.settle()
    return page.text("#plan_headline h2")


def test_upload_a_network_plan_apply_undo_and_save_the_report(page, tmp_path, downloads):
    graph = nx.relabel_nodes(nx.barbell_graph(4, 0), {3: HOSTILE, 4: "Ford"})
    nx.set_node_attributes(graph, 300, "capacity")
    nx.set_edge_attributes(graph, 300, "bandwidth")
    graph.edges[HOSTILE, "Ford"]["bandwidth"] = 20
    lcsvne.save(lcsvne.generate(graph, load=8, requests=400, nodes=(2, 3)), tmp_path / "two.json")
    page.upload(tmp_path / "two.json")
    page.click("Use this network")
    page.press(Keys.END)
    before = picture(page), page.text("#blocking")

    page.click("Plan")
    assert answer(page).startswith("Losing the ")
    assert f"from the rest: link {HOSTILE}–Ford" in page.text("#plan_remarks")
    page.click("Limits")
    assert answer(page).startswith(f"The link {HOSTILE}–Ford most of all")
    page.click("Make a plan")
    page.click("Cancel")
    assert answer(page) == "Press Make a plan to find out."
    page.find("[name=budget]").send_keys("60\n")
    page.until(lambda: page.texts("#plan[data-working]"))
    page.click("Live")
    page.press(Keys.ARROW_LEFT, Keys.ARROW_RIGHT)  # it steps meanwhile
    page.click("Plan")
    offer = answer(page)
    assert offer.startswith("Upgrade 1 link, at a cost of 60. Blocked requests fall")
    assert page.labels(".label.rank", "plan_map") == ["+60"]
    page.find("#plan_blocking .xtick")

    page.click("Apply this plan")
    page.click("Live")
    assert float(page.text("#blocking")[:-1]) < float(before[1][:-1])
    page.open(page.driver.current_url).click("Plan")
    page.click("Undo: apply the plan")
    assert answer(page) == offer
    page.click("Live")
    assert (picture(page), page.text("#blocking")) == before

    report = saved(page, downloads, "Save a printable report", "*.report.html")
    page.driver.get(report.as_uri())
    page.find("#chart_growth .xtick")
    assert offer in page.text("#answers")
    assert page.text("#upgrades tbody tr").startswith(f"1. {HOSTILE}–Ford link 20 +60")
    assert HOSTILE in page.find("figure svg").get_attribute("textContent")
    loaded = "return [document.images.length, performance.getEntriesByType('resource')]"
    assert page.js(loaded) == [0, []]


@pytest.mark.everywhere
def test_a_row_shows_its_failure_in_live_and_leaves_the_run_alone(page, place):
    before = picture(page)
    page.click("Plan")
    page.click("Now")
    name, *_, down, _, _, _ = page.texts("#plan button.row")[0].split()[1:]
    page.find("#plan button.row").click()
    page.until(lambda: title(page).startswith(f"Suppose we lose the whole site in {name}."))
    assert page.texts(".counts b")[-1] == down
    page.click("Back to Plan")
    if place == "server":  # a site makes no plan
        page.enter("[name=target]", "few")
        assert page.text("#message").startswith("Block at most: should be a number")
        assert is_on_top(page, page.find("[name=target]"))
    page.find("#among option[value=pairs]").click()
    page.until(lambda: "pairs of data centres" in answer(page))
    page.click("Live")
    assert picture(page) == before
