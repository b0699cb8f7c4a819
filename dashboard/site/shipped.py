"""Runs that were decided when a site was built, so that its visitors need not wait for them.

They are pickles. Only the build writes them, and only that site's own page reads them.
"""

import hashlib
import io
import pickle
import zlib
from collections.abc import Callable
from types import MappingProxyType
from typing import Any

from cachetools import LRUCache
from pydantic import BaseModel

from dashboard.state import store
from dashboard.state.runs import Run, Runs
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.replay import Replay


class Contents(BaseModel):
    """What a site offers, and the names of the files that it has for that."""

    titles: dict[str, str]
    talks: dict[str, str]
    sweep: dict[str, Any]
    start: dict[str, Any]  # the Live state that it opens on
    texts: list[str]  # of its designs and talks
    files: list[str]


def run_file(run: Run) -> str:
    return _file("run", run.model_dump_json())


def scenario_file(run: Run) -> str:
    drawn = (float(run.load), run.seed, run.requests) if run.is_generated else ()
    return _file("scenario", repr((run.scenario, *drawn)))


def _file(kind: str, description: str) -> str:
    return f"runs/{kind}-{hashlib.sha256(description.encode()).hexdigest()[:16]}.bin"


def packed(value: object) -> bytes:
    pickler = pickle.Pickler(content := io.BytesIO(), protocol=5)
    pickler.dispatch_table = {MappingProxyType: lambda proxy: (dict, (dict(proxy),))}
    pickler.dump(value)
    return zlib.compress(content.getvalue())


class ShippedRuns(Runs):
    """Runs that start from a site's files where it has them. `read` gives a file's content."""

    def __init__(self, contents: Contents, read: Callable[[str], bytes]) -> None:
        super().__init__()
        for text in contents.texts:
            store.put_unchecked(text)
        self.titles, self.talks, self.start = contents.titles, contents.talks, contents.start
        self.sweep = contents.sweep
        self.opening = Run(**contents.start["run"])
        self._files = set(contents.files)
        self._read = read
        self._scenarios: LRUCache[str, Scenario] = LRUCache(4)

    def shipped(self, name: str) -> Any:
        return pickle.loads(zlib.decompress(self._read(name))) if name in self._files else None

    def scenario(self, run: Run) -> Scenario:
        name = scenario_file(run)
        if name not in self._scenarios:
            self._scenarios[name] = self.shipped(name) or super().scenario(run)
        return self._scenarios[name]

    def _new_replay(self, run: Run) -> Replay:
        if found := self.shipped(run_file(run)):
            past, solutions = found
            replay = self._blank_replay(run.but(solutions=solutions))
            replay.take_up(past)
            return replay
        if run_file(run.untouched) in self._files:
            self.replay(run.untouched)  # to branch from
        return super()._new_replay(run)
