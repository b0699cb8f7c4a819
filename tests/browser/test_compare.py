import os
import time
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pytest
from selenium.webdriver import ActionChains, Keys
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from tests.browser.seeing import arrived


def done(page):
    return int(page.text("#sweep_controls p").split()[0])


def stage(page):
    return page.text("#sweep_headline .kicker").lower()


def journals():
    found = Path(os.environ["LCSVNE_CACHE"]).glob("sweeps/*/runs.jsonl")
    return sum(journal.stat().st_size for journal in found)


def start_step_and_cancel(page):
    page.click("Compare")
    page.click("Run")
    page.until(lambda: done(page) > 1, 90)
    page.find("#sweep_blocking .point")
    page.click("Live")
    start = arrived(page)
    page.press(Keys.ARROW_RIGHT, shift=True)
    assert arrived(page) == start + 1
    page.click("Compare")
    page.click("Cancel")
    assert stage(page).startswith("stopped with")
    assert done(page) < 300
    time.sleep(1.5)
    written = journals()
    time.sleep(1.5)
    assert journals() == written


def test_a_sweep_is_cancelled_another_finished_and_a_point_opened(blank, gunicorn, downloads):
    page = blank.open(gunicorn.url)
    start_step_and_cancel(page)
    kept = done(page)
    page.enter("[name=loads]", "lots")
    assert page.text("#message").startswith("Loads: should be numbers")
    assert done(page) >= kept

    for name in ("MW-MC", "MW-AC", "RS-MC", "SE"):
        page.find(f"[name=algorithms][value={name}]").click()
    page.js("for (const [k, v] of Object.entries(arguments[0])) sweep_form[k].value = v",
            {"scenario": "geant", "seeds": 3, "requests": 300})  # fmt: skip
    page.enter("[name=loads]", "15, 30")
    page.until(lambda: stage(page).startswith("done"), 90)
    page.click("Save as CSV")
    page.until((downloads / "results.csv").exists)
    runs = pd.read_csv(downloads / "results.csv").query("algorithm == 'Full-P' and load == 30")
    page.find("#sweep_against [value=Full-P]").click()
    page.click("Save for a paper (LaTeX, CSV, PDF)")
    page.until((downloads / "for-paper.zip").exists, 60)
    with ZipFile(downloads / "for-paper.zip") as files:
        assert b"minus Full-P" in files.read("for-paper/differences.tex")
        assert files.read("for-paper/time.pdf").startswith(b"%PDF")
    curve = page.js("return sweep_blocking.data[1]")
    assert curve["y"][1] == pytest.approx(100 * runs.blocking_probability.mean())
    assert curve["error_y"]["array"][1] == pytest.approx(430.265 * runs.blocking_probability.sem())
    page.click("SVG")
    page.until((downloads / "blocking.svg").exists)
    assert "networks wanted at once (Erlangs)" in (downloads / "blocking.svg").read_text(
        encoding="utf-8"
    )

    point = page.find("#sweep_blocking .trace:nth-child(2) .point:nth-child(2)")
    ActionChains(page.driver).move_to_element(point).pause(0.3).click().perform()
    page.until(lambda: page.find("#live").is_displayed() and arrived(page) == 300)
    same = lcsvne.generate("geant", load=30, seed=curve["customdata"][1][0], requests=300)
    blocking = lcsvne.run(same, "Full-P").metrics["blocking_probability"]
    assert "Full-P" in page.text("#setup_summary")
    assert page.text("#blocking") == f"{blocking:.1%}"


def test_the_preview_follows_the_form_and_failures_show_the_trade_off(page):
    page.click("Compare")
    for name in ("MW-AC", "RS-MC", "RS-AC", "SE", "Full-P", "Unprotected"):
        page.find(f"[name=algorithms][value={name}]").click()
    page.until(lambda: page.text("#sweep_controls p") == "0 of 100 runs")
    legend = "return sweep_blocking.data?.map(curve => curve.name)"
    page.until(lambda: page.js(legend) == ["MW-MC", "Unprotected"])
    form = {"scenario": "nobel-us", "seeds": 1, "requests": 200, "loads": 10}
    page.js("for (const [k, v] of Object.entries(arguments[0])) sweep_form[k].value = v", form)
    page.enter("[name=mtbf]", 5)
    page.until(lambda: stage(page).startswith("done"), 90)
    assert page.text("#sweep_headline h2").startswith("MW-MC and Unprotected tie")
    assert "claims" not in page.text("#sweep_headline")
    safe, bare = (row.split() for row in page.texts("#trade_off tbody tr"))
    assert float(safe[2][:-1]) > float(bare[2][:-1])
    assert int(safe[3]) > int(bare[3]) == 0
    point = page.find("#sweep_failing_migrations .point")
    ActionChains(page.driver).move_to_element(point).pause(0.2).click().perform()
    page.until(lambda: page.find("#live").is_displayed())
    page.click("Figures")
    run = lcsvne.run(lcsvne.generate("nobel-us", load=10, requests=200, mtbf=5))
    moves = run.timeline["migrations"].iloc[-1]
    assert f"Migrations {moves:.0f}" in page.texts("#content tr")
    page.click("Undo: open a run from Compare")
    assert page.text("#setup_summary b") == "Europe, with backups"


def test_the_report_opens_offline_and_its_charts_export(blank, tmp_path, downloads):
    lcsvne.save(lcsvne.generate("nobel-us", requests=1), tmp_path / "a&lt;b.json")
    options = ["--topology", str(tmp_path / "a&lt;b.json"), "--loads", "10,20", "--requests", "150"]
    CliRunner().invoke(
        app, ["sweep", "--no-pdf", *options, "--seeds", "2", "--jobs", "1", "--out", str(tmp_path)]
    )
    blank.driver.get((tmp_path / "report.html").as_uri())
    blank.find("#causes .point")
    assert blank.text("h1").endswith("a&lt;b.json")
    assert len(blank.texts(".scatterlayer .point")) == len(blank.texts(".yerror")) == 10 * 6 * 2
    assert not blank.texts("td b")
    assert "block" in blank.text(".finding b")
    blank.js("dispatchEvent(new Event('beforeprint'))")
    assert blank.find("#causes .main-svg").size["width"] == 690
    blank.js("dispatchEvent(new Event('afterprint'))")
    assert blank.find("#causes .main-svg").size["width"] == blank.find("#causes").size["width"]
    blank.find("#revenue + figcaption [value=png]").click()
    blank.until((downloads / "revenue.png").exists)
    assert (downloads / "revenue.png").read_bytes().startswith(b"\x89PNG")
