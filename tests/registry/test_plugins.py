import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app

EXAMPLE = Path(__file__).parents[2] / "examples" / "nearest.py"
WORKED = lcsvne.generate("worked-example")


def good():
    links = [
        {"source": "a", "target": "b", "working": [*"ACE"],
         "source_failed": [*"BCE"], "target_failed": [*"AC"]},
        {"source": "c", "target": "a", "working": [*"FDBA"],
         "source_failed": [*"CA"], "target_failed": [*"FDB"]},
    ]  # fmt: skip
    return {
        "working": dict(zip("abc", "AEF", strict=True)),
        "backup": dict(zip("abc", "BCC", strict=True)),
        "links": links,
    }


def test_the_papers_own_answer_is_taken_even_with_a_link_turned_round():
    lcsvne.register(lambda request, substrate: good(), "Mine")
    ours, papers = (lcsvne.run(WORKED, name) for name in ("mine", "MW-AC"))
    assert ours.decisions.links[0] == papers.decisions.links[0]
    assert ours.metrics == papers.metrics | {"algorithm": "Mine"}
    assert "adds no steps of its own" in str(lcsvne.explain(WORKED, "r1", "Mine"))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a: a["working"].update(a="F"), 'facility of a, "F", is not among its candidates'),
        (lambda a: a["working"].update(c="E"), "two nodes work on E"),
        (lambda a: a["backup"].update(c="E"), "the backup of c, E, is a working facility too"),
        (lambda a: a["backup"].pop("b"), "path of a–b leads to a backup that is not given"),
        (lambda a: a["working"].pop("b"), "node b has no working facility"),
        (lambda a: a["backup"].update(z="A"), 'places "z", which is not one of its nodes'),
        (lambda a: a.update(working=[1]), '"working" should map each node'),
        (lambda a: a.update(links="x"), '"links" should be a list'),
        (lambda a: a["links"][0].update(target_failed=7), "target_failed path of a–b should be"),
        (lambda a: a["links"][0].update(working=[*"AE"]), "uses A–E, which is no link"),
        (lambda a: a["links"][0].update(working=[*"AC"]), "runs from A to C, not from A to E"),
        (lambda a: a["links"][0].update(working=[*"ACBCE"]), "visits a site twice"),
        (
            lambda a: (a["backup"].update(b="D"), a["links"][0].update(target_failed=[*"ABD"])),
            "would reserve 8 on facility D, which has 4 free",
        ),
        (lambda a: a["nothing"], r"KeyError in test_plugins.py, line \d+: 'nothing'"),
        (lambda a: sys.exit(), "SystemExit in test_plugins.py"),
    ],
)
def test_a_broken_rule_is_named(spoil, message):
    @lcsvne.register
    def spoilt(request, substrate):
        spoil(answer := good())
        return answer

    with pytest.raises(lcsvne.InputError, match=f"spoilt, request r1: .*{message}"):
        lcsvne.run(WORKED, "spoilt")


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = (", "SyntaxError in own.py, line 1"),
        ("import os\nos.nothing", "AttributeError in own.py, line 2"),
        ("x = 1", "registers no algorithm"),
        ("import lcsvne\nlcsvne.register(len, 'fa')", "fa is a built-in algorithm"),
        ("import lcsvne\nlcsvne.register(len, '=1+1')", "should be a letter"),
    ],
)
def test_a_broken_file(tmp_path, code, message):
    (tmp_path / "own.py").write_text(code)
    result = CliRunner().invoke(app, ["run", "x.json", "--plugin", str(tmp_path / "own.py")])
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_example_keeps_the_guarantee_and_runs_in_worker_processes(tmp_path):
    options = "--topology nobel-us --loads 30 --seeds 2 --requests 80 --warm-up 0 --jobs 2"
    options += " --no-pdf"
    command = ["sweep", *options.split(), "--algorithms", "nearest", "--plugin", str(EXAMPLE)]
    assert CliRunner().invoke(app, [*command, "--out", str(tmp_path)]).exit_code == 0
    scenario = lcsvne.generate("nobel-us", load=30, requests=80)
    result = lcsvne.run(scenario, "Nearest")
    assert lcsvne.verify(scenario, result).empty
    assert 40 < result.metrics["accepted"] == pd.read_csv(tmp_path / "results.csv").accepted[0] < 80


def test_an_entry_point_is_found_and_a_broken_one_is_left_out(tmp_path):
    (info := tmp_path / "own-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: own\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[lcsvne.algorithms]\nNo = own:refuse\nBad = own:gone\n")
    (tmp_path / "own.py").write_text("def refuse(request, substrate): return 'matching'")
    lcsvne.save(WORKED, tmp_path / "w.json")
    code = f"import sys; sys.path.append({str(tmp_path)!r}); from lcsvne.cli import app; app()"
    command = [
        sys.executable,
        "-c",
        code,
        "run",
        tmp_path / "w.json",
        "--algorithm",
        "no",
        "--json",
    ]
    done = subprocess.run(command, cwd=EXAMPLE.parents[1], capture_output=True, text=True)
    assert json.loads(done.stdout)["blocked_by"]["matching"] == 1
    assert "the plug-in Bad is left out" in done.stderr
