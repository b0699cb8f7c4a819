"""A planner's way from a workbook to the brief."""

import base64
import re

import openpyxl
import pytest

import lcsvne
from tests.browser.seeing import saved, title
from tests.browser.test_plan import answer

HOSTILE = "<img src=x> & Sons"


def test_from_the_template_to_a_brief_of_two_pages(page, downloads, tmp_path):
    book = openpyxl.load_workbook(saved(page, downloads, "Get a template", "*.xlsx"))
    for row in book["Customers"].iter_rows():
        for cell in row:
            cell.value = HOSTILE if cell.value == "Three Valleys Clinics" else cell.value
    book.save(tmp_path / "ours.xlsx")
    page.upload(tmp_path / "ours.xlsx")
    assert "12 customers" in page.text("#editor_headline h2")
    page.click("Use this network")
    page.click("Plan")
    assert answer(page) == "Of 12 customers, 3 are blocked and 1 misses its target."

    page.click(HOSTILE)
    page.find(".costliest button").click()
    page.until(lambda: title(page).startswith("Suppose we lose the link"))
    assert f"{HOSTILE} would go down" in page.text("#content")
    page.click("Plan")
    page.click("Prices")
    page.find("[name=currency]").send_keys("EUR\n")
    page.until(lambda: page.texts(".answers .use"), 180)
    offer = answer(page)
    assert re.match(r"Lay the link Salzburg–Villach .* at a cost of 540,\d+ EUR", offer)
    assert "new" in page.labels(".label.rank", "plan_map")

    page.driver.get(saved(page, downloads, "Save a printable report", "*.report.html").as_uri())
    assert page.text("h1") == offer
    assert page.texts("#customers tbody td:first-child")[0] == HOSTILE
    assert len(page.texts("#customers tbody tr")) == 12
    assert "Assumed" in page.text("#assumptions")
    assert pages_of(page) == 2


def pages_of(page):
    printed = page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
    return len(re.findall(rb"/Type /Page\b", base64.b64decode(printed["data"])))


@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
def test_the_brief_keeps_to_two_pages_with_many_long_names(blank, tmp_path):
    substrate, customers = lcsvne.to_networkx(lcsvne.generate("regional-carrier"))
    many = [customer.copy() for customer in customers * 3]
    for number, customer in enumerate(many):
        customer.graph |= {"id": number, "label": f"The Very Long Name of Holding Company {number}"}
        for _, node in customer.nodes(data=True):
            node.pop("working", None), node.pop("backup", None)
    plan = lcsvne.plan(lcsvne.build(substrate, many))
    assert len(plan.upgrades) > 10
    plan.save_report(tmp_path / "brief.html")
    blank.driver.get((tmp_path / "brief.html").as_uri())
    assert "The others are not listed" in blank.text("body")
    assert pages_of(blank) == 2
