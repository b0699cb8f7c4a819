"""Links and replays name an algorithm and a seed, so a released algorithm keeps its decisions.

`released-logs.json` has the start of each log's SHA-256, as the first release of its algorithm
writes it. Never make it again from later code. Exact, D-ViNE and R-ViNE are left out: their ties
depend on scipy.
"""

import hashlib
import json
from pathlib import Path

import pytest

import lcsvne
from lcsvne.registry import plugins

RELEASED = json.loads(Path(__file__).with_name("released-logs.json").read_text())

FAILURES = {
    "": {},
    "with failures": {"mtbf": 5, "mttr": 0.3},
    "with every kind of failure": {
        "regions": 4, "mtbf": 10, "link_mtbf": 10, "site_mtbf": 20, "group_mtbf": 5, "mttr": 0.3,
    },
}  # fmt: skip


def digest(result, folder):
    result.save_log(folder / "log")
    return hashlib.sha256((folder / "log").read_bytes()).hexdigest()[:16]


@pytest.mark.parametrize("case", RELEASED)
def test_the_decision_logs_are_byte_for_byte_the_released_ones(case, tmp_path):
    preset, _, failures = case.partition(" ")
    scenario = lcsvne.generate(preset, requests=400, **FAILURES[failures])
    found = {name: digest(lcsvne.run(scenario, name), tmp_path) for name in RELEASED[case]}
    assert found == RELEASED[case]


@pytest.mark.parametrize(
    ("name", "log", "step"),
    [
        ("Nearest", "af8135d3799f7df9", "returns where the nodes work"),
        ("Roomiest", "9e4c997d409b71a8", "Node a takes Lincoln and Ann Arbor, the roomiest left."),
    ],
)
def test_a_copy_of_a_released_example_decides_and_explains(name, log, step, frozen, tmp_path):
    plugins.load_plugins([frozen / "examples-v1" / f"{name.lower()}.py"])
    scenario = lcsvne.generate("nobel-us", requests=60)
    assert digest(lcsvne.run(scenario, name), tmp_path) == log
    assert step in " ".join(lcsvne.explain(scenario, "r1", name).steps.text)
