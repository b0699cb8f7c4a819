"""What is a static site's own. The flows that are marked `everywhere` run on one too."""

import json
import shutil

import networkx as nx
import pytest
from selenium.webdriver import Keys
from typer.testing import CliRunner

import lcsvne
from dashboard.site import cli, preparing
from lcsvne.registry.built_in import ALGORITHMS
from scripts.hosting import hosting
from tests.browser.conftest import SMALL_SWEEP, places
from tests.browser.seeing import arrived, leave, picture, saved, sketched, title
from tests.browser.test_plan import answer

pytestmark = pytest.mark.site
in_both = pytest.mark.parametrize("place", list(places("site", "firefox", always="site")))
# Holds back what the worker says until `release` is called, as if Python were slow to start.
HOLD = """const listen = Worker.prototype.addEventListener;
const released = new Promise(resolve => { window.release = resolve; });
Worker.prototype.addEventListener = function (type, listener) {
    listen.call(this, type, event => released.then(() => listener(event)));
}"""


@pytest.fixture
def place():
    return "site"


def test_there_is_a_picture_before_there_is_a_python_and_a_click_is_kept(blank, site):
    blank.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": HOLD})
    blank.driver.get(site.url)
    blank.find(".sketch path")
    assert title(blank).startswith("Network r45 is accepted")
    assert len(sketched(blank, "blocking")["MW-MC"]) == 45
    assert len(blank.labels(".face.working")) == 4
    assert not blank.text("#message")
    blank.button("Fail Warsaw").click()
    assert blank.text("#message").startswith("Loading the engine")
    blank.js("release()")
    blank.settle()
    assert title(blank).startswith("The data centre in Warsaw has failed")
    assert not blank.text("#message")


@in_both
def test_the_browser_decides_as_the_compiled_engine_does(page, downloads, tmp_path):
    """No file of the site has this run, so all of it is drawn and decided in the browser."""
    page.enter("#requests", 12)
    page.enter("#load", 900)
    page.enter("#seed", 7)
    scenario = lcsvne.generate("nobel-eu", requests=12, load=900, seed=7)
    assert "ViNE" not in page.js("return algorithm.textContent")
    labels = {name: f"({name})" for name in ALGORITHMS if name != "Exact"}
    labels |= {name: f"{name}: " for name in ("Greedy", "NodeRank", "GRC")}
    for name, label in labels.items():
        page.choose("algorithm", label)
        page.press(Keys.END)
        log = saved(page, downloads, "Decision log", f"*{name}*.jsonl")
        lcsvne.run(scenario, name).save_log(tmp_path / "compiled.jsonl")
        assert log.read_text() == (tmp_path / "compiled.jsonl").read_text(), name


def test_a_shipped_run_is_not_decided_again_and_other_work_can_be_cancelled(page):
    page.choose("algorithm", "(FA-Risk)")
    page.js("""window.said = new Set();
        new MutationObserver(() => said.add(message.innerText)).observe(message, {childList: true})
    """)
    page.press(Keys.END)
    blocking = lcsvne.run(lcsvne.generate("nobel-eu"), "FA-Risk").metrics["blocking_probability"]
    assert page.text("#blocking") == f"{100 * blocking:.1f}%"
    assert not any(page.js("return [...said]"))

    page.press(Keys.HOME, "]", "f")
    failed = picture(page)
    page.js("lcsvne.act('seek', 1000)")
    page.until(lambda: "requests decided" in page.text("#message"))
    page.click("Cancel")
    assert (picture(page), page.text("#message"), arrived(page)) == (failed, "", 0)

    page.js("lcsvne.act('configure', {scenario: 'paper', requests: 20000})")  # slow to draw
    page.until(lambda: page.text("#message").startswith("Working in your browser"))
    page.click("Cancel")
    assert (picture(page), page.text("#message")) == (failed, "")


def test_a_network_file_and_a_class_of_exercises_do_not_start_over_at_each_turn(
    page, downloads, tmp_path
):
    nx.write_gml(nx.grid_2d_graph(6, 7), tmp_path / "grid.gml", str)
    page.upload(tmp_path / "grid.gml")
    assert "42 sites" in page.text("#editor_headline h2")
    page.click("Use this network")
    page.click("Lessons")
    page.click("Exercises…")
    page.click("Save the links")
    links = page.until(lambda: next((f for f in downloads.glob("*links.csv")), None))
    page.until(lambda: len(links.read_text("utf-8").splitlines()) == 31)


def test_a_file_that_ends_python_is_named_and_nothing_is_lost(page, tmp_path):
    page.click("Scenario")
    page.enter("[data-set=capacity]", 33)
    page.click("Live")
    before = picture(page)
    (tmp_path / "deep.json").write_text('{"nodes": ' + "[" * 100_000)
    page.upload(tmp_path / "deep.json")
    assert "nested too deeply" in page.text("#message")
    page.press(Keys.ARROW_RIGHT, Keys.ARROW_LEFT)
    assert picture(page) == before
    page.driver.get_log("browser")  # Pyodide's own report


