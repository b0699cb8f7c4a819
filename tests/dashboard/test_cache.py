"""The cache of runs holds a class, and stays within its memory."""

import gc
import tracemalloc

import pytest

from dashboard.state.runs import Run, Runs
from tests.marks import seldom


def test_a_hundred_users_keep_their_runs_and_scenarios():
    runs = Runs()
    users = [Run(scenario="nobel-us", seed=seed) for seed in range(100)]
    replays = [runs.replay(run) for run in users]
    for replay in replays:
        replay.decision(50)
    for run, replay in zip(users, replays, strict=True):
        assert runs.replay(run.but(injections=((20, 0, True),))).scenario is replay.scenario
        assert runs.replay(run) is replay


@pytest.mark.parametrize("algorithm", [seldom("MW-MC"), "FA"])
def test_runs_that_grow_while_they_are_cached_stay_within_the_bound(algorithm, monkeypatch):
    monkeypatch.setattr("dashboard.state.runs._CACHED_BYTES", bound := 8_000_000)
    users = [Run(scenario="nobel-us", algorithm=algorithm, requests=250, seed=n) for n in range(14)]
    runs = Runs()
    runs.replay(users.pop()).decision(249)  # loads the kernels
    tracemalloc.start()
    try:
        for replay in [runs.replay(run) for run in users]:
            replay.decision(249)
        runs.replay(users[-1])
        gc.collect()
        assert bound / 3 < tracemalloc.get_traced_memory()[0] < bound
    finally:
        tracemalloc.stop()
