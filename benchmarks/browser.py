"""How soon the dashboard is usable and paints, in headless Chromium.

    python -m benchmarks.browser
"""

import random
import statistics
import time

import psutil

from scripts import driving

# From the action until the view is idle, Plotly has drawn, and the next frame has been painted.
_TIMED = """
const [act, done] = [new Function(arguments[0]), arguments[1]];
const frame = () => new Promise(requestAnimationFrame);
const pause = () => new Promise(resume => setTimeout(resume));
const view = () => document.querySelector(".view:not([hidden])");
const charted = () => view().id !== "live" || [...document.querySelectorAll(".js-plotly-plot")]
    .every(plot => plot.data[0]?.x.at(-1) === Number(document.querySelector("#timeline input").value));
(async () => {
    const start = performance.now();
    act();
    while (view().ariaBusy === "true" || !charted()) await pause();
    await frame();
    await pause();
    const spent = performance.now() - start;
    setTimeout(() => done(spent), 150);
})();
"""


def timed(page: driving.Page, script: str) -> float:
    return page.driver.execute_async_script(_TIMED, script)


def key(name: str) -> str:
    event = f"new KeyboardEvent('keydown', {{key: '{name}', bubbles: true}})"
    return f"document.body.dispatchEvent({event})"


def seek(arrivals: int) -> str:
    return f"""const slider = document.querySelector('#timeline input');
        slider.value = {arrivals}; slider.dispatchEvent(new Event('input'))"""


def report(name: str, times: list[float]) -> None:
    print(f"{name:<44} median {statistics.median(times):6.0f} ms   slowest {max(times):6.0f} ms")


def start_up() -> float:
    with driving.browser() as page:
        start = time.perf_counter()
        with driving.dashboard() as server:
            page.open(server.url)
            timed(page, "")
            return 1000 * (time.perf_counter() - start) - 150


def live(page: driving.Page) -> None:
    page.choose("scenario", "The paper's set-up")
    page.enter("#requests", 10_000)
    report("Step by one event", [timed(page, key("ArrowRight")) for _ in range(60)])
    report("First pass through 10,000 requests", [timed(page, seek(10_000))])
    places = random.Random(1).sample(range(1, 10_000), 40)
    report("Seek among them", [timed(page, seek(place)) for place in places])
    failures = []
    for _ in range(10):
        page.press("]")
        failures.append(timed(page, key("f")))
        page.press("u")
    report("Fail a facility", failures)


def fill_the_cache(page: driving.Page) -> None:
    page.enter("#requests", 20_000)
    for algorithm in ("MW-AC", "RS-MC", "RS-AC", "SE", "MW-MC"):
        page.choose("algorithm", algorithm)
        timed(page, seek(20_000))


def main() -> None:
    with driving.dashboard():  # so that the kernels are compiled
        pass
    report("From the command to a usable page", [start_up() for _ in range(3)])
    with driving.dashboard() as server, driving.browser() as page:
        memory = psutil.Process(server.process.pid).memory_info
        live(page.open(server.url))
        print(f"Server memory after that: {memory().rss / 1e6:.0f} MB")
        fill_the_cache(page)
        print(f"After five more runs of 20,000 requests: {memory().rss / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
