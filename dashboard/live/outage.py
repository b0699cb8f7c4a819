"""A failure or a repair, and the networks that it touches."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard.live.scene import Scene
from lcsvne.simulation.status import Damage, State


class Effects(NamedTuple):
    """The numbers of one scene's networks, by what befell them."""

    down: list[int]  # all that are down now
    moved: list[int]  # to a backup facility or path; after a repair, back
    backup: list[int]  # lost a backup; after a repair, regained one


class Outage(NamedTuple):
    """The failure or the repair of one risk, or of two that are supposed."""

    risks: tuple[int, ...]
    fails: bool  # otherwise it is a repair
    is_supposed: bool = False  # it is on show, and not in the run

    def damage(self, scene: Scene) -> Damage:
        """What these risks take down, whatever else has failed."""
        return Damage(scene.replay.scenario, frozenset(self.risks))

    def effects(self, scene: Scene) -> Effects:
        effects, damage = Effects([], [], []), self.damage(scene)
        for network in scene.moment.active:
            embedding = network.embedding
            if scene.statuses[network.number].state == State.DOWN:
                effects.down.append(network.number)
            elif damage.hits(embedding):
                effects.moved.append(network.number)
            elif not damage.down.isdisjoint(embedding.backup.tolist()) or damage.cuts_a_backup(
                embedding
            ):
                effects.backup.append(network.number)
        return effects

    def nodes_on_it(self, scenes: Sequence[Scene], number: int) -> list[int]:
        """The nodes of a network whose working or backup facility it is, in any scene."""
        embeddings = [n.embedding for s in scenes for n in s.moment.active if n.number == number]
        hosts = [embedding.working for embedding in embeddings] + [
            embedding.backup for embedding in embeddings
        ]
        lost = self.damage(scenes[0]).down
        return [n for sites in hosts for n, site in enumerate(sites.tolist()) if site in lost]

    def worst_first(self, scenes: Sequence[Scene]) -> list[int]:
        """The networks that it touches in any scene.

        Those that are down come first, then those that moved. Among the same come first those that
        make the best comparison, and then those with the largest share of their links rerouted.
        """
        effects = [self.effects(scene) for scene in scenes]
        ranks: dict[int, tuple[float, ...]] = {}
        for scene, effect in zip(scenes, effects, strict=True):
            for gravity, numbers in enumerate(effect):
                for number in numbers:
                    hit = sum(number in other.down + other.moved for other in effects)
                    present = sum(number in other.statuses for other in scenes)
                    rank = gravity, -hit, -present, -_share_rerouted(scene, number), -number
                    ranks[number] = min(rank, ranks.get(number, rank))
        return sorted(ranks, key=ranks.__getitem__)


def _share_rerouted(scene: Scene, number: int) -> float:
    """It counts one link more than there are, so that two of two outrank one of one."""
    return len(scene.statuses[number].rerouted) / (len(scene.request(number).ends) + 1)
