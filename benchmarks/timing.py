"""Timing on a host whose speed drifts."""

import time
from collections.abc import Callable, Mapping


def seconds(work: Callable[[], object]) -> float:
    """Of this process's CPU time."""
    start = time.process_time()
    work()
    return time.process_time() - start


def in_turns(works: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, list[float]]:
    """What each work reports, round by round. One more comes first, which may compile."""
    reports = [{name: work() for name, work in works.items()} for _ in range(1 + rounds)]
    return {name: [own[name] for own in reports[1:]] for name in works}
