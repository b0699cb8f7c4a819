"""The examples in the README and the manual run as they are written."""

import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.registry import plugins
from lcsvne.workload.presets import PRESETS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plugins, "_registered", {})
    for code in blocks(page, "python"):
        exec(code, {})
    for line in re.findall("^lcsvne (.*)", "".join(blocks(page, "sh")), re.M):
        result = CliRunner().invoke(app, shlex.split(line, comments=True))
        assert result.exit_code == 0, result.output
    for scenario in blocks(page, "json"):
        Path("example.json").write_text(scenario)
        assert lcsvne.run(lcsvne.load("example.json")).metrics["accepted"]
    for target in re.findall(r"\]\((?!http|#)([^)#]*)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).is_file()


@pytest.mark.parametrize("name", PRESETS)
def test_the_table_of_workloads(name):
    substrate, workload = lcsvne.generate(name, requests=1).substrate, PRESETS[name].workload
    sizes = f"{substrate.size} | {len(substrate.ends)} | {workload.nodes[0]}–{workload.nodes[1]}"
    row = f"| `{name}` | {sizes} | {workload.load:g} |"
    assert row in (ROOT / "docs/commands.md").read_text(encoding="utf-8")


def test_the_plug_in_in_the_manual_is_the_tested_one():
    (shown,) = blocks(ROOT / "docs/plugins.md", "python")
    assert (ROOT / "examples/roomiest.py").read_text(encoding="utf-8").endswith(shown)