def test_exact_solves_in_the_browser(page):
    page.choose("scenario", "A small ring")
    page.choose("algorithm", "(Exact)")
    page.press("d")
    request = page.text("#step_request h3").split()[1]
    page.press(Keys.END)
    told = lcsvne.explain(lcsvne.generate("small-ring"), request, "Exact")
    assert page.text("#step_headline h2") in " ".join(told.steps.text)


def test_plan_and_compare_show_what_was_made_and_say_what_cannot_be(page, downloads):
    page.click("Compare")
    assert page.text("#sweep_headline .kicker").lower().startswith("done")
    assert "needs the installed lcsvne" in page.text("#sweep_controls")
    page.find("#sweep_blocking .point")

    page.click("Plan")
    assert "needs the installed lcsvne" in page.text("#plan_goal")
    page.click("What to buy")
    offer = answer(page)
    assert offer.startswith("Upgrade ")
    report = saved(page, downloads, "Save a printable report", "*.report.html")
    assert offer in report.read_text("utf-8")
    page.click("Apply this plan")
    page.click("Undo: apply the plan")

    page.enter("#requests", 60)
    assert answer(page) == "This site has no plan for this run."
    page.click("Limits")
    page.click("Cancel")
    assert page.texts(".scope [aria-pressed=true]") == ["Now"]
    page.click("Limits")
    page.until(lambda: page.js("return document.querySelector('#plan progress')?.value"))
    limits = lcsvne.plan(lcsvne.generate("nobel-eu", requests=60), budget=0).to_dict()
    assert limits["answers"][1]["answer"].startswith(answer(page))


@pytest.fixture
def build_own(npm, monkeypatch, tmp_path):
    """Runs the command, but leaves out the built-in scenarios, and returns the site's folder."""

    class Small(preparing.SiteRuns):
        def __init__(self, files):
            super().__init__(files)
            used = {state.run.scenario for state in self.own}
            self.titles = {n: text for n, text in self.titles.items() if "own-" in n or n in used}
            self.sweep = SMALL_SWEEP

    def build(*files):
        done = CliRunner().invoke(cli.app, [*map(str, files), "--out", str(tmp_path / "out")])
        assert done.exit_code == 0, done.output
        return tmp_path / "out"

    monkeypatch.setattr(preparing, "SiteRuns", Small)
    return build


@in_both
def test_own_files_offline_and_after_a_new_build(blank, build_own, frozen, tmp_path):
    page, ring = blank, tmp_path / "<b>ring.json"
    lcsvne.save(lcsvne.generate(nx.cycle_graph(6), requests=30, nodes=(2, 3)), ring)
    talk = json.loads((frozen / "talk-v1.json").read_text("utf-8"))
    folder = build_own(ring, frozen / "talk-v1.json")
    assert "Mozilla Public License" in (folder / "licences.txt").read_text("utf-8")
    with hosting(folder) as host:
        first = picture(page.open(host.url))
        assert page.text("#setup_summary b") == "<b>ring.json, with backups"
        page.until(lambda: page.js("return !!navigator.serviceWorker.controller"), 60)
        leave(page)

    assert picture(page.open(host.url)) == first  # with no host any more
    page.choose("algorithm", "(FA)")
    page.press("d")
    assert page.texts("#phases button")
    page.click("Lessons")
    page.click(talk["title"])
    assert page.text("#lesson .text").startswith(talk["pages"][0]["caption"])
    leave(page)
    if page.driver.name == "chrome":
        page.driver.get_log("browser")  # the refused connections

    (old,) = folder.glob("lcsvne-*")
    (folder / "CNAME").write_text("kept")
    build_own(frozen / "talk-v2.json")
    assert (old.exists(), (folder / "CNAME").exists()) == (False, True)
    with hosting(folder, int(host.url.split(":")[2].split("/")[0])) as host:
        page.new_tab()
        page.open(host.url)
        assert page.text("#prose h2") == "Survivable networks"
        page.press(Keys.PAGE_DOWN)
        assert page.find("#prose math[display]").size["height"] > 30
        page.press(Keys.PAGE_DOWN)
        shown = picture(page), page.text("#lesson .text")
        page.press("]", "f")
        assert page.labels(".face.failed")
        page.click("Back to the talk")
        assert (picture(page), page.text("#lesson .text")) == shown
        loaded = page.js("return performance.getEntriesByType('resource').map(e => e.name)")
        assert all(url.startswith(host.url) and old.name not in url for url in loaded)
        leave(page)


def test_what_is_missing_or_in_the_way_is_named(tmp_path, monkeypatch):
    def refusal(*arguments):
        done = CliRunner().invoke(cli.app, list(map(str, arguments)))
        assert done.exit_code == 2
        return done.output

    (tmp_path / "index.html").write_text("mine")
    assert "has an index.html of something else" in refusal("--out", tmp_path)
    assert "nothing.json" in refusal(tmp_path / "nothing.json", "--out", tmp_path / "out")
    monkeypatch.setenv("LCSVNE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert "needs npm, which is not on the path" in refusal("--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()
