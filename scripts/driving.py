"""Starts the real dashboard and uses it as a person would: for tests, pictures and benchmarks."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from selenium.common.exceptions import NoSuchElementException, TimeoutException
from selenium.webdriver import ActionChains, Chrome, Firefox, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

from scripts import chrome

ROOT = Path(__file__).parent.parent
# Says whether the page came to rest within 5 seconds. Waiting there is cheaper than asking often.
_RESTS = """const [done] = arguments, end = performance.now() + 25000;
(function look(calm) {
    if (calm === 2 || performance.now() > end) return done(calm === 2);
    const isIdle = document.body?.matches("[data-busy=false]:not([data-moving])");
    setTimeout(look, isIdle ? 40 : 20, calm + (isIdle ? 1 : 0));
})(0)"""


class Server(NamedTuple):
    url: str
    process: subprocess.Popen[bytes]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command: Sequence[str], port: int, folder: Path = ROOT, **env: str) -> Iterator[Server]:
    """Run a server until the block ends. It is ready when it answers on loopback."""
    process = subprocess.Popen(command, cwd=folder, env=os.environ | env)
    try:
        deadline = time.monotonic() + 180
        while not _answers(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{' '.join(command)} did not start")
            time.sleep(0.02)
        yield Server(f"http://127.0.0.1:{port}/", process)
    finally:
        process.terminate()
        process.wait()


@contextmanager
def dashboard(*arguments: str, port: int = 0) -> Iterator[Server]:
    port = port or free_port()
    command = [sys.executable, "-m", "dashboard", "--no-browser", "--port", str(port), *arguments]
    with running(command, port) as server:
        yield server


def _answers(port: int) -> bool:
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=5) as connection:
            connection.sendall(b"HEAD / HTTP/1.0\r\n\r\n")
            return b" 200 " in connection.recv(100)
    except OSError:
        return False


@contextmanager
def browser() -> Iterator["Page"]:
    with Chrome(chrome.options()) as driver:
        yield Page(driver)


class Page:
    """Every action returns once the server's reply is on screen."""

    def __init__(self, driver: Chrome | Firefox) -> None:
        self.driver: Any = driver
        self.resize(1366, 768)

    def resize(self, width: int, height: int, touch: bool = False) -> None:
        self.driver.set_window_size(width, height + 200)
        if isinstance(self.driver, Firefox):
            spare = self.js("return innerHeight") - height
            self.driver.set_window_size(width, height + 200 - spare)
            return
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": touch}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": touch})

    def new_tab(self) -> None:
        """Go to a new tab of the usual size, which it would not have in every browser."""
        self.driver.switch_to.new_window("tab")
        self.resize(1366, 768)

    def open(self, url: str) -> "Page":
        self.driver.get(url)
        self.settle()
        return self

    def leave_out(self, patch: str) -> None:
        """From the next page on, go without one of the patches in `assets/maps/patches.mjs`."""
        source = f"import('/assets/maps/patches.mjs').then(own => delete own.PATCHES.{patch})"
        self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": source})

    def js(self, script: str, *arguments: Any) -> Any:
        return self.driver.execute_script(script, *arguments)

    def until(self, condition: Callable[[], Any], seconds: float = 60) -> Any:
        """The first true value of `condition`, which is asked less often the longer it takes."""
        start = time.monotonic()
        while (waited := time.monotonic() - start) < seconds:
            with suppress(NoSuchElementException):
                if found := condition():
                    return found
            time.sleep(min(0.02 + waited / 10, 0.3))
        raise TimeoutException(f"still not so after {seconds} seconds")

    def settle(self) -> None:
        self.until(lambda: self.driver.execute_async_script(_RESTS), 120)

    def find(self, selector: str) -> WebElement:
        return self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))

    def text(self, selector: str) -> str:
        return " ".join(self.js("return arguments[0].innerText", self.find(selector)).split())

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText ?? '')"
        return [" ".join(text.split()) for text in self.js(script, selector)]

    def button(self, label: str) -> WebElement:
        """The first visible button whose name starts with `label`; a map's tools come last."""
        script = """return ['dialog[open] button', 'button:not(.map-tools *)', '.map-tools button']
            .flatMap(selector => [...document.querySelectorAll(selector)])
            .filter(e => e.checkVisibility({visibilityProperty: true}))
            .find(e => (e.ariaLabel ?? e.textContent).startsWith(arguments[0]))"""
        return self.until(lambda: self.js(script, label))

    def click(self, label: str) -> None:
        self.button(label).click()
        self.settle()

    def press(self, *keys: str, shift: bool = False) -> None:
        chain = ActionChains(self.driver, duration=0)
        if shift:
            chain.key_down(Keys.SHIFT)
        chain.send_keys(*keys).key_up(Keys.SHIFT).perform()
        self.settle()

    def choose(self, field: str, label: str) -> None:
        """In the set-up, choose the first option that has `label` in its text."""
        self._open_setup()
        script = "return [...arguments[0].options].find(e => e.text.includes(arguments[1]))"
        if not (option := self.js(script, self.find(f"#{field}"), label)):
            raise NoSuchElementException(f"no option of #{field} has {label!r} in its text")
        if not option.is_selected():
            option.click()
        self.settle()
        self._close_setup()

    def _open_setup(self) -> None:
        self.find("[popovertarget=setup]").click()

    def _close_setup(self) -> None:
        self.js("document.getElementById('setup').hidePopover(); document.activeElement.blur()")

    def pick(self, item: str) -> None:
        """Choose an item of the menu behind the three dots."""
        self.click("More")
        self.click(item)

    def enter(self, selector: str, *values: object) -> None:
        """Type each value and Enter. In the editor's tables, Enter goes down the column."""
        field = self.find(selector)
        is_setup = self.js("return !!arguments[0].closest('#setup')", field)
        if is_setup:
            self._open_setup()
        self.until(lambda: field.get_attribute("value"))
        command = Keys.COMMAND if sys.platform == "darwin" else Keys.CONTROL
        field.send_keys(command, "a", Keys.NULL)
        typed = "".join(f"{value}{Keys.ENTER}" for value in values)
        ActionChains(self.driver, duration=0).send_keys(typed).perform()
        self.settle()
        if is_setup:
            self._close_setup()

    def graph(self, expression: str, graph: str = "substrate") -> Any:
        """Evaluate `expression` with `cy` as the graph's Cytoscape instance."""
        return self.js(
            f"const cy = lcsvne.canvases.get(arguments[0]).cy; return {expression}", graph
        )

    def labels(self, selector: str, graph: str = "substrate") -> list[str]:
        return sorted(self.graph(f"cy.$({selector!r}).map(e => e.data('text'))", graph))

    def place(self, element: str, graph: str = "substrate") -> list[float]:
        """Where in the window a node or the middle of an edge is, given by its id."""
        return self.graph(
            f"""(e => {{
                const at = e.isNode() ? e.renderedPosition() : e.renderedMidpoint();
                const box = cy.container().getBoundingClientRect();
                return [box.x + at.x, box.y + at.y];
            }})(cy.getElementById({element!r}))""",
            graph,
        )

    def hover(self, element: str, graph: str = "substrate") -> ActionChains:
        x, y = self.place(element, graph)
        chain = ActionChains(self.driver, duration=0)
        chain.w3c_actions.pointer_action.move_to_location(round(x), round(y))
        chain.perform()
        return ActionChains(self.driver, duration=0)

    def rest_mouse(self) -> None:
        """Move the mouse to where it points at nothing."""
        chain = ActionChains(self.driver, duration=0)
        chain.w3c_actions.pointer_action.move_to_location(1, 1)
        chain.perform()

    def tap(self, element: str, graph: str = "substrate") -> None:
        self.hover(element, graph).click().perform()
        self.settle()

    def tap_at(self, across: float, down: float, graph: str) -> None:
        """Click the canvas, at shares of its width and height."""
        canvas = self.find(f"#{graph}")
        x, y = (across - 0.5) * canvas.size["width"], (down - 0.5) * canvas.size["height"]
        chain = ActionChains(self.driver, duration=0)
        chain.move_to_element_with_offset(canvas, round(x), round(y)).click().perform()
        self.settle()

    def drag_disc(self, element: str, radius: int, graph: str = "substrate") -> None:
        """Drag from a node or an edge to the right, by `radius` pixels."""
        self.hover(element, graph).click_and_hold().move_by_offset(radius, 0).release().perform()
        self.settle()

    def upload(self, *files: Path | str) -> None:
        sent = "return ['editor', 'talk'].map(name => lcsvne.channels.get(name).serial).join()"
        before = self.js(sent)
        self.find("#file_picker").send_keys("\n".join(str(Path(file).resolve()) for file in files))
        self.until(lambda: self.js(sent) != before)
        self.settle()

    def expect_no_errors(self) -> None:
        if errors := [line for line in self.driver.get_log("browser") if line["level"] == "SEVERE"]:
            raise RuntimeError(f"the browser's console has errors: {errors}")

    def save_picture(self, path: Path | str) -> None:
        time.sleep(0.3)
        self.expect_no_errors()
        self.driver.save_screenshot(str(path))
