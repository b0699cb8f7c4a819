"""What a notebook uses: pictures, sweeps, timelines, and the way to networkx and back."""

import ast
import json
import os
import subprocess
import sys
import urllib.request
from types import SimpleNamespace
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import psutil
import pytest
from hypothesis import given, settings
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.registry import plugins
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from scripts.driving import ROOT
from tests.making import risky


def texts(picture):
    return [own.text for own in ElementTree.fromstring(picture._repr_svg_()).iter() if own.text]


@pytest.mark.parametrize("folder", ["examples", "tests/frozen/examples-v1"])
def test_the_example_notebook_runs_and_every_result_displays(folder, monkeypatch):
    monkeypatch.setattr(plugins, "_registered", {})
    names, shown = {}, []
    for cell in json.loads((ROOT / folder / "tour.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            code = ast.parse("".join(cell["source"]))
            last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
            exec(compile(code, "cell", "exec"), names)
            shown += [eval(ast.unparse(last), names)] if last else []
    scenario, result, _, picture, explanation, table = shown
    assert "C2" in texts(scenario)
    assert "Blocking probability" in result._repr_html_()
    assert {"failed", "moved to its backup", "new path"} <= {*texts(picture)}
    assert "<summary>Matching</summary>" in explanation._repr_html_()
    assert (table.FirstFit > table.FA).all()


@settings(max_examples=40)
@given(risky())
def test_a_scenario_comes_back_from_networkx_as_it_was(scenario):
    again = lcsvne.build(*lcsvne.to_networkx(scenario))
    assert list(scenario_text(again)) == list(scenario_text(scenario))


def test_the_seed_and_the_order_of_links_come_back_too():
    scenario = lcsvne.generate("geant", requests=50, seed=7, regions=2, link_mtbf=5)
    substrate, requests = lcsvne.to_networkx(scenario)
    assert list(scenario_text(lcsvne.build(substrate, requests))) == list(scenario_text(scenario))
    assert not lcsvne.build(substrate, requests, failures=()).failures


@pytest.mark.parametrize(
    ("fail", "expected"),
    [
        (None, "working path"),
        ("A", "moved to its backup"),
        (("A", "C"), "A–C cut"),
        ({"site": "C"}, "r1 is down:"),
    ],
)
def test_a_picture_of_each_kind_of_failure(fail, expected, tmp_path):
    picture = lcsvne.draw(lcsvne.run(lcsvne.generate("worked-example"), "MW-AC"), "r1", fail)
    assert expected in texts(picture)
    picture.save(tmp_path / "p.svg")
    assert (tmp_path / "p.svg").read_text("utf-8") == picture._repr_svg_()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fail": "Z"}, '"Z" is not a site'),
        ({"fail": ("A", "F")}, "no link"),
        ({"request": 9}, "9"),
    ],
)
def test_what_cannot_be_drawn_is_named(options, words):
    with pytest.raises(lcsvne.InputError, match=words):
        lcsvne.draw(lcsvne.generate("worked-example"), **options)


def test_names_stay_text():
    graph = nx.relabel_nodes(nx.complete_graph(4), {0: "<script>"})
    with pytest.warns(lcsvne.InputNote):
        scenario = lcsvne.generate(graph, requests=3, nodes=2)
    page = scenario._repr_svg_() + lcsvne.explain(scenario, "r1")._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


def test_a_sweep_gives_the_commands_rows(tmp_path):
    options = "--topology geant --algorithms SE,MW-MC --loads 10,30 --seeds 2 --requests 150"
    CliRunner().invoke(
        app, ["sweep", "--no-pdf", *options.split(), "--jobs", "1", "--out", str(tmp_path)]
    )
    rows = lcsvne.sweep("geant", algorithms=["SE", "MW-MC"], loads=[10, 30], seeds=2, requests=150)
    pd.testing.assert_frame_equal(rows, pd.read_csv(tmp_path / "results.csv"))


@pytest.mark.parametrize("algorithm", ["FA", "MW-MC"])
def test_every_way_to_a_metric_gives_the_same_number(algorithm):
    scenario = lcsvne.generate(load=100, requests=200, link_mtbf=5, mttr=1)
    result = lcsvne.run(scenario, algorithm)
    replay = Replay(scenario, ALGORITHMS[algorithm])
    played_out = replay.metrics(len(replay.schedule))
    assert {"algorithm": algorithm, **played_out} == result.metrics
    last = result.timeline.iloc[-1].dropna()
    assert len(result.timeline) == 200
    then = replay.metrics(replay.last_arrival)
    assert all(last[name] == value for name, value in then.items() if name != "blocked_by")


def test_the_dashboard_opens_from_python():
    with lcsvne.show(lcsvne.generate("small-ring"), "FA", browser=False) as dashboard:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert dashboard.url.startswith("http://127.0.0.1:")
        assert b"scenario.json" in opener.open(dashboard.url + "_dash-layout").read()
    with pytest.raises(lcsvne.InputError, match="did not start: algorithm: 'none'"):
        lcsvne.show(lcsvne.generate("small-ring"), "none", browser=False)


_INTERRUPTED = """
import os, signal, lcsvne
signal.signal(signal.SIGINT, lambda *_: None)
url = lcsvne.show(lcsvne.generate("small-ring"), browser=False).url
os.killpg(0, signal.SIGINT)
print(url, flush=True)
input()
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send")
def test_the_dashboard_outlasts_an_interrupt_but_not_its_notebook():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", _INTERRUPTED]
    with subprocess.Popen(command, start_new_session=True, **pipes) as notebook:
        url = notebook.stdout.readline().strip()
        [server] = psutil.Process(notebook.pid).children()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert opener.open(url).status == 200
        notebook.kill()
    if psutil.wait_procs([server], timeout=5)[1]:
        assert server.status() == psutil.STATUS_ZOMBIE


def test_a_hosted_notebook_reaches_the_dashboard_through_its_proxy(monkeypatch):
    ring = lcsvne.generate("small-ring")
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/ada/")
    with lcsvne.show(ring) as dashboard:
        port = dashboard.url.removeprefix("http://127.0.0.1:").rstrip("/")
        assert f'<a href="/user/ada/proxy/{port}/"' in dashboard._repr_html_()
    colab = SimpleNamespace(output=SimpleNamespace(eval_js=lambda script: f"/{script}"))
    monkeypatch.setitem(sys.modules, "google.colab", colab)
    with lcsvne.show(ring) as dashboard:
        port = dashboard.url.removeprefix("http://127.0.0.1:").rstrip("/")
        assert f'<iframe src="/google.colab.kernel.proxyPort({port})"' in dashboard._repr_html_()
