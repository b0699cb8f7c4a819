"""Links and replays name an algorithm and a seed, so a released algorithm keeps its decisions.

`released-logs.json` has the start of each log's SHA-256, as commit 8f90dd0 writes it. Never
make it again from later code. Exact is left out: its ties depend on the release of scipy.
"""

import hashlib
import json
from pathlib import Path

import pytest

import lcsvne

RELEASED = json.loads(Path(__file__).with_name("released-logs.json").read_text())


@pytest.mark.parametrize("case", RELEASED)
def test_the_decision_logs_are_byte_for_byte_the_released_ones(case, tmp_path):
    preset, _, with_failures = case.partition(" ")
    failures = {"mtbf": 5, "mttr": 0.3} if with_failures else {}
    scenario = lcsvne.generate(preset, requests=400, **failures)

    def digest(algorithm):
        lcsvne.run(scenario, algorithm).save_log(tmp_path / "log")
        return hashlib.sha256((tmp_path / "log").read_bytes()).hexdigest()[:16]

    assert {algorithm: digest(algorithm) for algorithm in RELEASED[case]} == RELEASED[case]
