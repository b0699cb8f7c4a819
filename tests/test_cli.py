import json
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from lcsvne.cli import app


def command(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


@pytest.fixture(autouse=True)
def generated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("generate --topology nobel-us --requests 80 --out s.json").exit_code == 0


def test_generate_run_and_verify():
    metrics = json.loads(command("run s.json --algorithm full-p --log d.jsonl --json").stdout)
    entries = [json.loads(line) for line in Path("d.jsonl").read_text().splitlines()]
    assert (metrics["algorithm"], metrics["requests"], len(entries)) == ("Full-P", 80, 80)
    assert metrics["accepted"] == sum(entry["accepted"] for entry in entries)
    assert metrics["accepted"] + sum(metrics["blocked_by"].values()) == 80
    verdict = command("verify s.json d.jsonl")
    assert verdict.exit_code == 0
    assert f"holds: {metrics['accepted']} acceptances" in verdict.stdout


def test_the_table_shows_what_json_does():
    blocking = json.loads(command("run s.json --json").stdout)["blocking_probability"]
    assert f"{blocking:.1%}" in command("run s.json").stdout


def test_a_fault_gives_status_1():
    Path("d.jsonl").write_text('{"request": "r1", "accepted": true}\n')
    verdict = command("verify s.json d.jsonl")
    assert verdict.exit_code == 1
    assert "request r1: node a has no working facility" in verdict.stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run missing.json", "missing.json: cannot be read"),
        ("run s.json --algorithm best", "algorithm: 'best' is not one of MW-MC"),
        ("run s.json --log s.json", "--log: s.json is the input"),
        ("run s.json --log no/such/d.jsonl", "cannot be written"),
        ("verify s.json s.json", "s.json: line 1"),
        ("generate --load many --out s.json", "load: should be a number"),
    ],
)
def test_bad_input_gives_status_2_and_loses_nothing(line, message):
    before = Path("s.json").read_bytes()
    result = command(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert Path("s.json").read_bytes() == before


def test_explain_ends_in_the_logged_decision():
    command("run s.json --algorithm RS-AC --log d.jsonl")
    for line in Path("d.jsonl").read_text().splitlines()[-8:]:
        logged = json.loads(line)
        asked = f"explain s.json --algorithm rs-ac --request {logged['request']}"
        told, text = json.loads(command(f"{asked} --json").stdout), command(asked).stdout
        assert told["decision"] == logged
        assert (told["steps"][0]["phase"], told["steps"][-1]["phase"]) == ("pruning", "outcome")
        assert all(step["text"] in text for step in told["steps"])
