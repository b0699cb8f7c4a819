from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

import lcsvne
from tests.browser.seeing import paths, picture


def step_to(page, words):
    for _ in range(20):
        if words in page.text("#step_sentence"):
            return
        page.press(Keys.ARROW_RIGHT)
    raise AssertionError(f"no step said {words!r}")


def pairs(page, kind):
    """Edges of the auxiliary graph, as in "b c>C"."""
    row, site = "e.source().data('label')", "e.target().data('tip')"
    return set(page.graph(f"cy.$('.pair{kind}').map(e => {row} + '>' + {site})", "bipartite"))


def test_the_worked_example_is_walked_to_weight_7150(worked):
    page = worked
    page.click("Explain")
    page.click("Step ›")
    assert pairs(page, ".struck") == {"b>D"}
    assert "D 4 8 4 short" in page.texts("#numbers tr")
    assert page.text("#pseudocode [aria-current]").startswith("strike out")

    page.click("Phase »")
    assert page.labels(".row:visible", "bipartite") == ["a", "b", "c"]
    step_to(page, "Backup {b, c} gets a row")
    assert page.labels(".row.backup:visible", "bipartite") == ["b c"]

    page.click("3 Matching")
    step_to(page, "makes node c → F tight")
    assert pairs(page, ".tree") == {"b c>C", "b c>E"}
    page.press(Keys.ARROW_RIGHT)
    assert (pairs(page, ".gained"), pairs(page, ".lost")) == ({"c>F", "b c>C"}, {"c>C"})
    step_to(page, "All 5 rows are matched, with a total weight of 7,150")
    assert pairs(page, ".matched.working") == {"a>A", "b>E", "c>F"}
    assert pairs(page, ".matched.backup") == {"a>B", "b c>C"}
    assert sum(int(cell.replace(",", "")) for cell in page.texts(".matrix .matched")) == 7150

    step_to(page, "its backup B joins the working path at C")
    drawn = [paths(page, kind) for kind in (".working", ".backup", ".lost")]
    assert drawn == [{"AC", "CE"}, {"BC"}, {"AB"}]
    page.hover("n1", "request_graph")
    page.until(lambda: pairs(page, ".pointed") == {"b>C", "b>D", "b>E"})
    assert page.graph("cy.$('.facility.pointed').map(e => e.id())") == ["f2", "f3", "f4"]
    page.hover("c5", "bipartite")
    page.until(lambda: page.labels(".pointed", "request_graph") == ["c"])

    here = page.text("#step_sentence")
    assert page.open(page.driver.current_url).text("#step_sentence") == here
    page.press(Keys.ARROW_LEFT, Keys.ARROW_LEFT, shift=True)
    assert page.text("#step_sentence").startswith("Each row is labelled")
    assert pairs(page, ".matched") == set()


def test_the_grouping_trap_is_walked_to_its_proof(page):
    page.choose("scenario", "The grouping trap")
    page.click("Explain why")
    assert page.texts("#phases :disabled") == ["4 Links"]
    page.click("5 Outcome")
    assert "4 rows (node a, node c, backup {b, c} and backup {a})" in page.text("#step_sentence")
    assert page.labels(".row.culprit", "bipartite") == ["a", "a", "b c", "c"]
    assert page.labels(".facility.candidate") == ["A", "B", "E"]
    page.click("Step ›")
    assert page.text("#step_sentence").startswith("Yet a valid node mapping exists")
    told = [row.split() for row in page.texts("#numbers tbody tr")]
    assert page.labels(".facility.working") == [f"{node}: {home}" for node, home, _ in told]
    assert pairs(page, ".matched.working") == {f"{node}>{home}" for node, home, _ in told}
    assert pairs(page, ".matched.backup") == {f"{node}>{spare}" for node, _, spare in told}


def test_a_what_if_is_exported_and_leaves_the_run_alone(page, downloads):
    page.click("Next blocked")
    run, name = picture(page), page.text("#request_title h2").split()[1]
    page.press("d", Keys.END)
    assert len(page.texts("#numbers tbody tr")) == len(page.labels(".cut")) > 0
    page.click("What if")
    page.enter("[data-edit=demand]", "lots")
    assert page.text("#message").startswith("Demand of a: should be a number")
    for link in range(len(page.texts("[data-edit=bandwidth]"))):
        page.enter(f"[data-edit=bandwidth][data-index='{link}']", 0.125)
    Select(page.find("#variant")).select_by_visible_text("RS-AC")
    page.settle()
    assert "What if: accepted (in the run: blocked)" in page.text("#subject")
    page.click("Export")
    file = downloads / f"{name}-RS-AC-what-if.json"
    page.until(file.exists)
    told = lcsvne.explain(lcsvne.load(file), name, "RS-AC").steps
    assert page.text("#step_sentence") == told.query("phase == 'outcome'").text.iloc[0]
    page.click("Live")
    assert picture(page) == run
