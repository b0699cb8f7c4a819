"""How soon a large network opens and steps, in headless Chromium.

python -m benchmarks.large FILE

The manual's figures are for the Topology Zoo's Kdl.gml, which has 754 sites.
"""

import os
import sys
import tempfile
import time
from collections import defaultdict

from benchmarks.browser import key, report, timed
from scripts import driving

_USE = "document.querySelector('[data-action=use]').click()"


def main(file: str) -> None:
    timings = defaultdict(list)
    for _ in range(3):  # with a new server each time, so that nothing is cached
        with driving.dashboard() as server, driving.browser() as page:
            page.open(server.url).find(".plot .xtick")
            time.sleep(3)
            start = time.monotonic()
            page.upload(file)
            preview = 1000 * (time.monotonic() - start)
            live = timed(page, _USE)
            timings["From the file to its preview"].append(preview)
            timings["From the preview to the Live view"].append(live)
            timings["Both"].append(preview + live)
            timings["Step, with the whole map"] += [
                timed(page, key("ArrowRight")) for _ in range(20)
            ]
            turns = ["ArrowLeft", "ArrowRight"] * 5
            timings["Step against the last one"] += [timed(page, key(turn)) for turn in turns]
            page.press("/")
            page.press(page.graph("cy.$id('s0').data('name')"), "\n")
            time.sleep(1)
            timings["Step, zoomed to a site"] += [timed(page, key("ArrowRight")) for _ in range(20)]
            page.expect_no_errors()
    print(f"{'Milliseconds until painted':<44} {'median':>8} {'slowest':>8}")
    for name, own in timings.items():
        report(name, own)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["LCSVNE_CACHE"]:
        main(sys.argv[1])
