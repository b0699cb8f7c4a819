"""The rows are the same however the runs were made, and whatever befell them."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from scripts import driving

SWEEP = [sys.executable, "-m", "lcsvne", "sweep", "--loads", "20,40,60", "--seeds", "3"]
SWEEP += ["--requests", "400", "--no-pdf"]


def start(out, *options):
    # A shell's background job ignores Ctrl-C, and would pass that on.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen([*SWEEP, "--out", out, *options], cwd=driving.ROOT)
    finally:
        signal.signal(signal.SIGINT, inherited)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def finished(out):
    journal = out / "runs.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    out = tmp_path_factory.mktemp("alone")
    assert start(out, "--jobs", "1").wait() == 0
    return (out / "results.csv").read_text()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send")
def test_two_processes_through_ctrl_c_a_kill_and_a_dead_worker(expected, tmp_path):
    def under_way():
        before, process = finished(tmp_path), start(tmp_path, "--jobs", "2")
        wait_for(lambda: finished(tmp_path) > before + 1)
        children = psutil.Process(process.pid).children()
        return process, [child for child in children if "spawn_main" in " ".join(child.cmdline())]

    process, workers = under_way()
    process.send_signal(signal.SIGINT)
    assert (process.wait(), len(workers)) == (130, 2)
    assert len((tmp_path / "results.csv").read_text().splitlines()) == finished(tmp_path) + 1

    process, workers = under_way()
    process.kill()
    process.wait()
    wait_for(lambda: not any(map(alive, workers)))

    process, workers = under_way()
    workers[0].kill()
    assert process.wait() == 0
    assert (tmp_path / "results.csv").read_text() == expected
    assert finished(tmp_path) == 54  # none was made twice


_UNGUARDED = """
import lcsvne

print("started")
lcsvne.register(lambda request, substrate: "matching", "Refusing")
rows = [lcsvne.sweep("nobel-us", "SE,Refusing", 5, 2, 60, jobs=jobs) for jobs in (1, 2)]
print(rows[0].equals(rows[1]), rows[1].blocking_probability.notna().sum())
"""


def test_a_script_needs_no_guard_and_may_register_its_own_algorithm(tmp_path):
    (tmp_path / "script.py").write_text(_UNGUARDED)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.stdout.split() == ["started", "True", "4"], done.stderr
    assert "Traceback" not in done.stderr


def test_a_dask_cluster_that_loses_a_worker(expected, tmp_path):
    port = driving.free_port()
    address, local = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny", *local]
    commands = [["distributed.cli.dask_scheduler", "--port", str(port), *local], worker, worker]
    cluster = [subprocess.Popen([sys.executable, "-m", *own], cwd=driving.ROOT) for own in commands]
    try:
        process = start(tmp_path, "--scheduler", address)
        wait_for(lambda: finished(tmp_path) > 8 or process.poll() is not None)
        cluster[1].kill()
        assert process.wait(120) == 0
    finally:
        for member in cluster:
            member.kill()
            member.wait()
    assert (tmp_path / "results.csv").read_text() == expected
