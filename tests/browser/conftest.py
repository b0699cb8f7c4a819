import os
import shlex
import sys

import pytest
from dash.testing.browser import Browser

from scripts import chrome, driving


@pytest.fixture(scope="session")
def server(own_cache):
    with driving.dashboard() as running:
        yield running


@pytest.fixture(scope="session")
def procfile():
    if os.name == "nt":
        pytest.skip("gunicorn does not run on Windows")
    return shlex.split((driving.ROOT / "Procfile").read_text().removeprefix("web:"))


@pytest.fixture(scope="session")
def gunicorn(procfile, own_cache):
    """The Procfile's server, with its several workers, on loopback."""
    port = driving.free_port()
    local = ["--bind", f"127.0.0.1:{port}", "--graceful-timeout", "1"]
    with driving.running([sys.executable, "-m", *procfile, *local], port) as running:
        yield running


@pytest.fixture(scope="session")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="session")
def chromium(downloads):
    """dash[testing]'s browser, for all tests. Without one they fail, saying what to install."""
    options = [chrome.options()]
    with Browser(
        "Chrome", options=options, download_path=str(downloads), percy_run=False
    ) as browser:
        browser.driver.implicitly_wait(0)
        yield browser


@pytest.fixture
def blank(chromium):
    """A new tab. Any error in its console fails the test."""
    driver = chromium.driver
    home = driver.current_window_handle
    driver.switch_to.new_window("tab")
    yield driving.Page(driver)
    errors = chromium.get_logs()
    for tab in set(driver.window_handles) - {home}:
        driver.switch_to.window(tab)
        driver.close()
    driver.switch_to.window(home)
    assert not errors


@pytest.fixture
def page(blank, server):
    return blank.open(server.url)


@pytest.fixture
def worked(page):
    page.choose("scenario", "The worked example")
    page.choose("algorithm", "MW-AC")
    return page
