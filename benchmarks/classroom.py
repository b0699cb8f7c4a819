"""Thirty users on the Procfile's server, each on a run of their own, stepping once a second.

python -m benchmarks.classroom [--heavy] [--sweep] [--crowd]

Half way through, a worker is killed. Every reply is compared with one worked out here.
With --heavy, one more visitor keeps asking for the end of the longest run allowed, under FA.
With --sweep, one more watches the default sweep.
With --crowd, a hundred users take turns on one worker instead, and its CPU time is read.
"""

import hashlib
import http.client
import json
import os
import shlex
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import psutil

from dashboard.live import view as live
from dashboard.state.limits import MAX_REQUESTS
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command
from lcsvne.registry.built_in import PAPERS_SIX
from lcsvne.workload.presets import PRESETS
from scripts import driving

USERS, SECONDS = 30, 60
CROWD, CLICKS = 100, 20
PATIENCE = 2.5  # the page waits so many seconds before it sends a command again
ALGORITHMS = (*PAPERS_SIX, "FA", "Unprotected")


class Exchange(NamedTuple):
    command: dict[str, Any]
    digest: str
    seconds: float
    resent: int


def digest(reply: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(reply, sort_keys=True).encode()).hexdigest()


def ask(
    connection: http.client.HTTPConnection, command: dict[str, Any], view: str = "live"
) -> tuple[Any, int]:
    """As the page does: again if the server is unfinished, or if no reply comes."""
    resent = 0
    while True:
        body = {
            "output": f"{view}_reply.data",
            "outputs": {"id": f"{view}_reply", "property": "data"},
            "inputs": [{"id": f"{view}_command", "property": "data", "value": command}],
            "changedPropIds": [f"{view}_command.data"],
        }
        try:
            headers = {"Content-Type": "application/json"}
            connection.request("POST", "/_dash-update-component", json.dumps(body), headers)
            reply = json.load(connection.getresponse())["response"][f"{view}_reply"]["data"]
        except (OSError, http.client.HTTPException):
            connection.close()
            if (resent := resent + 1) > 10:
                raise
            time.sleep(PATIENCE * (resent > 1))  # a browser retries a dead idle connection at once
            continue
        if "unfinished" not in reply:
            return reply, resent


def clicks(number: int, port: int) -> Iterator[Exchange]:
    """A user opens a run of their own, and steps on. The tenth click makes a facility fail."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    run = {
        "scenario": list(PRESETS)[number % len(PRESETS)],
        "algorithm": ALGORITHMS[number % len(ALGORITHMS)],
        "seed": number + 1,
    }
    state, screen = {"run": run}, dict[str, Any]()
    for serial in count():
        action, value = {0: ("seek", 100), 10: ("fail", number % 14)}.get(serial, ("events", 1))
        command = {
            "serial": serial,
            "state": state,
            "action": action,
            "value": value,
            "screen": screen,
        }
        sent = time.monotonic()
        reply, resent = ask(connection, command)
        yield Exchange(command, digest(reply), time.monotonic() - sent, resent)
        state = reply["state"]
        screen = {"plane": reply["map"]["plane"], "held": list(reply["map"]["keys"].values())}


def user(number: int, port: int, start: float) -> list[Exchange]:
    own, exchanges = clicks(number, port), []
    for second in range(SECONDS + 1):
        time.sleep(max(start + second + number / USERS - time.monotonic(), 0))
        exchanges.append(next(own))
    return exchanges


def heavy_visitor(port: int, until: float) -> int:
    connection, seed = http.client.HTTPConnection("127.0.0.1", port, timeout=30), 0
    while time.monotonic() < until:
        run = {"scenario": "paper", "algorithm": "FA", "requests": MAX_REQUESTS, "seed": seed}
        ask(connection, {"serial": seed, "state": {"run": run}, "action": "seek", "value": 10**9})
        seed += 1
    return seed


def sweeping_visitor(port: int, until: float) -> float:
    """Watches the default sweep, and gives the share of it that was made."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    command = {"serial": 0, "action": "run", "value": {}, "tab": "sweeping"}
    reply: dict[str, Any] = {"progress": 0}
    while time.monotonic() < until:
        reply, _ = ask(connection, command, "compare")
        command |= {"action": "watch", "value": None, "state": reply["state"]}
        time.sleep(1)
    return float(reply["progress"])


