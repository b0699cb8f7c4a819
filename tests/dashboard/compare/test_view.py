"""The server's side of the Compare view, without a browser."""

import errno
import io
import json
import re
import shutil
import sys
import time
from base64 import b64decode
from pathlib import Path
from zipfile import ZipFile

import pytest

from dashboard.background import runner
from dashboard.compare import view as compare
from dashboard.compare.actions import SweepWatch
from dashboard.compare.state import SweepForm, planned
from dashboard.ui.channel import Command
from lcsvne.experiments.folder import add_row, read_sweep, remaining
from lcsvne.experiments.sweep import run_job
from lcsvne.registry import plugins
from scripts.driving import ROOT
from tests.dashboard.asking import RUNS, edit, found, own, run_of, set_, small, walk, words

TINY = {"scenario": "nobel-us", "algorithms": ["SE"], "loads": "5", "seeds": 1, "requests": 50}


def send(state, action, value=None, tab="one"):
    return compare.answer(RUNS, Command(serial=1, state=state, action=action, value=value, tab=tab))


def saved(reply, name, **more):
    return send(reply["state"], "download", {"name": name, **more})["download"]


def folder_of(reply):
    return SweepWatch(planned(SweepForm(**reply["state"]["form"])), "").folder


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.setenv("LCSVNE_CACHE", str(tmp_path))


@pytest.fixture
def busy(tmp_path):
    """Another sweep has the server."""
    (tmp_path / "sweeps").mkdir()
    (tmp_path / "sweeps" / runner.CURRENT).write_text("another")
    with runner.the_lock(tmp_path / "sweeps" / "another"):
        yield


def test_a_sweep_waits_its_turn_and_one_tab_cannot_cancel_anothers(busy):
    one, other = send(None, "run", TINY), send(None, "run", TINY, tab="other")
    assert "Waiting for an earlier comparison" in words(one["panels"]["sweep_headline"])
    assert send(one["state"], "cancel")["state"]["status"] == "stopped"
    assert runner.is_watched(folder_of(one))
    send(other["state"], "cancel", tab="other")
    assert not runner.is_watched(folder_of(one))


def test_a_sweep_of_one_run_finishes_and_says_if_the_cache_loses_it():
    reply, deadline = send(None, "run", TINY), time.monotonic() + 90
    while reply["state"]["status"] == "running" and time.monotonic() < deadline:
        time.sleep(0.2)
        reply = send(reply["state"], "show")
    assert reply["state"]["status"] == "done"
    assert re.search(r"SE blocks \S+% of the requests", words(reply["panels"]["sweep_headline"]))
    assert reply["charts"]["sweep_blocking"]["data"][0]["error_y"]["array"] == [None]
    assert len(saved(reply, "results.csv")["text"].split()) == 2
    assert saved(reply, "../sweep.json") is saved(reply, "report.html", against="FA") is None
    shutil.rmtree(folder_of(reply))
    assert send(reply["state"], "show")["state"]["status"] == "stopped"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scenario": "README.md"}, 'Scenario: "README.md" is not one of paper'),
        ({"algorithms": []}, "Algorithms: should name at least one"),
        ({"seeds": "five"}, "Seeds: should be a whole number"),
        ({"requests": 20_001}, "Requests: should be less than or equal to 20000"),
        ({"seeds": 300, "requests": 20_000}, "300 runs of 20,000 are too many"),
    ],
)
def test_a_bad_form_is_named_and_starts_nothing(change, message, tmp_path):
    reply = send(None, "run", TINY | change)
    assert message in reply["message"]
    assert (reply["state"]["status"], list(tmp_path.iterdir())) == ("new", [])


def test_the_preview_follows_the_form_and_starts_nothing(tmp_path):
    reply = send(None, "form", TINY | {"algorithms": ["FA", "SE"], "seeds": 4})
    assert "0 of 8 runs" in words(reply["panels"]["sweep_controls"])
    assert {curve["name"] for curve in reply["charts"]["sweep_blocking"]["data"]} == {"FA", "SE"}
    assert "this sweep cannot settle them" in words(reply["panels"]["claims"])
    assert (reply["state"]["status"], list(tmp_path.iterdir())) == ("new", [])


def changed(reply, action="form", **fields):
    return send(reply["state"], action, reply["state"]["form"] | fields)


def test_each_network_keeps_its_own_loads_and_failure_rate(busy):
    entered = send(None, "enter", edit(small(), set_("mtbf", "7"))["live"]["run"])
    name = entered["state"]["form"]["scenario"]
    assert entered["state"]["form"]["mtbf"] == 7
    typed = changed(entered, loads="3, 6")
    papers = changed(typed, "run", scenario="paper")
    assert papers["state"]["form"] == SweepForm().model_dump(mode="json")
    back = changed(send(papers["state"], "cancel"), scenario=name)
    assert back["state"]["form"] == typed["state"]["form"]


def test_more_seeds_go_on_from_the_runs_that_exist(busy):
    reply = send(None, "run", TINY)
    sweep = planned(SweepForm(**TINY))
    add_row(folder_of(reply), run_job(sweep, sweep.jobs[0]))
    more = changed(reply, "run", seeds=3)
    assert "1 of 3 runs" in words(more["panels"]["sweep_controls"])
    assert len(remaining(folder_of(more), read_sweep(folder_of(more)))) == 2


