"""Kernels give the same results as plain Python, which is how a browser runs them."""

import warnings

import pytest

import lcsvne
from lcsvne.graph.compiled import interpreted
from lcsvne.registry.built_in import ALGORITHMS

SCENARIOS = {
    "words": {"topology": "nobel-us", "requests": 30, "load": 300, "regions": 2, "mtbf": 1},
    "arrays": {"topology": "paper", "sites": 70, "requests": 4, "nodes": (2, 4)},  # over 64 sites
    "ring": {"topology": "small-ring"},
}
CASES = [(kind, name) for kind in ("words", "arrays") for name in ALGORITHMS if name != "Exact"]
CASES += [("ring", "Exact")]


def files_of(folder, algorithm, parameters):
    folder.mkdir()
    scenario = lcsvne.generate(**parameters)
    lcsvne.save(scenario, folder / "scenario.json")
    lcsvne.run(scenario, algorithm).save_log(folder / "log.jsonl")
    return [file.read_text("utf-8") for file in sorted(folder.iterdir())]


@pytest.mark.parametrize(("kind", "algorithm"), CASES)
def test_the_same_scenario_is_drawn_and_the_same_log_written(tmp_path, algorithm, kind):
    parameters = SCENARIOS[kind]
    with interpreted(), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        plain = files_of(tmp_path / "plain", algorithm, parameters)
    assert plain == files_of(tmp_path / "compiled", algorithm, parameters)
