"""This checkout against another, such as the last release, in turns within one run.

python -m benchmarks.released OTHER_CHECKOUT [FILE]

FILE is a large network; the manual's figures are for the Topology Zoo's Kdl.gml.
"""

import json
import os
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks.browser import key, timed
from scripts import driving

ROUNDS = 4
_USE = "document.querySelector('[data-action=use]').click()"
_PREVIEW_PAINTED = """const done = arguments[0];
(function check() {
    const {view, busy} = document.body.dataset;
    requestAnimationFrame(view === "editor" && busy === "false" ? () => setTimeout(done) : check);
})()"""

Timing = tuple[str, float]


def steps(page: driving.Page, name: str) -> Iterator[Timing]:
    for _ in range(20):
        yield f"{name}: a step", timed(page, key("ArrowRight"))
    for turn in ["ArrowLeft", "ArrowRight"] * 5:
        yield f"{name}: a step against the last", timed(page, key(turn))


def visit(page: driving.Page, url: str, file: str | None) -> Iterator[Timing]:
    """It uses only what every release has: keys, the file picker, and a tab's stored state."""
    page.open(url)
    for scenario, load in (("nobel-eu", 18), ("paper", 50)):
        state = {"version": 1, "run": {"scenario": scenario, "load": load}, "position": 400}
        page.js("sessionStorage.setItem('lcsvne.live', arguments[0])", json.dumps(state))
        page.open(url)
        time.sleep(3)
        yield from steps(page, scenario)
    if file:
        start = time.monotonic()
        page.find("#file_picker").send_keys(str(Path(file).resolve()))
        page.driver.execute_async_script(_PREVIEW_PAINTED)
        preview = 1000 * (time.monotonic() - start)
        time.sleep(0.5)
        yield f"{Path(file).stem}: from the file to Live", preview + timed(page, _USE)
        yield from steps(page, Path(file).stem)
    page.expect_no_errors()


def main(other: str, file: str | None = None) -> None:
    checkouts = [Path(other).resolve(), driving.ROOT]
    timings: dict[str, list[list[float]]] = defaultdict(lambda: [[], []])
    for side in [0, 1, 1, 0] * (ROUNDS // 2):  # a new server each time, so nothing is cached
        port = driving.free_port()
        command = [sys.executable, "-m", "dashboard", "--no-browser", "--port", str(port)]
        with (
            tempfile.TemporaryDirectory() as os.environ["LCSVNE_CACHE"],
            driving.running(command, port, checkouts[side]) as server,
            driving.browser() as page,
        ):
            for name, milliseconds in visit(page, server.url, file):
                timings[name][side].append(milliseconds)
    print(f"{'Median milliseconds until painted':<44} {'other':>6} {'this':>6} {'ratio':>6}")
    for name, sides in timings.items():
        theirs, ours = map(statistics.median, sides)
        print(f"{name:<44} {theirs:6.0f} {ours:6.0f} {ours / theirs:6.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
