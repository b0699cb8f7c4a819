"""The tables and figures that a paper takes from a sweep, and the time per decision."""

import io
import re
import shutil
import time
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numba.core.compiler_lock import global_compiler_lock
from scipy import stats
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.experiments import figures
from lcsvne.experiments.claims import BLOCKING, verdicts
from lcsvne.experiments.engine import engine
from lcsvne.experiments.latex import escaped, latex
from lcsvne.experiments.pdf import pdf
from lcsvne.experiments.sweep import plan_sweep
from lcsvne.experiments.tables import Cell, Summary
from lcsvne.experiments.timing import Stopwatch
from lcsvne.model.embedding import Cause
from lcsvne.registry import plugins


def invented(seeds=4, loads="10,20", algorithms="MW-MC,SE"):
    sweep = plan_sweep("paper", {}, algorithms=algorithms, loads=loads, seeds=seeds)
    random = np.random.default_rng(1)
    return sweep, [
        {
            **job._asdict(),
            BLOCKING: job.load / 100 + (job.algorithm == "SE") / 10 + random.uniform(0, 0.02),
        }
        for job in sweep.jobs
    ]


def command(folder, options):
    return CliRunner().invoke(app, ["sweep", *options.split(), "--jobs", "1", "--out", str(folder)])


def test_intervals_and_paired_differences_equal_scipys():
    sweep, rows = invented()
    found = pd.read_csv(io.StringIO(Summary(sweep, rows, "se").csv()))
    found = found[(found.metric == BLOCKING) & (found.algorithm == "MW-MC")].set_index("load")
    runs = pd.DataFrame(rows)
    for load, chosen in {"10": [10], "20": [20], "all": [10, 20]}.items():
        seeds = runs[runs.load.isin(chosen)].pivot_table(BLOCKING, "seed", "algorithm")
        ours, theirs, row = seeds["MW-MC"], seeds["SE"], found.loc[load]
        alone, paired = stats.ttest_1samp(ours, 0), stats.ttest_rel(ours, theirs)
        assert (row.low, row.high) == pytest.approx(alone.confidence_interval())
        assert (row.difference_low, row.difference_high) == pytest.approx(
            paired.confidence_interval()
        )
        assert (row["mean"], row.difference) == pytest.approx((ours.mean(), (ours - theirs).mean()))
    means, differences = Summary(sweep, rows, "se").tables()
    assert means.lines["MW-MC"][0].mean == f"{100 - 100 * ours.mean():.1f}"
    margin = f"{100 * row.difference_margin:.1f}"
    assert differences.lines == {"MW-MC": [Cell(f"{-100 * row.difference:+.1f}", margin, "*")]}


def test_one_seed_gives_no_interval_and_says_so():
    summary = Summary(*invented(seeds=1))
    assert (
        pd.read_csv(io.StringIO(summary.csv()))
        .filter(regex="margin|low|high")
        .isna()
        .all(axis=None)
    )
    text = latex(summary.tables())
    assert text.count("gives no confidence interval") == 2
    assert not re.search(r"\\pm|\^", text)


def test_a_seed_that_lacks_a_load_is_left_out_of_the_mean_over_loads():
    sweep, rows = invented()
    summary = Summary(sweep, rows[:-1])
    assert list(summary.differences(BLOCKING, "SE", None)) == [1, 2, 3]
    assert list(summary.differences(BLOCKING, "SE", 10)) == [1, 2, 3, 4]
    means, _ = summary.tables()
    assert [line[0].marks for line in means.lines.values()] == ["", "(3)"]
    assert "Only n seeds" in means.caption
    assert "SE & -- &" in latex(Summary(sweep, rows[:1]).tables(10))


def test_latex_sets_names_as_they_stand():
    assert escaped("a_b--α\n{50%}\\input~é") == (
        r"a\_b-{}-$\alpha$ \{50\%\}\textbackslash{}input\textasciitilde{}é"
    )
    sweep, rows = invented()
    own = sweep.but(topology="R&D #1.json", substrate={"nodes": []})
    assert r"\caption{R\&D \#1.json: " in latex(Summary(own, rows).tables())


