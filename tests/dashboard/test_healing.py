"""Damage in the server's cache heals, or is named."""

import errno
import os
import time
from pathlib import Path

import pytest

from dashboard.background import runner
from dashboard.compare.state import SweepForm
from dashboard.live import view as live
from dashboard.state import store
from dashboard.state.runs import Runs
from dashboard.ui.channel import answer_safely
from lcsvne.formats.text import writing
from tests.dashboard.asking import edit, small, upload
from tests.dashboard.compare.test_view import TINY, folder_of, send

RING = "from,to\na,b\nb,c\nc,d\nd,a\n"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.setenv("LCSVNE_CACHE", str(tmp_path))


def watched_to_its_end(reply):
    deadline = time.monotonic() + 120
    while reply["state"]["status"] == "running":
        assert time.monotonic() < deadline
        time.sleep(0.2)
        reply = send(reply["state"], "watch")
    return reply


@pytest.mark.parametrize("kept", [0, 50])
def test_a_damaged_scenario_is_asked_for_and_mended_by_its_file(tmp_path, kept):
    state = edit(small(), upload(RING), ("use",))["live"]
    (file,) = (tmp_path / "scenarios").iterdir()
    whole = file.read_bytes()
    file.write_bytes(whole[:kept])
    asked = answer_safely(
        lambda own: live.answer(Runs(), own), {"serial": 1, "state": state, "action": "show"}
    )
    assert asked["missing"] == [state["run"]["scenario"]]
    assert not edit(small(), upload(RING))["message"]
    assert file.read_bytes() == whole
    assert store.has(state["run"]["scenario"])


def test_an_emptied_description_of_a_sweep_is_written_anew():
    reply = send(None, "run", TINY)
    (folder_of(reply) / "sweep.json").write_text("")
    with runner.the_lock(folder_of(reply)):
        send(reply["state"], "watch")
    assert (folder_of(reply) / "sweep.json").read_text()


def test_a_sweep_that_can_write_neither_runs_nor_its_error_says_so():
    folder = folder_of({"state": {"form": SweepForm(**TINY).model_dump()}})
    folder.mkdir(parents=True)
    (folder / "runs.jsonl").symlink_to(folder / "gone" / "runs.jsonl")
    reply = send(None, "run", TINY)
    (folder / runner.ERROR).symlink_to(folder / "gone" / runner.ERROR)
    reply = watched_to_its_end(reply)
    assert "the server's cache cannot be written" in reply["message"]
    assert str(folder) not in reply["message"]


def test_a_sweep_on_a_full_disk_says_so(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "touch", refuse)
    reply = send(None, "run", TINY)
    assert "No space left on device" in reply["message"]
    assert reply["state"]["status"] != "running"


def test_a_file_is_on_the_disk_before_it_takes_its_name(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((tmp_path / "a").exists()))
    with writing(tmp_path / "a") as file:
        file.write("whole")
    assert synced[0] is False


def test_a_file_is_replaced_once_its_reader_lets_go(tmp_path, monkeypatch):
    replace, refusals = os.replace, [PermissionError(13, "in use")] * 3

    def as_on_windows(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(os, "replace", as_on_windows)
    with writing(tmp_path / "a") as file:
        file.write("new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]
