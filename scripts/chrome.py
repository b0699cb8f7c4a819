"""Finds Chrome or Chromium and its driver, or installs them where that is possible."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ChromeOptions
from selenium.webdriver.common.selenium_manager import SeleniumManager

ADVICE = (
    "The browser tests need Chrome or Chromium, and its driver. Install them (Debian: "
    "`sudo apt install chromium chromium-driver`; elsewhere Google Chrome, whose driver is "
    "then fetched for you), or name them in CHROME_BINARY and SE_CHROMEDRIVER."
)
_BROWSERS = (
    "chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)  # fmt: skip
_FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    # No name resolves, so whatever works here works offline.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)  # fmt: skip


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def _installed() -> tuple[str | None, str | None]:
    names = [os.environ["CHROME_BINARY"]] if "CHROME_BINARY" in os.environ else _BROWSERS
    browser = next(filter(None, map(shutil.which, names)), None)
    return browser, shutil.which(os.environ.get("SE_CHROMEDRIVER", "chromedriver"))


@cache
def find() -> tuple[str, str]:
    """The browser and its driver. Selenium downloads whichever is missing into its cache."""
    browser, driver = _installed()
    if browser and driver:
        return browser, driver
    wanted = [
        "--browser",
        "chrome",
        "--avoid-stats",
        *(["--browser-path", browser] if browser else []),
    ]
    try:
        found = SeleniumManager().binary_paths(wanted)
    except WebDriverException as error:
        raise RuntimeError(ADVICE) from error
    if not (Path(found["browser_path"]).is_file() and Path(found["driver_path"]).is_file()):
        raise RuntimeError(ADVICE)
    return found["browser_path"], found["driver_path"]


def options() -> ChromeOptions:
    """Also tells Selenium, through the environment, which driver to start."""
    chosen = ChromeOptions()
    chosen.binary_location, os.environ["SE_CHROMEDRIVER"] = find()
    for flag in _FLAGS + (("--no-sandbox",) if _is_root() else ()):  # root cannot sandbox
        chosen.add_argument(flag)
    chosen.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return chosen


def install() -> None:
    """As root on Debian, take its packages. Otherwise leave it to `find`."""
    if not all(_installed()) and _is_root() and shutil.which("apt-get"):
        print("Installing Chromium with apt-get", flush=True)
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        packages = ["chromium", "chromium-driver", "fonts-liberation"]
        for step in (["update"], ["install", "-y", "--no-install-recommends", *packages]):
            subprocess.run(["apt-get", "-qq", *step], env=quiet, stdout=subprocess.DEVNULL)
    try:
        print(f"Browser: {find()[0]}")
    except RuntimeError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    install()
