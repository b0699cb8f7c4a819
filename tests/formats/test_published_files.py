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


AWKWARD = FOLDER.parent / "awkward/expected.csv"


@pytest.mark.parametrize(
    "row",
    list(csv.DictReader(AWKWARD.read_text().splitlines())) if AWKWARD.is_file() else [],
    ids=lambda row: row["file"],
)
def test_awkward_files(row):
    path, wanted = AWKWARD.with_name(row["file"]), row["what else must hold"]
    facts = lcsvne.inspect(path)
    assert all(facts[key] == int(row[key]) for key in ("nodes", "links", "components"))
    if "bandwidths 110" in wanted:
        graph, _ = lcsvne.to_networkx(lcsvne.generate(path, requests=1))
        assert sorted(size for *_, size in graph.edges(data="bandwidth")) == [*range(110, 190, 10)]
    if "capacities 40" in wanted:
        graph, _ = lcsvne.to_networkx(lcsvne.generate(path, requests=1))
        assert [size for _, size in graph.nodes(data="capacity")] == [*range(40, 130, 15)]


@pytest.mark.parametrize(
    ("name", "requests"), [("vineyard/chowdhury", 10), ("vineyard/yu", 11), ("virne_dataset", 20)]
)
def test_traces(name, requests):
    scenario = lcsvne.generate(trace=FOLDER / name)
    result = lcsvne.run(scenario)
    assert 0 < result.metrics["accepted"] <= result.metrics["requests"] == requests
    assert lcsvne.verify(scenario, result).empty