def test_a_sweep_writes_its_files_and_another_reference_needs_no_runs(tmp_path):
    options = "--algorithms MW-MC,SE --loads 5,9 --seeds 2 --requests 60"
    assert command(tmp_path / "out", f"{options} --against FA").exit_code == 2
    assert not (tmp_path / "out").exists()
    assert command(tmp_path, options).exit_code == 0
    files, journal = tmp_path / "for-paper", (tmp_path / "runs.jsonl").read_bytes()
    for name in ("acceptance", "blocking", "time", "causes"):
        content = (files / f"{name}.pdf").read_bytes()
        assert b"/MediaBox [ 0 0 252 " in content
        assert b"/FontFile2" in content
        assert not re.search(rb"/Subtype /(Image|Type3)", content)
    assert "minus MW-MC" in (files / "differences.tex").read_text("utf-8")
    assert command(tmp_path, "--resume --against se --no-pdf").exit_code == 0
    for path in (files / "differences.tex", files / "by-load.tex", tmp_path / "report.html"):
        assert "minus SE" in path.read_text("utf-8")
    assert (tmp_path / "runs.jsonl").read_bytes() == journal
    assert (pd.read_csv(files / "summary.csv").query("metric == 'decision_ms'")["mean"] > 0).all()
    assert "decision_ms" not in (tmp_path / "results.csv").read_text()


@pytest.mark.parametrize("version", [1, 2])
def test_a_folder_without_times_gives_tables_without_them(frozen, tmp_path, version):
    shutil.copytree(frozen / f"sweep-v{version}", tmp_path / "old")
    assert command(tmp_path / "old", "--resume --no-pdf").exit_code == 0
    text = (tmp_path / "old/for-paper/means.tex").read_text("utf-8")
    assert ("Acceptance" in text, "CPU" in text) == (True, False)


def test_a_figure_of_one_load_and_one_seed_is_the_same_each_time():
    sweep, rows = invented(seeds=1, loads="10")
    figure = figures.curves(sweep, rows[:1], figures.CHARTS["blocking"])
    assert pdf(figure) == pdf(figure)


def test_the_stopwatch_leaves_out_the_warm_up_and_the_loading_of_kernels(monkeypatch):
    clock = [0]
    monkeypatch.setattr(time, "thread_time_ns", lambda: clock[0])

    def embed(milliseconds):
        clock[0] += milliseconds * 10**6
        if milliseconds == 500:
            with global_compiler_lock:
                pass

    with Stopwatch(replace(plugins.find_algorithm("SE"), embed=embed), 2) as stopwatch:
        assert stopwatch.milliseconds is None
        for milliseconds in (70, 80, 1, 500, 3):
            stopwatch.algorithm.embed(milliseconds)
            clock[0] += 10**9  # the simulator's own work
    assert stopwatch.milliseconds == 2


def test_a_name_that_builds_on_another_follows_it_with_its_marker_hollow(monkeypatch):
    def find(name):
        return replace(plugins.find_algorithm(name.removesuffix("+Pool")), name=name)

    for module in ("sweep", "figures"):
        monkeypatch.setattr(f"lcsvne.experiments.{module}.find_algorithm", find)
    sweep, rows = invented(algorithms="Unprotected,SE,MW-MC+Pool,MW-MC")
    assert sweep.algorithms == ("MW-MC", "MW-MC+Pool", "SE", "Unprotected")
    curves = figures.curves(sweep, rows, figures.CHARTS["blocking"])["data"]
    symbols = [curve["marker"]["symbol"] for curve in curves]
    assert (symbols[:2], len(set(symbols))) == (["circle", "circle-open"], 4)
    assert engine("Exact+Pool") == engine("Exact")


def test_a_name_that_reads_as_a_missing_value_stays_a_name(monkeypatch):
    monkeypatch.setattr(plugins, "_registered", {})
    lcsvne.register(lambda *_: "bandwidth", "NA")
    assert lcsvne.sweep("nobel-us", "NA", 1, seeds=1, requests=9).algorithm.tolist() == ["NA"]


def test_every_cause_of_a_block_can_be_drawn():
    sweep, rows = invented(seeds=1, loads="10")
    counts = {"requests": 9, "blocked_by": dict.fromkeys(Cause, 1)}
    drawn = figures.causes(sweep, [row | counts for row in rows])
    assert len(drawn["data"]) == len(Cause)
    assert pdf(drawn).startswith(b"%PDF")


@pytest.mark.filterwarnings("ignore::lcsvne.errors.InputNote")
def test_limits_on_delay_are_in_the_caption_and_settle_none_of_the_papers_claims():
    plain, rows = invented()
    limited = plan_sweep("paper", {"delay_stretch": 1.5}, algorithms="MW-MC,SE", loads="10,20")
    for sweep, has_limits in ((plain, False), (limited, True)):
        means, _ = Summary(sweep, rows, "SE").tables()
        assert ("at a stretch of 1.5." in means.caption) == has_limits
        assert (not verdicts(sweep, rows)) == has_limits
