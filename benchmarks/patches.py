"""What each patch of Dash's and Cytoscape's private parts saves: the same steps without it.

python -m benchmarks.patches [FILE]

FILE is a large network; the manual's figures are for the Topology Zoo's Kdl.gml.
"""

import os
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator

from benchmarks.browser import key, timed
from scripts import driving

ROUNDS = 3
PATCHES = ("deaf", "direct", "plain", "alike", "polyfill")
_WITH_POLYFILL = """import sys, dashboard.patches
dashboard.patches.lighten_polyfill = lambda scripts: scripts
from dashboard.cli import app
app()"""


def steps(page: driving.Page, url: str, file: str | None) -> Iterator[tuple[str, float]]:
    page.open(url).choose("scenario", "The paper's set-up")
    page.find(".plot .xtick")
    for _ in range(20):
        yield "paper", timed(page, key("ArrowRight"))
    if file:
        page.upload(file)
        page.click("Use this network")
        for _ in range(20):
            yield "file", timed(page, key("ArrowRight"))
    page.expect_no_errors()


def main(file: str | None = None) -> None:
    timings: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    port = driving.free_port()
    command = [sys.executable, "-c", _WITH_POLYFILL, "--no-browser", "--port", str(port)]
    with driving.dashboard() as usual, driving.running(command, port) as with_polyfill:
        for missing in ("nothing", *PATCHES) * ROUNDS:
            server = with_polyfill if missing == "polyfill" else usual
            with driving.browser() as page:
                page.leave_out(missing)
                for network, milliseconds in steps(page, server.url, file):
                    timings[network][missing].append(milliseconds)
    for network, found in timings.items():
        base = statistics.median(found["nothing"])
        print(f"A step on {network} takes {base:.0f} ms. Against that, without")
        for patch in PATCHES:
            print(f"  {patch:<10} {statistics.median(found[patch]) / base:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["LCSVNE_CACHE"]:
        main(*sys.argv[1:])