def test_a_static_site_saves_the_tables_without_the_figures(busy, monkeypatch):
    reply, sweep = send(None, "run", TINY), planned(SweepForm(**TINY))
    add_row(folder_of(reply), run_job(sweep, sweep.jobs[0]))
    monkeypatch.setattr(compare, "IN_BROWSER", True)
    monkeypatch.setitem(sys.modules, "lcsvne.experiments.pdf", None)
    content = io.BytesIO(b64decode(saved(reply, "for-paper.zip")["base64"]))
    assert ZipFile(content).namelist() == ["for-paper/summary.csv", "for-paper/means.tex"]


def test_a_cache_that_cannot_be_written_is_named_without_its_path(tmp_path, monkeypatch):
    def refuse(path, **_):
        raise OSError(errno.EROFS, "Read-only file system", str(path))

    monkeypatch.setattr(Path, "mkdir", refuse)
    assert send(None, "run", TINY)["message"] == (
        "The sweep stopped: the server's cache cannot be made a folder (Read-only file system)"
    )


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_state_opens(frozen, version):
    state = json.loads((frozen / f"compare-state-v{version}.json").read_text())
    reply = send(state, "show")
    assert reply["message"] == ""
    assert state.items() <= reply["state"].items()


def test_a_plug_in_runs_in_the_sweeps_own_processes(monkeypatch):
    monkeypatch.setattr(plugins, "_registered", {})
    monkeypatch.setattr(plugins, "_sources", [])
    plugins.load_plugins([ROOT / "examples/nearest.py"])
    reply, deadline = send(None, "run", TINY | {"algorithms": ["Nearest"]}), time.time() + 120
    while reply["state"]["status"] == "running" and time.time() < deadline:
        time.sleep(0.3)
        reply = send(reply["state"], "show")
    (curve,) = reply["charts"]["sweep_revenue"]["data"]
    assert (curve["name"], curve["y"][0] > 0) == ("Nearest", True)


@pytest.mark.parametrize("kind", ["edited", "trace"])
def test_it_sweeps_the_network_on_screen_and_a_point_opens_that_very_run(kind):
    state = edit(small(), set_("bandwidth", "7", 3))["live"]
    if kind == "trace":
        state = own(run_of(state).scenario)
    entered = send(None, "enter", state["run"])
    form = entered["state"]["form"]
    assert list(entered["networks"]) == [form["scenario"]]
    assert form["loads"] != SweepForm().loads
    sweep = planned(SweepForm(**form | {"requests": 300, "warm_up": 0}))
    assert sweep.substrate["links"][3]["bandwidth"] == 7
    job = sweep.jobs[-1]
    opened = walk(None, ("open", {"scenario": form["scenario"], "requests": 300, **job._asdict()}))
    metrics = run_of(opened).metrics(opened["position"])
    assert metrics.items() <= run_job(sweep, job).items()


@pytest.mark.parametrize("is_own", [False, True])
def test_a_point_of_a_sweep_with_delay_limits_opens_that_very_run(is_own):
    form = TINY | {"delay_stretch": "1.2"}
    if is_own:
        state = edit(small(), set_("delay", "40", 3), set_("workload.delay_stretch", "3"))["live"]
        offered = send(None, "enter", state["run"])["state"]["form"]
        assert offered["delay_stretch"] == 3
        form["scenario"] = offered["scenario"]
    sweep = planned(SweepForm(**form, warm_up=0))
    point = {"scenario": form["scenario"], "requests": 50, **sweep.jobs[0]._asdict()}
    opened = walk(None, ("open", point | {"delay_stretch": 1.2}))
    metrics = run_of(opened).metrics(opened["position"])
    assert metrics.items() <= run_job(sweep, sweep.jobs[0]).items()
    assert run_of(opened).scenario.requests.are_limited
    assert not run_of(walk(None, ("open", point))).scenario.requests.are_limited
    assert "delay_stretch" not in send(None, "form", TINY)["state"]["form"]


@pytest.mark.parametrize(
    ("scenario", "label"), [("paper", r"(\(|, )Fig. {}\)"), ("geant", "as in Fig. {}")]
)
def test_the_four_charts_carry_the_numbers_of_the_papers_figures(scenario, label):
    charts = send(None, "form", {"scenario": scenario})["charts"].values()
    for number, chart in zip(range(4, 8), charts, strict=True):
        assert re.search(label.format(number), chart["layout"]["title"]["text"])


def test_failures_are_charted_only_if_there_are_any():
    calm = send(send(None, "form", TINY)["state"], "tab", "failures")
    assert not calm["charts"]
    assert "Set “Mean time up: data centre” to 10" in words(calm["panels"]["trade_off"])
    assert len(changed(calm, mtbf=10)["charts"]) == 3


def test_the_claims_explain_their_algorithms_and_symbols():
    marked = found(send(None, "show")["panels"]["claims"], "span", "term")
    assert {"MW-MC", "Full-P", "MW", "rN", "Erlangs"} <= set(map(words, marked))