def megabytes(master: psutil.Process) -> float:
    """Of the master and all that it has started, with shared pages counted once."""
    total = 0
    for process in (master, *master.children(recursive=True)):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / 1e6


def wrong(exchanges: list[Exchange]) -> int:
    runs = Runs()
    expected = (live.answer(runs, Command(**own.command)) for own in exchanges)
    return sum(
        bool(reply["message"]) or digest(json.loads(json.dumps(reply))) != own.digest
        for own, reply in zip(exchanges, expected, strict=True)
    )


def serving(port: int, **environment: str) -> AbstractContextManager[driving.Server]:
    procfile = shlex.split((driving.ROOT / "Procfile").read_text().removeprefix("web:"))
    command = [sys.executable, "-m", *procfile, "--bind", f"127.0.0.1:{port}"]
    return driving.running(command, port, driving.ROOT, **environment)


def crowd() -> None:
    port = driving.free_port()
    with serving(port, WEB_CONCURRENCY="1") as server:
        master = psutil.Process(server.process.pid)
        [worker] = master.children()
        users = [clicks(number, port) for number in range(CROWD)]
        rounds, spent = [], []
        for _ in range(CLICKS + 1):
            rounds.append([next(own) for own in users])
            spent.append(sum(worker.cpu_times()[:2]))
        size = megabytes(master)
    each = 1000 * np.diff(spent) / CROWD
    print(f"CPU time of a click, over {CROWD * CLICKS}: {each.mean():.1f} ms")
    print(f"In each round: {', '.join(f'{ms:.0f}' for ms in each)} ms")
    faults = sum(wrong(list(own)) for own in zip(*rounds, strict=True))
    print(f"Replies with an error, or not this user's frame: {faults}")
    print(f"Server memory at the end: {size:.0f} MB")


def main(heavy: bool, sweep: bool) -> None:
    port, sizes = driving.free_port(), []
    with serving(port) as server, ThreadPoolExecutor(USERS + 2) as pool:
        master, start = psutil.Process(server.process.pid), time.monotonic() + 1
        users = [pool.submit(user, number, port, start) for number in range(USERS)]
        visitor = pool.submit(heavy_visitor, port, start + SECONDS * heavy - 2)
        sweeper = pool.submit(sweeping_visitor, port, start + SECONDS * sweep - 2)
        for sixth in range(1, 7):
            time.sleep(start + sixth * SECONDS / 6 - time.monotonic())
            sizes.append(f"{megabytes(master):.0f}")
            if sixth == 3:
                master.children()[0].kill()
        visits = [own.result() for own in users]
    firsts, steps = [own[0] for own in visits], [step for own in visits for step in own[1:]]
    for name, exchanges in (("First frames", firsts), ("Steps", steps), ("All", firsts + steps)):
        median, most, slowest = 1000 * np.percentile([e.seconds for e in exchanges], [50, 95, 100])
        print(
            f"{name}: {len(exchanges)}; median {median:.0f} ms, 95% {most:.0f}, most {slowest:.0f}"
        )
    print(f"Long runs that the heavy visitor finished: {visitor.result()}")
    print(f"The share of the sweep that was made: {sweeper.result():.0%}")
    print(f"Sent again after the kill or a closed connection: {sum(e.resent for e in steps)}")
    print(f"Replies with an error, or not this user's frame: {sum(map(wrong, visits))}")
    print(f"Server memory, at each sixth of the time: {', '.join(sizes)} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["LCSVNE_CACHE"]:
        if "--crowd" in sys.argv:
            crowd()
        else:
            main("--heavy" in sys.argv, "--sweep" in sys.argv)
