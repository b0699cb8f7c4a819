import os
import shlex
import shutil
import sys
from types import SimpleNamespace

import pytest
from dash.testing.browser import Browser

from dashboard.site.build import build
from dashboard.site.preparing import SiteRuns
from scripts import chrome, driving, firefox
from scripts.hosting import hosting

ON_THE_SITE = ("nobel-eu", "germany50", "worked-example", "grouping-trap", "small-ring")
SMALL_SWEEP = {"seeds": 2, "requests": 200, "loads": "20,60"}


def places(*names, always):
    """Parameters for `place`. CI runs the one that `always` names, or all if it is True."""
    for name in names:
        marks = [] if name == "server" else [pytest.mark.site]
        marks += [] if always in (True, name) else [pytest.mark.thorough]
        yield pytest.param(name, marks=marks)


def pytest_generate_tests(metafunc):
    if everywhere := metafunc.definition.get_closest_marker("everywhere"):
        always = everywhere.kwargs.get("always", "server")
        metafunc.parametrize("place", list(places("server", "site", "firefox", always=always)))


@pytest.fixture
def place():
    return "server"


def need(is_there, reason):
    """Skip a test whose tools are missing. CI sets LCSVNE_HAS_ALL_TOOLS, and then it fails."""
    if not is_there:
        (pytest.fail if os.environ.get("LCSVNE_HAS_ALL_TOOLS") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def npm():
    need(shutil.which("npm") and shutil.which("node"), "a static site needs Node.js and npm")


@pytest.fixture(scope="session")
def site(npm, own_cache, tmp_path_factory):
    """The built-in site, with fewer scenarios and a smaller sweep."""
    runs = SiteRuns([])
    runs.titles = {name: runs.titles[name] for name in ON_THE_SITE}
    runs.sweep = SMALL_SWEEP
    folder = tmp_path_factory.mktemp("hosted") / "some-path"
    build(runs, folder, print)
    with hosting(folder) as running:
        yield running


@pytest.fixture
def host(request, place):
    return request.getfixturevalue("server" if place == "server" else "site")


@pytest.fixture
def other_host(request, place):
    """One that shares nothing with `host` but the disk. On a site, no two tabs share even that."""
    return request.getfixturevalue("gunicorn" if place == "server" else "site")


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
    options[0].add_argument("--js-flags=--max-opt=1")  # no tab lasts until optimising pays
    with Browser(
        "Chrome", options=options, download_path=str(downloads), percy_run=False
    ) as browser:
        browser.driver.implicitly_wait(0)
        saving = {"behavior": "allow", "downloadPath": str(downloads)}  # for the headless shell
        browser.driver.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
        yield browser


@pytest.fixture(scope="session")
def gecko(downloads):
    """Firefox, with the errors that its pages have had."""
    need(firefox.find(), firefox.ADVICE)
    with firefox.start(str(downloads)) as driver:
        errors = []
        driver.script.add_javascript_error_handler(errors.append)
        driver.script.add_console_message_handler(lambda e: e.level == "error" and errors.append(e))
        yield SimpleNamespace(driver=driver, get_logs=lambda: [errors.pop() for _ in errors[:]])


@pytest.fixture
def blank(request, place):
    """A new tab. Any error in its console fails the test."""
    browser = request.getfixturevalue("gecko" if place == "firefox" else "chromium")
    driver = browser.driver
    home = driver.current_window_handle
    driver.switch_to.new_window("tab")
    yield driving.Page(driver)
    errors = browser.get_logs()
    for tab in set(driver.window_handles) - {home}:
        driver.switch_to.window(tab)
        driver.close()
    driver.switch_to.window(home)
    assert not errors


@pytest.fixture
def page(blank, host):
    return blank.open(host.url)


@pytest.fixture
def worked(page):
    page.choose("scenario", "The worked example")
    page.choose("algorithm", "MW-AC")
    return page
