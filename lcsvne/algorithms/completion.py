"""Completes a plug-in's answer: it finds the backups and the paths that the answer leaves out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lcsvne.accounting.reservations import overbooked, reservation_of
from lcsvne.algorithms.auxiliary import prune, weigh
from lcsvne.algorithms.aware.inputs import Fixed
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.checking import checked_embedding, rechecked
from lcsvne.algorithms.facts import Recorder, Routed
from lcsvne.algorithms.links import Router, map_links, terminals
from lcsvne.algorithms.multicast import multicast
from lcsvne.algorithms.sequential import choose_backups
from lcsvne.errors import InputError
from lcsvne.formats.placement import Placement
from lcsvne.formats.validation import shown
from lcsvne.graph.paths import blank_paths, pack, shortest_path
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    REQUIRED_PATHS,
    SOURCE_FAILED,
    WORKING,
    Cause,
    Embedding,
    Rejection,
    Sharing,
)
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, Protection
from lcsvne.model.substrate import SubstrateView
from lcsvne.wording import units

_TREES = Router(multicast, Sharing.WITHIN_REQUEST, by_tree=True)


class Draft:
    """An answer that may lack backups and paths. An `InputError` names any rule that it breaks."""

    def __init__(
        self, request: Request, view: SubstrateView, answer: Any, protects: Protection
    ) -> None:
        if not isinstance(answer, Mapping):
            raise InputError(f'should give a dict with "working", not {shown(answer)}')
        if answer.get("backup") and not protects:
            raise InputError("it gives backups, but is registered as having none")
        self._request, self._view, self._answer, self._protects = request, view, answer, protects
        placed = Placement(request, view.substrate, view.down, answer, protects, False, True)
        self.working, self.backup = placed.working, placed.backup
        self._given = {
            (link, role): path
            for link, by_role in enumerate(placed.paths)
            for role, path in enumerate(by_role)
            if path
        }
        self._roles = range(REQUIRED_PATHS if protects else 1)
        self._check_room(self.working)

    def _check_room(self, hosts: list[int]) -> None:
        for site, demand in zip(hosts, self._request.demand.tolist(), strict=True):
            if site >= 0 and demand > (free := self._view.capacity[site]):
                name = self._view.substrate.ids[site]
                raise InputError(
                    f"it would reserve {units(demand)} on facility {name}, which has "
                    f"{units(free)} free"
                )

    def completed(self, sharing: Sharing, record: Recorder) -> Embedding | Rejection:
        """The embedding with all that was given, or why the rest cannot be found."""
        request, view, protects = self._request, self._view, self._protects
        is_pooled, is_beyond = sharing is Sharing.POOLED, protects > ANY_FACILITY
        is_whole = -1 not in self.backup and len(self._given) == len(request.ends) * len(
            self._roles
        )
        has_recovery = "recovery" in self._answer
        if not is_pooled and self.backup:
            self._check_room(self.backup)
        if is_beyond and not self._given and not has_recovery:
            return self._searched(sharing, record)
        if is_whole or is_beyond:
            return checked_embedding(request, view, self._answer, sharing, protects)
        if is_pooled and not self._given:
            return self._searched(sharing, record)
        backup = self._backups(record)
        if isinstance(backup, Rejection):
            return backup
        working = np.array(self.working, np.int64)
        if protects and not self._given:
            return map_links(_TREES, request, view, (working, backup), record)
        routed = self._routed(working, backup, record)
        if isinstance(routed, Rejection):
            return routed
        embedding = Embedding(working, backup, *pack(routed), sharing, protects=protects)
        return rechecked(request, view, embedding) if self._given else embedding

    def _searched(self, sharing: Sharing, record: Recorder) -> Embedding | Rejection:
        """Let FA's search do the rest. With no pool, what it finds may need more than there is."""
        request, view = self._request, self._view
        fixed = Fixed(self.working, self.backup)
        found = search(request, view, record=record, protects=self._protects, fixed=fixed)
        if isinstance(found, Rejection) or sharing is Sharing.POOLED:
            return found
        found = found._replace(sharing=sharing)
        fits = overbooked(view, reservation_of(view.substrate, request, found)) is None
        return found if fits else Rejection(Cause.BANDWIDTH)

    def _backups(self, record: Recorder) -> Ints | Rejection:
        """Choose the missing backups as SE does: in groups, each on its roomiest facility."""
        if -1 not in self.backup:
            return np.array(self.backup, np.int64)
        usable = prune(self._request, self._view, record)
        if isinstance(usable, Rejection):
            return usable
        left = usable.copy()
        left[:, self.working] = False
        for node, site in enumerate(self.backup):
            if site >= 0:
                left[node] = np.arange(left.shape[1]) == site
        return choose_backups(usable, left, weigh(self._view, record), record)

    def _routed(self, working: Ints, backup: Ints, record: Recorder) -> Ints | Rejection:
        """Give each missing path a shortest way with room, the working ones first."""
        request, view, given = self._request, self._view, self._given
        links, needs = range(len(request.ends)), request.bandwidth.tolist()
        paths = blank_paths(len(links), view.substrate.size)
        room = _Room(view, needs)
        for (link, role), path in given.items():
            paths[link, role, : len(path) + 1] = len(path), *path
            room.take(link, path)
        seen = np.zeros(
            (len(links) if record else 0, PATHS_PER_LINK, len(view.bandwidth)), np.int64
        )
        order = [(link, WORKING) for link in links]
        order += [(link, role) for link in links for role in self._roles[1:]]
        failed = -1, WORKING
        for link, role in (each for each in order if each not in given):
            ends = request.ends[link].tolist()
            source, target = terminals(False, (working, backup), ends, role)
            free = room.for_path(link, working.item(ends[role - SOURCE_FAILED]) if role else None)
            if record:
                seen[link, role] = free
            row = paths[link, role]
            if not shortest_path(view.adjacency, free, needs[link], source, target, row):
                failed = link, role
                break
            room.take(link, row[1 : row[0] + 1].tolist())
        if record:
            record(Routed(False, working, backup, paths, seen, seen, *failed, frozenset(given)))
        if failed[0] < 0:
            return paths
        return Rejection(Cause.BANDWIDTH, tuple(ends), (source, target), link=failed[0])


class _Room:
    """The bandwidth that is left while a request is routed. A virtual link pays once for a link."""

    def __init__(self, view: SubstrateView, needs: list[int]) -> None:
        self._view, self._needs = view, needs
        _, borrowed = view.substrate.by_kind((view.pool.in_use - view.pool.spare).clip(0))
        self._free = view.bandwidth - borrowed
        self._held = [set[int]() for _ in needs]

    def take(self, link: int, path: list[int]) -> None:
        hops = set(self._view.substrate.links_on(path)) - self._held[link]
        self._free[list(hops)] -= self._needs[link]
        self._held[link] |= hops

    def for_path(self, link: int, failed: int | None) -> Ints:
        """What one more path of `link` may use: with what the pool has idle if `failed` fails."""
        free, pool = self._free.copy(), self._view.pool
        free[list(self._held[link])] += self._needs[link]
        if failed is not None and len(pool.change):
            free += self._view.substrate.by_kind(pool.spare - pool.change[failed])[1]
        return free
