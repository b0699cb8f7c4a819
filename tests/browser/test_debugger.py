import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import lcsvne
from tests.browser.seeing import faces, paths, picture


def said(page):
    return " ".join(page.texts("#step_headline :is(h2, .detail)"))


def step_to(page, words):
    for _ in range(20):
        if words in said(page):
            return
        page.press(Keys.ARROW_RIGHT)
    raise AssertionError(f"no step said {words!r}")


def pairs(page, kind):
    """Edges of the auxiliary graph, as in "b c>C", by the row and the site that each touches."""
    script = """const middle = e => (box => box.y + box.height / 2)(e.getBoundingClientRect());
        const at = (names, y) => [...bipartite.querySelectorAll(names)]
            .find(e => Math.abs(middle(e) - y) < 3).textContent;
        const top = bipartite.querySelector(".sides .edges").getBoundingClientRect().y;
        return [...bipartite.querySelectorAll(".sides line" + arguments[0])].map(({y1, y2}) =>
            at(".rows b", top + y1.baseVal.value).replace(/^(node|backup for) |,/g, "")
            + ">" + at(".sites span", top + y2.baseVal.value))
    """
    return set(page.js(script, kind))


@pytest.mark.everywhere(always="site")
def test_the_worked_example_is_walked_to_weight_7150(worked):
    page = worked
    page.click("Explain")
    assert page.texts(".comparisons p")[2] == "c F: E has more room, but is taken by node b"
    page.press(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    assert pairs(page, ".struck") == {"b>D"}
    assert "D 4 8 4 short" in page.texts("#numbers tr")
    assert page.text("#pseudocode [aria-current]").startswith("strike out")

    page.click("Next phase")
    assert page.texts("#bipartite .rows b:not(.unused)") == ["node a", "node b", "node c"]
    step_to(page, "The backup for b and c gets a row")
    assert page.texts("#bipartite .rows b.backup:not(.unused)") == ["backup for b, c"]

    page.click("3 Matching")
    step_to(page, "so that node c can try F")
    assert pairs(page, ".tree") == {"b c>C", "b c>E"}
    page.press(Keys.ARROW_RIGHT)
    assert (pairs(page, ".gained"), pairs(page, ".lost")) == ({"c>F", "b c>C"}, {"c>C"})
    step_to(page, "The 5 weights add up to 7,150")
    assert pairs(page, ".matched.working") == {"a>A", "b>E", "c>F"}
    assert pairs(page, ".matched.backup") == {"a>B", "b c>C"}
    assert len(page.texts(".matrix tbody tr")) >= len(page.texts("#bipartite .rows b")) == 5
    assert sum(int(cell.replace(",", "")) for cell in page.texts(".matrix .matched")) == 7150

    step_to(page, "The backup B joins the working path at C")
    drawn = [paths(page, kind, "step_map") for kind in (".working", ".backup", ".lost")]
    assert drawn == [{"AC", "CE"}, {"BC"}, {"AB"}]
    ActionChains(page.driver).move_to_element(page.find("#step_request [data-keys^=n1]")).perform()
    page.until(lambda: pairs(page, "[data-pointed]") == {"b>C", "b>E"})
    pointed = page.graph("cy.nodes('.pointed').map(e => e.id().slice(1))", "step_map")
    assert set(pointed) == {"2", "3", "4"}

    here = said(page)
    assert said(page.open(page.driver.current_url)) == here
    page.press(Keys.ARROW_LEFT, Keys.ARROW_LEFT, shift=True)
    assert said(page).startswith("Each row starts by")
    assert pairs(page, ".matched") == set()


@pytest.mark.everywhere
def test_the_grouping_trap_opens_on_its_proof(page):
    page.choose("scenario", "The grouping trap")
    page.click("Explain why")
    assert page.texts("#phases :disabled") == ["4 Links"]
    assert "4 nodes or backups have only 3 data centres" in said(page)
    culprits = sorted(page.texts("#bipartite .rows .culprit"))
    assert culprits == ["backup for a", "backup for b, c", "node a", "node c"]
    assert faces(page, ".candidate", "step_map").keys() == {"A", "B", "E"}
    page.press(Keys.END)
    assert said(page).startswith("Yet a valid node mapping exists")
    told = [row.split() for row in page.texts("#numbers tbody tr")]
    assert faces(page, ".working", "step_map") == {home: node for node, home, _ in told}
    assert pairs(page, ".matched.working") == {f"{node}>{home}" for node, home, _ in told}
    assert pairs(page, ".matched.backup") == {f"{node}>{spare}" for node, _, spare in told}


@pytest.mark.everywhere
def test_a_what_if_is_exported_and_leaves_the_run_alone(page, downloads):
    page.choose("scenario", "germany50")
    page.click("Next blocked")
    run, name = picture(page), page.text("#headline h2").split()[1]
    page.press("d")
    cuts = page.graph("cy.$('.line.cut').length", "step_map")
    assert len(page.texts(".comparisons .short")) == cuts > 0
    page.click("What if")
    gaps = """return [...sheet.querySelectorAll("label:has(input)")].map(label =>
        label.control.getBoundingClientRect().left - label.getBoundingClientRect().left)"""
    assert max(page.js(gaps)) < 120  # each field is beside its label
    page.enter("[data-edit=demand]", "lots")
    assert page.text("#message").startswith("Demand of a: should be a number")
    for link in range(len(page.texts("[data-edit=bandwidth]"))):
        page.enter(f"[data-edit=bandwidth][data-index='{link}']", 0.125)
    Select(page.find("#variant")).select_by_visible_text("RS-AC")
    page.settle()
    assert "What if: accepted (in the run: blocked)" in page.text("#step_request")
    file = downloads / f"{name}-RS-AC-what-if.json"
    file.unlink(missing_ok=True)
    page.click("5 Outcome")
    page.click("Save this case")
    page.until(lambda: file.exists() and file.stat().st_size)
    told = lcsvne.explain(lcsvne.load(file), name, "RS-AC").steps
    assert said(page) == told.query("phase == 'outcome'").text.iloc[0]
    page.click("Live")
    assert picture(page) == run
