"""A failure or a repair on screen, and the order in which to show the networks that it touched."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard.live.scene import Scene
from lcsvne.simulation.effects import MOVES, Effect


class Outage(NamedTuple):
    """The failure or the repair of one risk, or of two that are supposed."""

    risks: tuple[int, ...]
    fails: bool  # otherwise it is a repair
    is_supposed: bool = False  # it is on show, and not in the run

    def nodes_on_it(self, scenes: Sequence[Scene], number: int) -> list[int]:
        """The nodes of a network whose working or backup facility it is, in any scene."""
        embeddings = [scene.embedding(number) for scene in scenes if number in scene.statuses]
        hosts = [each.working for each in embeddings] + [each.backup for each in embeddings]
        lost = scenes[0].substrate.risks.down(self.risks)
        return [n for sites in hosts for n, site in enumerate(sites.tolist()) if site in lost]


def worst_first(scenes: Sequence[Scene]) -> list[int]:
    """The networks that the latest event touched in any scene, in the order of `Effect`.

    Among the same come first those that make the best comparison, and then those with the largest
    share of their links rerouted.
    """

    def rank(number: int) -> tuple[float, ...]:
        touching = [scene for scene in scenes if number in scene.account]
        effects = [scene.account[number] for scene in touching]
        return (
            min(map(list(Effect).index, effects)),
            -sum(effect in MOVES for effect in effects),
            -sum(number in scene.statuses for scene in scenes),
            -max(_share_rerouted(scene, number) for scene in touching),
            -number,
        )

    return sorted({number for scene in scenes for number in scene.account}, key=rank)


def _share_rerouted(scene: Scene, number: int) -> float:
    """The share of a network's links that are rerouted.

    It counts one link more than there are, so that two of two outrank one of one.
    """
    return len(scene.statuses[number].rerouted) / (len(scene.request(number).ends) + 1)
