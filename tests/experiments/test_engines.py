"""Runs of another engine are never mixed in, and a sweep keeps to the cores that it may use."""

import json
from concurrent.futures import Future
from types import SimpleNamespace

import pandas as pd
import pytest
from typer.testing import CliRunner

from lcsvne import InputError, InputNote
from lcsvne.cli import app
from lcsvne.experiments import cores, workers
from lcsvne.experiments.sweep import Job, plan_sweep, run_job

SMALL = "--algorithms SE --loads 5 --seeds 2 --requests 40 --jobs 1"


def sweep(folder, options=SMALL):
    result = CliRunner().invoke(app, ["sweep", *options.split(), "--no-pdf", "--out", str(folder)])
    assert result.exit_code == 0, result.output
    return result.stderr, pd.read_csv(folder / "results.csv")


@pytest.mark.parametrize("other", [{"engine": "another"}, {"lcsvne": "9.9.9"}])
def test_a_run_of_another_engine_is_made_again(tmp_path, other):
    _, right = sweep(tmp_path)
    first, second = map(json.loads, (tmp_path / "runs.jsonl").read_text().splitlines())
    rows = [first | other | {"accepted": 1}, second]
    (tmp_path / "runs.jsonl").write_text("\n".join(map(json.dumps, rows)))
    told, rows = sweep(tmp_path, "--resume --jobs 1")
    assert "1 run in" in told
    assert "another version" in told
    pd.testing.assert_frame_equal(rows, right)
    assert "another version" not in sweep(tmp_path)[0]


def test_a_run_of_a_worker_with_another_engine_fails():
    job, future = Job("SE", 5, 1), Future()
    row = run_job(plan_sweep("paper", {"requests": 40}, algorithms="SE", loads="5"), job)
    del row["engine"]
    future.set_result(row | {"lcsvne": "0.1.0"})
    assert "the worker has lcsvne 0.1.0" in workers._row_from(future, job)["error"]


def test_a_cluster_without_workers_is_named_and_then_given_up():
    empty = SimpleNamespace(status="running", nthreads=dict, wait_for_workers=lambda *_, **__: None)
    with pytest.warns(InputNote, match="has no worker"), pytest.raises(InputError, match="kept"):
        workers._await_a_worker(empty, "tcp://127.0.0.1:1")


@pytest.mark.parametrize(
    ("files", "cap", "expected"),
    [
        ({"cpu.max": "max 100000"}, "", 8),
        ({"cpu.max": "150000 100000"}, "", 2),
        ({"pod/cpu.max": "300000 100000", "pod/app/cpu.max": "max 100000"}, "", 3),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, "", 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, "4", 4),
    ],
)
def test_a_containers_quota_and_the_operators_cap(tmp_path, monkeypatch, files, cap, expected):
    for name, text in (files | {"membership": "0::/pod/app"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "_CGROUPS", tmp_path)
    monkeypatch.setattr(cores, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setenv(cores.JOBS, cap)
    assert cores.all_cores() == expected
