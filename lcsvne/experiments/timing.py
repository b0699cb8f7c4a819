"""How long an algorithm takes to decide."""

import time
from dataclasses import replace
from typing import Any

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.model.embedding import Embedding, Rejection

DECISION_TIME = "decision_ms"  # in a row. Unlike the metrics, it differs from one run to the next
_LOADING = "numba:compiler_lock"  # the event of a kernel being compiled, or read from the cache


class Stopwatch:
    """Adds up the CPU time that the calling thread spends in the `embed` of `algorithm`.

    It leaves out the first `skipped` decisions, and those that pay for starting up: the very
    first, and any in which numba loads or compiles a kernel.
    """

    def __init__(self, algorithm: Algorithm, skipped: int) -> None:
        self.algorithm = replace(algorithm, embed=self._timed)  # the one to simulate
        self._embed = algorithm.embed
        self._to_skip = max(skipped, 1)
        self._decisions = self._nanoseconds = 0

    def __enter__(self) -> "Stopwatch":
        from numba.core import event  # a static site imports this module, and has no numba

        self._loading = event.RecordingListener()
        event.register(_LOADING, self._loading)
        return self

    def __exit__(self, *_: object) -> None:
        from numba.core import event

        event.unregister(_LOADING, self._loading)

    @property
    def milliseconds(self) -> float | None:
        """The mean of the decisions that count, if there are any."""
        return self._nanoseconds / self._decisions / 1e6 if self._decisions else None

    def _timed(self, *arguments: Any, **keywords: Any) -> Embedding | Rejection:
        self._loading.buffer.clear()
        start = time.thread_time_ns()
        answer = self._embed(*arguments, **keywords)
        spent = time.thread_time_ns() - start
        if self._to_skip:
            self._to_skip -= 1
        elif not self._loading.buffer:
            self._decisions += 1
            self._nanoseconds += spent
        return answer
