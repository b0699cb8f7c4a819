"""What each patch of Cytoscape's private parts saves: the same steps without it.

python -m benchmarks.patches [FILE]

FILE is a large network; the manual's figures are for the Topology Zoo's Kdl.gml.
"""

import os
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks.browser import key, timed
from scripts import driving

ROUNDS = 3
PATCHES = ("deaf", "direct")


def busy(page: driving.Page) -> float:
    """Milliseconds for which the page's main thread has worked so far."""
    metrics = page.driver.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return 1000 * next(own["value"] for own in metrics if own["name"] == "TaskDuration")


def steps(page: driving.Page, network: str) -> Iterator[tuple[str, float]]:
    for _ in range(20):
        before = busy(page)
        yield f"{network}, until painted", timed(page, key("ArrowRight"))
        yield f"{network}, all the page's work", busy(page) - before


def visit(page: driving.Page, url: str, file: str | None) -> Iterator[tuple[str, float]]:
    page.open(url).choose("scenario", "The paper's set-up")
    page.driver.execute_cdp_cmd("Performance.enable", {})
    yield from steps(page, "paper")
    if file:
        page.upload(file)
        page.click("Use this network")
        yield from steps(page, Path(file).stem)
    page.expect_no_errors()


def main(file: str | None = None) -> None:
    timings: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with driving.dashboard() as server:
        for missing in ("nothing", *PATCHES) * ROUNDS:
            with driving.browser() as page:
                page.leave_out(missing)
                for name, milliseconds in visit(page, server.url, file):
                    timings[name][missing].append(milliseconds)
    print(f"{'A step in ms, and its ratio without':<36}", *(f"{name:>12}" for name in PATCHES))
    for name, found in timings.items():
        base, *others = map(statistics.median, found.values())
        print(f"{name:<30} {base:5.0f}", *(f"{other / base:12.2f}" for other in others))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["LCSVNE_CACHE"]:
        main(*sys.argv[1:])
