"""The one thing that the headline, the map and the side panel all speak of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from dashboard.lessons import book
from dashboard.lessons.page import Shows
from dashboard.live.scene import Scene, scenes_of
from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from lcsvne.drawing.looks import NEW_PATHS
from lcsvne.drawing.networks import ends_of
from lcsvne.model.embedding import WORKING
from lcsvne.model.request import Request
from lcsvne.simulation.effects import MOVES, Effect
from lcsvne.simulation.replay import Event
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.status import State
from lcsvne.simulation.terms import EFFECTS, SUPPOSED_EFFECTS

MOST_LINKS = 6  # a request with more opens on one node's links
_MOST_HIT = 3  # of the links that a cut has hit, no more are drawn in full


class Topic(Enum):
    SUBSTRATE = auto()  # nothing has happened yet
    NETWORK = auto()  # a request, whatever became of it
    OUTAGE = auto()  # a failure or a repair, told by one network at a time
    RESOURCE = auto()  # a site or a link
    RUN = auto()  # its figures so far


class Outage(NamedTuple):
    """The failure or the repair of one risk, or of two that are supposed."""

    risks: tuple[int, ...]
    fails: bool  # otherwise it is a repair
    is_supposed: bool = False  # it is on show, and not in the run

    def words(self, effect: Effect) -> str:
        return (SUPPOSED_EFFECTS if self.is_supposed else EFFECTS)[effect]

    def nodes_on_it(self, scenes: Sequence[Scene], number: int) -> list[int]:
        """The nodes of a network whose working or backup facility it is, in any scene."""
        embeddings = [scene.embedding(number) for scene in scenes if number in scene.statuses]
        hosts = [each.working for each in embeddings] + [each.backup for each in embeddings]
        lost = scenes[0].substrate.risks.down(self.risks)
        return [n for sites in hosts for n, site in enumerate(sites.tolist()) if site in lost]


class NetworkFocus(NamedTuple):
    """The part of a network that is drawn in full."""

    key: str  # of the virtual node or link that it is about; or "all", or "moved"
    links: list[int]
    nodes: list[int]  # those whose backups are shown
    context: list[int]  # the links that are drawn quietly


@dataclass(frozen=True)
class Subject:
    state: LiveState  # as the tab has it, without the failures that are only supposed
    scenes: list[Scene]  # one, or two side by side
    event: Event | None  # the latest
    topic: Topic
    number: int | None = None  # the request that is drawn
    outage: Outage | None = None
    hit: tuple[int, ...] = ()  # the networks that the outage touches, the worst first
    shows: Shows = Shows.USUAL

    @property
    def scene(self) -> Scene:
        return self.scenes[0]

    @property
    def is_paired(self) -> bool:
        return len(self.scenes) > 1

    @cached_property
    def narrated(self) -> list[Scene]:
        """The scenes whose routes are told: where the network runs, if it is down in the other."""
        statuses = [(scene, scene.statuses.get(self.number or 0)) for scene in self.scenes]
        running = [scene for scene, now in statuses if now and now.state != State.DOWN]
        is_down = any(now and now.state == State.DOWN for _, now in statuses)
        return running if running and is_down else self.scenes

    @cached_property
    def request(self) -> Request:
        assert self.number is not None
        return self.scene.request(self.number)

    @property
    def is_news(self) -> bool:
        """Whether the latest event is this request's arrival or departure."""
        return self._is_its(Kind.ARRIVAL) or self._is_its(Kind.DEPARTURE)

    @property
    def is_arrival(self) -> bool:
        return self._is_its(Kind.ARRIVAL)

    def _is_its(self, kind: Kind) -> bool:
        event = self.event
        return event is not None and (event.kind, event.subject) == (kind, self.number)

    @cached_property
    def focus(self) -> NetworkFocus:
        """What is pinned; else what has moved; else all, or one node's links if they are many."""
        request = self.request
        ends = request.ends.tolist()
        links = range(len(ends))
        nodes = list(range(len(request.nodes)))
        key = self.state.pin or (
            "moved" if self._displaced or self._hit_links else self._usual_key(ends)
        )
        if key.startswith("l"):
            links, nodes = range(int(key[1:]), int(key[1:]) + 1), ends[int(key[1:])]
        elif key != "all":
            nodes = sorted(self._displaced) if key == "moved" else [int(key[1:])]
        chosen = [link for link in links if not set(nodes).isdisjoint(ends[link])]
        if key == "moved":
            further = [link for link in self._hit_links if link not in chosen]
            chosen = sorted(chosen[: len(NEW_PATHS)] + further[: max(_MOST_HIT - len(chosen), 0)])
        others = [link for link in range(len(ends)) if link not in chosen]
        return NetworkFocus(key, chosen, nodes, others if len(ends) <= MOST_LINKS else [])

    @cached_property
    def nodes_in_view(self) -> list[int]:
        """The nodes that are drawn: all of a small network, and of a large one those in focus."""
        focus = self.focus
        if not any(self.number in scene.statuses for scene in self.scenes):
            return list(range(len(self.request.nodes)))
        ends = ends_of(self.request, focus.links + focus.context)
        return sorted({*ends, *focus.nodes, *self._displaced})

    @cached_property
    def _displaced(self) -> set[int]:
        """The nodes that are off their working facility, in any scene."""
        statuses = (scene.statuses.get(self.number or 0) for scene in self.scenes)
        return {node for now in statuses if now for node in now.moved}

    @cached_property
    def _hit_links(self) -> list[int]:
        """The virtual links that have lost their working path, in any scene; a fatal one first."""
        links: list[int] = []
        for scene in self.scenes:
            if now := scene.statuses.get(self.number or 0):
                links += now.rerouted
                if now.severed is not None:
                    links.insert(0, now.severed)
                if now.state == State.DOWN:
                    embedding = scene.embedding(self.number or 0)
                    paths = (embedding.path(n, WORKING) for n in range(len(self.request.ends)))
                    links.extend(
                        n for n, path in enumerate(paths) if scene.moment.damage.cuts(path)
                    )
        return list(dict.fromkeys(links))

    def _usual_key(self, ends: list[list[int]]) -> str:
        if self.outage and self.number is not None:
            touched = self.outage.nodes_on_it(self.scenes, self.number)
            if touched:
                return f"n{touched[0]}"
        if len(ends) <= MOST_LINKS:
            return "all"
        degrees = [sum(node in pair for pair in ends) for node in range(len(self.request.nodes))]
        return f"n{min(range(len(degrees)), key=lambda node: abs(degrees[node] - 3))}"


