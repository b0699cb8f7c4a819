"""The same picture whoever serves it, and nothing shared between tabs."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from selenium.webdriver import Keys

import lcsvne
from scripts import driving
from tests.browser.seeing import arrived, leave, picture
from tests.making import request, scenario


def fail_something(page):
    page.press("b", "]", "f", Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)


def test_two_tabs_never_affect_each_other(page, server):
    first, untouched = page.driver.current_window_handle, picture(page)
    fail_something(page)
    failed = picture(page)
    page.new_tab()
    assert picture(page.open(server.url)) == untouched != failed
    page.choose("scenario", "nobel-us")
    page.driver.switch_to.window(first)
    assert picture(page.open(server.url)) == failed


def test_a_restart_loses_nothing_and_the_page_goes_on_by_itself(blank):
    page, port = blank, driving.free_port()
    with driving.dashboard(port=port) as server:
        fail_something(page.open(server.url))
        page.press(Keys.ARROW_RIGHT)
        expected = picture(page)
        page.press(Keys.ARROW_LEFT)
    page.js("document.querySelector('[data-action=events][data-value=\"1\"]').click()")
    page.until(lambda: "Waiting for the server" in page.text("#message"))
    with driving.dashboard(port=port) as server:
        page.settle()
        assert (picture(page), page.text("#message")) == (expected, "")
        assert page.driver.get_log("browser")  # the refused connections
        assert picture(page.open(server.url)) == expected
        leave(page)


@pytest.mark.thorough
def test_the_procfile_gives_the_same_pictures_as_the_command(page, gunicorn):
    fail_something(page)
    expected = picture(page)
    fail_something(page.open(gunicorn.url))
    for _ in range(2):
        assert picture(page.open(gunicorn.url)) == expected


def test_the_procfile_listens_on_the_hosts_port(procfile):
    code = "from gunicorn.app.wsgiapp import WSGIApplication as A; print(A().cfg.bind)"
    host = os.environ | {"PORT": "5006"}
    bound = subprocess.check_output(
        [sys.executable, "-c", code, *procfile[1:]], env=host, text=True
    )
    assert bound.strip() == "['0.0.0.0:5006']"


def test_a_file_opens_and_its_names_stay_text(blank, tmp_path):
    name = "<img src=x>=1+1"
    pair = request(name, {name: (1, [name, "B"])})
    lcsvne.save(
        scenario({name: 9, "B": 5, "X": 0}, {(name, "X"): 1}, [pair]), tmp_path / "own.json"
    )
    with driving.dashboard(str(tmp_path / "own.json")) as server:
        page = blank.open(server.url)
        page.tap("f0")
        page.press("f")
        assert page.text("#setup_summary b") == "own.json, with backups"
        assert f"{name} has failed" in page.text("#headline")
        assert page.labels(".face.active")[0].startswith("<img")
        assert page.js("return document.images.length") == 0
        leave(page)


@pytest.mark.packaging
def test_installed_from_a_wheel_or_a_git_url_it_runs_with_its_assets(blank, tmp_path, capfd):
    source = tmp_path / "source"
    junk = shutil.ignore_patterns(".*", "__pycache__", "node_modules", "tests", "docs")
    shutil.copytree(driving.ROOT, source, ignore=junk)
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "All", "--no-gpg-sign"]):
        subprocess.run([*git, *step], check=True)
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd=source, check=True
    )
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    origins = {"wheel": next(source.glob("dist/*.whl")), "git": f"git+{source.as_uri()}"}
    for name, origin in origins.items():
        subprocess.run([*pip, "--no-compile", "--target", tmp_path / name, origin], check=True)

    def files(name):
        found = (tmp_path / name).glob("[dl]*[de]/**/*.*")
        return {path.relative_to(tmp_path / name): path.read_bytes() for path in found}

    assert Path("dashboard/assets/ui/page.css") in files("git")
    assert files("git") == files("wheel")
    port, script = driving.free_port(), shutil.which("lcsvne-dashboard", path=tmp_path / "git/bin")
    command = [script, "--no-browser", "--port", str(port)]
    with driving.running(command, port, tmp_path, PYTHONPATH=str(tmp_path / "git")) as server:
        assert arrived(blank.open(server.url)) > 0
        blank.until(lambda: "Compiling" in capfd.readouterr().err)  # so that was interpreted
        leave(blank)
