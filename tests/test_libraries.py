"""Each library once, through what we use it for. CI also runs this on their lowest versions."""

import json
import os
import shlex
import socket
import subprocess
import sys
from pathlib import Path
from urllib.request import Request, urlopen

import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from tests.formats.samples import TRIANGLES, opened, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
ROOT = Path(__file__).parent.parent


def test_exact_solves_and_its_log_holds(tmp_path):
    scenario = lcsvne.generate("worked-example")
    result = lcsvne.run(scenario, "Exact")
    result.save_log(tmp_path / "log")
    assert result.decisions.solver.tolist() == ["optimal"]
    assert lcsvne.verify(scenario, tmp_path / "log").empty


def test_the_commands(tmp_path):
    for line in (
        "generate --topology nobel-us --requests 20 --out {0}/s.json",
        "run {0}/s.json",
        "explain {0}/s.json --request r3",
        "sweep --algorithms MW-MC --loads 5 --seeds 2 --requests 40 --jobs 1 --out {0}/sweep",
        "sweep --help",
    ):
        result = CliRunner().invoke(app, shlex.split(line.format(tmp_path.as_posix())))
        assert result.exit_code == 0, result.output


def test_the_readers():
    assert len(opened(workbook(L=[["from", "to"], [1, 2]]))[0]) == 2
    assert "Омск" in opened("from,to\nМосква,Казань\nКазань,Омск".encode("cp1251"))[0]
    assert len(opened(TRIANGLES["GraphML"])[0]) == 3


def first_picture(url):
    command = {"serial": 1, "action": "show"}
    body = {
        "output": "live_reply.data",
        "outputs": {"id": "live_reply", "property": "data"},
        "inputs": [{"id": "live_command", "property": "data", "value": command}],
        "changedPropIds": ["live_command.data"],
    }
    headers = {"Content-Type": "application/json"}
    asked = Request(url + "_dash-update-component", json.dumps(body).encode(), headers)
    with urlopen(asked, timeout=120) as answer:
        return json.load(answer)["response"]["live_reply"]["data"]


@pytest.mark.skipif(os.name == "nt", reason="gunicorn does not run on Windows")
def test_the_procfile_serves_the_first_picture():
    procfile = shlex.split((ROOT / "Procfile").read_text().removeprefix("web:"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        bind = ["--bind", f"fd://{listener.fileno()}", "--graceful-timeout", "1"]
        command = [sys.executable, "-m", *procfile, *bind]
        with subprocess.Popen(command, cwd=ROOT, pass_fds=[listener.fileno()]) as server:
            try:
                url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
                while "unfinished" in (reply := first_picture(url)):  # it goes on from there
                    pass
            finally:
                server.terminate()
    assert reply["state"]["run"]["scenario"] == "nobel-eu"
