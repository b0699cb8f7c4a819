"""A static site in headless Chromium, cold, against the installed dashboard in the same run.

python -m benchmarks.site [FOLDER]

FOLDER is a site that `lcsvne-site` has built with no file. Without it, one is built first.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.browser import key, seek, timed
from lcsvne.registry.built_in import ALGORITHMS
from scripts import driving
from scripts.hosting import compressed_size, hosting

ROUNDS = 3
# Clicks on Fail as soon as there is a picture. Gives the milliseconds until both are painted.
_VISIT = """window.visit = (async () => {
    const frame = () => new Promise(resume => requestAnimationFrame(() => setTimeout(resume)));
    const until = async isSo => { while (!isSo()) await frame(); await frame(); };
    await until(() => document.querySelector(".sketch path"));
    const picture = performance.now();
    document.querySelector("#actions [data-action^=fail]").click();
    await until(() => headline.innerText.includes("has failed"));
    return [picture, performance.now()];
})()"""

Figure = tuple[str, float]


def first_visit(site: Path) -> Iterator[Figure]:
    with hosting(site) as host, driving.browser() as page:
        page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": _VISIT})
        time.sleep(2)  # for the browser's own start
        page.driver.get(host.url)
        picture, answer = page.driver.execute_async_script("visit.then(arguments[0])")
        sent = list(host.sent)
        yield "The opening picture, with its charts (s)", picture / 1000
        yield "Until a click on Fail is answered (s)", answer / 1000
        yield "Downloaded by then, compressed (MB)", sum(map(compressed_size, sent)) / 1e6


def clicks(page: driving.Page) -> Iterator[Figure]:
    for turn in ["ArrowLeft", "ArrowRight"] * 10:  # to and fro, so that none is fetched in advance
        yield "A step", timed(page, key(turn))
    for _ in range(8):
        page.press("]")
        yield "A failure", timed(page, key("f"))
        page.press("u")


def far_moments(page: driving.Page) -> Iterator[Figure]:
    """From the end of a run to the same moment under an algorithm that is not loaded yet."""
    choose = "algorithm.value = {!r}; algorithm.dispatchEvent(new Event('change', {{bubbles: 1}}))"
    for scenario in ("nobel-eu", "germany50", "The paper's set-up"):
        page.choose("scenario", scenario)
        timed(page, seek(950))
        for name in [*ALGORITHMS.keys() - {"MW-MC", "Exact"}, "MW-MC"]:
            yield f"{name} on {scenario}", timed(page, choose.format(name))


def tab_memory(page: driving.Page) -> float:
    """The megabytes of the largest renderer, with its share of the pages that others use too."""
    processes = psutil.Process(page.driver.service.process.pid).children(recursive=True)
    renderers = [each for each in processes if "--type=renderer" in " ".join(each.cmdline())]
    return max(each.memory_full_info().pss for each in renderers) / 1e6


def main(site: Path) -> None:
    visits = defaultdict(list)
    for _ in range(ROUNDS):
        for name, value in first_visit(site):
            visits[name].append(value)
    for name, values in visits.items():
        print(f"{name:<48} {statistics.median(values):6.1f}   at most {max(values):.1f}")
    with hosting(site) as host, driving.dashboard() as server:
        times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for url in (server.url, host.url, host.url, server.url):
            with driving.browser() as page:
                page.open(url)
                time.sleep(8)  # until the site has been stored for offline use
                for name, milliseconds in clicks(page):
                    times[name][url].append(milliseconds)
        for name, found in times.items():
            installed, static = map(statistics.median, found.values())
            print(
                f"{name}: {static:.0f} ms against {installed:.0f}, {static / installed:.2f} times"
            )
        with driving.browser() as page:
            page.open(host.url).click("Fail ")
            page.press("u")
            page.click("Explain")
            page.click("Live")
            print(f"The tab's memory after a failure and the debugger: {tab_memory(page):.0f} MB")
            page.choose("algorithm", "(MW-AC)")
            page.click("Plan")
            page.until(lambda: page.js("return document.querySelector('#plan progress')?.value"))
            print(f"With a survey under way: {tab_memory(page):.0f} MB")
            page.click("Cancel")
            page.click("Live")
            page.choose("algorithm", "(MW-MC)")
            moments = dict(far_moments(page))
            slowest = max(moments, key=moments.__getitem__)
            print(f"A far moment of a shipped run: {statistics.median(moments.values()):.0f} ms")
            print(f"The slowest, {slowest}: {moments[slowest]:.0f} ms")
            print(f"The tab's memory after those {len(moments)} runs: {tab_memory(page):.0f} MB")
            page.expect_no_errors()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["LCSVNE_CACHE"]:
        folder = Path(sys.argv[1] if sys.argv[1:] else f"{os.environ['LCSVNE_CACHE']}/out")
        if not sys.argv[1:]:
            subprocess.run([sys.executable, "-m", "dashboard.site", "--out", folder], check=True)
        main(folder.resolve())