def subject_of(runs: Runs, state: LiveState) -> Subject:
    scenes = scenes_of(runs, state)
    first, *others = scenes
    rival = others[0].replay if others else None
    event = next(first.replay.events_until(first.moment.position, rival), None)
    subject = Subject(state, scenes, event, Topic.SUBSTRATE, shows=book.shows(runs, state))
    if state.tab == "figures":
        return replace(subject, topic=Topic.RUN)
    subject = _story(subject)
    if state.tab == "details" and state.resource is not None and not state.supposed:
        holders = {n.number for scene in scenes for n, _, _ in scene.moment.holders(state.resource)}
        is_kept = subject.number in holders and Shows.POOL not in subject.shows
        number = subject.number if is_kept else None
        return replace(subject, topic=Topic.RESOURCE, number=number, outage=None, hit=())
    return subject


def _story(subject: Subject) -> Subject:
    """The latest event, unless the user has chosen a network that it does not touch.

    A failure that is supposed is told by the chosen network, touched or not.
    """
    state, event = subject.state, subject.event
    outage = None
    if state.supposed:
        outage = Outage(state.supposed, fails=True, is_supposed=True)
    elif event and event.kind in (Kind.FAILURE, Kind.REPAIR):
        outage = Outage((event.subject,), fails=event.kind == Kind.FAILURE)
    if outage:
        hit = tuple(_worst_first(subject.scenes))
        if state.request is None or state.request in hit or state.supposed:
            number = next(iter(hit), None) if state.request is None else state.request
            if number != state.request:
                subject = replace(subject, state=state.but(pin=None))
            return replace(subject, topic=Topic.OUTAGE, number=number, outage=outage, hit=hit)
    if state.request is not None:
        return replace(subject, topic=Topic.NETWORK, number=state.request)
    if Shows.COMING in subject.shows:
        return replace(subject, topic=Topic.NETWORK, number=subject.scene.moment.arrivals)
    return replace(subject, topic=Topic.NETWORK, number=event.subject) if event else subject


def _worst_first(scenes: Sequence[Scene]) -> list[int]:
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
