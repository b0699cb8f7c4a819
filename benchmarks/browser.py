"""How soon the dashboard is usable and paints, in headless Chromium.

python -m benchmarks.browser
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time

import psutil
from selenium.webdriver import Keys

from scripts import driving

# Milliseconds from an action until graphs, panels and charts are painted, and the clock then.
_TIMED = """
const [act, done] = [new Function(arguments[0]), arguments[1]];
const page = document.body.dataset;
const changed = () => new Promise(resume => new MutationObserver((_, observer) => {
    observer.disconnect();
    resume();
}).observe(document.body, {attributeFilter: ["data-busy"]}));
const painted = () => new Promise(resume => requestAnimationFrame(() => {
    const channel = new MessageChannel();
    channel.port1.onmessage = resume;
    channel.port2.postMessage(0);
}));
(async () => {
    const start = performance.now();
    act();
    while (page.busy !== "false") await changed();
    await painted();
    setTimeout(done, 300, [performance.now() - start, Date.now()]);
})();
"""


def timed(page: driving.Page, script: str) -> float:
    return page.driver.execute_async_script(_TIMED, script)[0]


def key(name: str) -> str:
    event = f"new KeyboardEvent('keydown', {{key: '{name}', bubbles: true}})"
    return f"document.body.dispatchEvent({event})"


def seek(arrivals: int) -> str:
    return f"""const slider = document.querySelector('#timeline');
        slider.value = {arrivals}; slider.dispatchEvent(new Event('input'))"""


def report(name: str, timings: list[float]) -> None:
    print(f"{name:<44} {statistics.median(timings):8.0f} {max(timings):8.0f}", flush=True)


def start_up() -> float:
    """With a browser that is open already, and has nothing cached."""
    with driving.browser() as page:
        time.sleep(3)
        start = 1000 * time.time()
        with driving.dashboard() as server:
            page.driver.get(server.url)
            return page.driver.execute_async_script(_TIMED, "")[1] - start


def live(page: driving.Page) -> None:
    page.choose("scenario", "The paper's set-up")
    page.enter("#requests", 10_000)
    report("Step by one event", [timed(page, key("ArrowRight")) for _ in range(60)])
    turns = ["ArrowLeft", "ArrowRight"] * 15
    report("Step against the last one, not foreseen", [timed(page, key(turn)) for turn in turns])
    report("First pass through 10,000 requests", [timed(page, seek(10_000))])
    places = random.Random(1).sample(range(1, 10_000), 40)
    report("Seek among them", [timed(page, seek(place)) for place in places])
    failures = []
    for _ in range(10):
        page.press("]")
        failures.append(timed(page, key("f")))
        page.press("u")
    report("Fail a facility", failures)


def debugger(page: driving.Page) -> None:
    openings, forward, turning = list[float](), list[float](), list[float]()
    page.press(Keys.ESCAPE)  # so that the panel shows requests, and not a data centre
    timed(page, seek(500))
    while len(openings) < 8:
        page.press(Keys.ARROW_RIGHT, shift=True)
        if len(page.texts("#content .request-graph .node")) == 10:
            openings.append(timed(page, key("d")))
            for _ in page.texts("#phases button:enabled")[1:]:
                forward += [timed(page, key("ArrowRight")) for _ in range(3)]
                turning.append(timed(page, key("ArrowLeft")))
                page.press(Keys.ARROW_RIGHT, shift=True)
            page.press("d")
    report("Open the debugger on 10 nodes", openings)
    report("Step in it", forward)
    report("Step in it against the last one", turning)


def during_a_sweep(page: driving.Page) -> None:
    page.click("Compare")
    page.click("Run")
    page.find("#sweep_blocking .point")
    page.click("Live")
    report(
        "Step while a sweep uses both cores", [timed(page, key("ArrowRight")) for _ in range(30)]
    )
    page.click("Compare")
    page.click("Cancel")
    page.click("Live")


def fill_the_cache(page: driving.Page) -> None:
    page.enter("#requests", 20_000)
    for algorithm in ("MW-AC", "RS-MC", "RS-AC", "SE", "MW-MC"):
        page.choose("algorithm", f"({algorithm})")
        timed(page, seek(20_000))


def main() -> None:
    subprocess.run([sys.executable, "-m", "dashboard.warming"], check=True)
    print(f"{'Milliseconds until painted':<44} {'median':>8} {'slowest':>8}")
    report("From the command to the first picture", [start_up() for _ in range(5)])
    with driving.dashboard() as server, driving.browser() as page:
        memory = psutil.Process(server.process.pid).memory_info
        live(page.open(server.url))
        debugger(page)
        during_a_sweep(page)
        print(f"Server memory after that: {memory().rss / 1e6:.0f} MB")
        fill_the_cache(page)
        page.expect_no_errors()
        print(f"After five more runs of 20,000 requests: {memory().rss / 1e6:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["LCSVNE_CACHE"]:
        main()
