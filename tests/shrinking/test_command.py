import json
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app

PLUGIN = """
import lcsvne

@lcsvne.register
def broken(request, substrate):
    print("called")
    return 1 / 0
"""


def command(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


def reruns(result):
    lines = result.stdout.splitlines()
    given = [line.split("lcsvne", 1)[1] for line in lines if line.startswith("Rerun it")]
    return [command(f"{line} --json") for line in given]


@pytest.fixture(autouse=True)
def trap(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lcsvne.save(lcsvne.generate("grouping-trap"), "trap.json")
    Path("mine.py").write_text(PLUGIN)


def test_the_commands_that_it_prints_show_both_outcomes():
    result = command("shrink trap.json --request r1 --beside fa --out 'a case.json'")
    assert result.exit_code == 0
    assert "lcsvne-dashboard 'a case.json' --algorithm MW-MC\n" in result.stdout
    decisions = [json.loads(rerun.stdout)["decision"] for rerun in reruns(result)]
    assert [decision.get("cause") for decision in decisions] == ["matching", None]
    assert len(lcsvne.load("a case.json").substrate.ends) < 6


def test_a_plug_in_s_fault_is_a_result_and_its_prints_are_left_out():
    result = command(
        "shrink trap.json --request r1 --algorithm broken --plugin mine.py --out s.json"
    )
    assert result.exit_code == 0
    assert result.stdout.startswith("broken fails on request r1 (ZeroDivisionError in mine.py")
    [rerun] = reruns(result)
    assert "ZeroDivisionError in mine.py, line 7" in rerun.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--request r9", "is not in the scenario"),
        ("--algorithm FA", "r1 is accepted by FA, so there is no block"),
        ("--algorithm FA --beside Unprotected", "accepted by both FA and Unprotected"),
        ("--beside best", "'best' is not one of"),
        ("--seconds 0", "seconds: should be a number above 0"),
        ("--seconds nan", "seconds: should be a number above 0"),
        ("--out trap.json", "--out: trap.json is the input"),
        ("--plugin mine.py --out mine.py", "--out: mine.py is the input"),
        ("--out no/such/s.json", "cannot be written"),
    ],
)
def test_bad_input_gives_status_2_and_no_file(options, message):
    result = command(f"shrink trap.json --request r1 --out s.json {options}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not Path("s.json").exists()
