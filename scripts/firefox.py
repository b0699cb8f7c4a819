"""Starts Firefox for the tests of a static site, if it and its driver are installed."""

import os
import shutil

from selenium.webdriver import Firefox, FirefoxOptions, FirefoxService

ADVICE = "needs firefox and geckodriver, on the path or in FIREFOX_BINARY and SE_GECKODRIVER"


def find() -> tuple[str, str] | None:
    browser = shutil.which(os.environ.get("FIREFOX_BINARY", "firefox"))
    driver = shutil.which(os.environ.get("SE_GECKODRIVER", "geckodriver"))
    return (browser, driver) if browser and driver else None


def start(downloads: str) -> Firefox:
    found = find()
    assert found, ADVICE
    options = FirefoxOptions()
    options.binary_location, options.enable_bidi = found[0], True  # BiDi reports the console
    options.add_argument("--headless")
    options.set_preference("network.dns.disabled", True)  # so whatever works here works offline
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", downloads)
    options.set_preference("browser.download.alwaysOpenPanel", False)
    options.set_preference("browser.download.viewableInternally.enabledTypes", "")
    return Firefox(options, FirefoxService(found[1]))
