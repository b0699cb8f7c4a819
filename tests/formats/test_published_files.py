"""Real files, which are not ours to distribute: the tests run where a copy lies beside us."""

import csv
from pathlib import Path

import pytest

import lcsvne

FOLDER = Path(__file__).resolve().parents[3] / "shared/topologies"
if not (FOLDER / "expected.csv").is_file():
    pytest.skip("no collection of published topologies", allow_module_level=True)

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
ROWS = list(csv.DictReader((FOLDER / "expected.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_counts_blocking_and_the_guarantee(row):
    path = FOLDER / row["file"]
    if "req" in path.name or row["links"] == "0":
        with pytest.raises(lcsvne.InputError, match=r"seems to be (1 request|.* traffic matrix)"):
            lcsvne.generate(path)
        return
    facts = lcsvne.inspect(path)
    assert all(facts[key] == int(row[key]) for key in ("nodes", "links", "components"))
    assert 0 < lcsvne.run(lcsvne.generate(path)).metrics["blocking_probability"] < 0.5
    short = lcsvne.generate(path, requests=40)
    assert lcsvne.verify(short, lcsvne.run(short)).empty


@pytest.mark.parametrize(
    ("name", "requests"), [("vineyard/chowdhury", 10), ("vineyard/yu", 11), ("virne_dataset", 20)]
)
def test_traces(name, requests):
    scenario = lcsvne.generate(trace=FOLDER / name)
    result = lcsvne.run(scenario)
    assert 0 < result.metrics["accepted"] <= result.metrics["requests"] == requests
    assert lcsvne.verify(scenario, result).empty
