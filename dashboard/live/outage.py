"""A failure or a repair, and the networks that it touches."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard.live.scene import Scene
from lcsvne.simulation.restoration import State, live_role


class Effects(NamedTuple):
    """The numbers of one scene's networks, by what befell them."""

    down: list[int]  # all that are down now
    moved: list[int]  # to a backup; after a repair, back
    backup: list[int]  # lost a backup; after a repair, regained one


class Outage(NamedTuple):
    sites: tuple[int, ...]
    fails: bool  # otherwise it is a repair
    is_supposed: bool = False  # it is on show, and not in the run

    def effects(self, scene: Scene) -> Effects:
        effects = Effects([], [], [])
        for network in scene.moment.active:
            embedding = network.embedding
            if scene.standings[network.number].state == State.DOWN:
                effects.down.append(network.number)
            elif not set(self.sites).isdisjoint(embedding.working.tolist()):
                effects.moved.append(network.number)
            elif not set(self.sites).isdisjoint(embedding.backup.tolist()):
                effects.backup.append(network.number)
        return effects

    def nodes_on_it(self, scenes: Sequence[Scene], number: int) -> list[int]:
        """The nodes of a network whose working or backup facility it is, in any scene."""
        embeddings = [n.embedding for s in scenes for n in s.moment.active if n.number == number]
        hosts = [own.working for own in embeddings] + [own.backup for own in embeddings]
        return [n for sites in hosts for n, site in enumerate(sites.tolist()) if site in self.sites]

    def worst_first(self, scenes: Sequence[Scene]) -> list[int]:
        """The networks that it touches in any scene.

        Those that are down come first, then those that moved. Among the same come first those that
        make the best comparison, and then those with the largest share of their links rerouted.
        """
        effects = [self.effects(scene) for scene in scenes]
        ranks: dict[int, tuple[float, ...]] = {}
        for scene, own in zip(scenes, effects, strict=True):
            for gravity, numbers in enumerate(own):
                for number in numbers:
                    hit = sum(number in other.down + other.moved for other in effects)
                    present = sum(number in other.standings for other in scenes)
                    rank = gravity, -hit, -present, -_share_rerouted(scene, number), -number
                    ranks[number] = min(rank, ranks.get(number, rank))
        return sorted(ranks, key=ranks.__getitem__)


def _share_rerouted(scene: Scene, number: int) -> float:
    """It counts one link more than there are, so that two of two outrank one of one."""
    request, displaced = scene.request(number), scene.standings[number].displaced
    links = range(len(request.ends))
    return sum(bool(live_role(request, link, displaced)) for link in links) / (len(links) + 1)
