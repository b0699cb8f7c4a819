"""The marks on the timeline, and the clock."""

import numpy as np

from dashboard.live.scene import Scene
from dashboard.ui.markup import Node, group, tag
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.tally import ACCEPTED
from lcsvne.wording import instant

_WIDTH = 1000  # marks closer than this part of the timeline merge


def marks(scene: Scene) -> Node:
    """The timeline's marks: the blocks so far, and every failure."""
    replay, total = scene.replay, max(len(scene.replay.scenario.requests), 1)
    accepted = np.diff(replay.tallies(scene.moment.arrivals)[:, ACCEPTED], prepend=0)
    failures = [replay.arrivals_by(e.position) for e in replay.outages if e.kind == Kind.FAILURE]

    def ticks(kind: str, arrivals: list[int], top: int) -> Node:
        places = sorted({count * _WIDTH // total for count in arrivals})
        return tag(f"path.{kind}", d="".join(f"M{x} {top}V10" for x in places))

    return tag(
        "svg",
        tag("title", "Short marks are blocked requests, and tall red ones are failures"),
        ticks("blocked", (np.flatnonzero(accepted == 0) + 1).tolist(), 5),
        ticks("failure", failures, 0),
        viewBox=f"0 0 {_WIDTH} 10",
        preserveAspectRatio="none",
    )


def clock(scene: Scene) -> Node:
    arrived = f"{scene.moment.arrivals:,} of {len(scene.replay.scenario.requests):,}"
    return group(tag("b", arrived), tag("small", f"requests, at time {instant(scene.moment.time)}"))
