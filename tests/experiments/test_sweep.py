import html
import json
import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.experiments import sweep as sweeping
from lcsvne.experiments.folder import exclusively, read_sweep

SMALL = "--algorithms se,MW-MC --loads 20,60 --seeds 2 --requests 300"


def sweep(options=SMALL, out="out"):
    usual = ["--no-pdf", "--jobs", "1", "--out", out]
    return CliRunner().invoke(app, ["sweep", *shlex.split(options), *usual])


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def made(monkeypatch):
    """The runs that are really made."""
    jobs = []

    def counting(plan, job):
        jobs.append(job)
        return sweeping.run_job(plan, job)

    monkeypatch.setattr("lcsvne.experiments.workers.run_job", counting)
    return jobs


def test_with_no_options_it_is_the_papers_evaluation(monkeypatch):
    monkeypatch.setattr(
        "lcsvne.experiments.workers.run_job", lambda _, job: sweeping.failed(job, "")
    )
    sweep("")
    plan = read_sweep(Path("out"))
    assert (plan.loads, plan.seeds, plan.warm_up) == (tuple(range(10, 101, 10)), 5, 3)
    assert len(plan.jobs) * plan.workload.requests == 600_000


@pytest.mark.parametrize("topology", ["paper", "geant", "own.json"])
def test_a_row_is_the_run_of_that_load_and_seed_after_its_warm_up(topology):
    lcsvne.save(lcsvne.generate("nobel-us", requests=1), "own.json")
    assert sweep(f"{SMALL} --topology {topology} --mean-lifetime 2 --seed 7").exit_code == 0
    table = pd.read_csv("out/results.csv")
    assert (len(table), set(table.seed)) == (8, {7, 8})
    for row in table.itertuples():
        scenario = lcsvne.generate(
            topology, load=row.load, seed=row.seed, requests=300, mean_lifetime=2
        )
        counted = lcsvne.run(scenario, row.algorithm).decisions.query("arrival >= 6")
        assert (row.requests, row.warm_up_requests) == (len(counted), 300 - len(counted))
        assert row.blocking_probability == pytest.approx(1 - counted.accepted.mean())
        assert row.blocked_by_bandwidth == (counted.cause == "bandwidth").sum()
        rate = counted.revenue.sum() / (counted.arrival.max() - 6)
        assert row.time_average_revenue == pytest.approx(rate)


def test_the_reports_command_repeats_the_sweep():
    sweep(f"{SMALL} --sites 20 --nodes 2-4 --warm-up 0.5 --alpha 2")
    page = Path("out/report.html").read_text(encoding="utf-8")
    command = html.unescape(re.search('id="command">lcsvne sweep (.*) --out', page)[1])
    assert sweep(command, "again").exit_code == 0
    assert Path("again/results.csv").read_bytes() == Path("out/results.csv").read_bytes()
    assert f"With lcsvne {lcsvne.__version__}" in page
    assert sorted(re.findall(r"(away|earned|node|link)[^\"]*Fig\. (\d)\)", page)) == [
        ("away", "4"), ("earned", "5"), ("link", "7"), ("node", "6"),
    ]  # fmt: skip


def test_a_sweep_of_ones_own_network_has_no_verdicts_and_can_be_repeated():
    lcsvne.save(lcsvne.generate("nobel-us", requests=1), "own.json")
    done = sweep(f"{SMALL} --topology own.json --mtbf 9")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "did best" in done.stdout
    assert page.index("did best") < page.index('class="charts"')
    assert "inconclusive" not in done.stdout + page
    assert "(as in Fig. 4)" in page
    Path("own.json").unlink()
    Path("again").mkdir()
    stored = unquote(re.search('href="data:application/json,([^"]*)"', page)[1])
    Path("again/sweep.json").write_text(stored, encoding="utf-8")
    assert sweep(re.search('id="command">lcsvne sweep (.*) --out', page)[1], "again").exit_code == 0
    assert Path("again/results.csv").read_bytes() == Path("out/results.csv").read_bytes()


def test_a_torn_journal_loses_one_run_at_most(made):
    sweep()
    whole, journal = Path("out/results.csv").read_bytes(), Path("out/runs.jsonl")
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(True)[:6])[:-30])
    made.clear()
    assert "5 of 8 runs are in out already" in sweep().stderr
    assert (len(made), Path("out/results.csv").read_bytes()) == (3, whole)


def test_a_run_that_fails_is_reported_and_tried_again(made, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("lcsvne.algorithms.sequential._heaviest", lambda *_: 1 / 0)
        result = sweep()
    assert result.exit_code == 1
    assert "SE at 20 Erlangs, seed 1 failed: ZeroDivisionError" in result.stderr
    assert pd.read_csv("out/results.csv").error.notna().tolist() == [False] * 4 + [True] * 4
    assert "Incomplete: 4 of 8" in Path("out/report.html").read_text(encoding="utf-8")
    assert (sweep().exit_code, len(made)) == (0, 12)


def test_a_folder_with_other_results_or_in_use_is_refused():
    sweep()
    before = {path: path.read_bytes() for path in Path("out").rglob("[!.]*.*")}
    result = sweep(SMALL.replace("300", "301"))
    assert result.exit_code == 2
    assert "different sweep, with requests 300 and not 301" in result.stderr
    with exclusively(Path("out")):
        assert "another sweep is writing there" in sweep().stderr
    assert before == {path: path.read_bytes() for path in Path("out").rglob("[!.]*.*")}
    Path("out/sweep.json").unlink()
    assert "holds a runs.jsonl but no sweep.json" in sweep().stderr


def test_a_version_1_folder_is_taken_up_whole(frozen, made):
    shutil.copytree(frozen / "sweep-v1", "out")
    result = sweep(
        "--topology nobel-us --algorithms MW-MC,RS-AC --loads 12.5 --seeds 2 --requests 90 --json"
    )
    assert (json.loads(result.stdout)["runs"], made) == (4, [])
    old = pd.read_csv(frozen / "sweep-v1/results.csv")
    pd.testing.assert_frame_equal(pd.read_csv("out/results.csv")[old.columns], old)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--loads 20,x", "loads: should be numbers such as 20,60"),
        ("--loads 9-1:1", "loads: should give the lower end"),
        ("--loads 1-9:0", "loads: should be numbers"),
        ("--loads 0", 'loads: should each be from 0.001 to 1,000,000 Erlangs, not "0"\n'),
        ("--loads ''", "loads: should not be empty"),
        ("--loads 1-5000:1", "loads: should have at most 1,000 items\n"),
        ("--algorithms MW-MC,best", "algorithms: should be among MW-MC"),
        ("--seeds 0", "seeds: should be greater"),
        ("--requests 200", "the warm-up takes about 300"),
        ("--mean-candidates 99", "mean_candidates: should be at most"),
        ("--topology worked-example", "a fixed scenario"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(options, message):
    result = sweep(options)
    assert (result.exit_code, Path("out").exists()) == (2, False)
    assert message in result.stderr
