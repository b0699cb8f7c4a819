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
from lcsvne.algorithms.rerouting import Room, within_limits
from lcsvne.algorithms.sequential import choose_backups
from lcsvne.errors import InputError
from lcsvne.formats.placement import Placement
from lcsvne.formats.validation import shown
from lcsvne.graph.bounded import least_delays
from lcsvne.graph.paths import blank_paths, pack, shortest_path
from lcsvne.model.delays import link_delays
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
from lcsvne.model.numbers import Flags, Ints, indices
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
        found: Embedding | Rejection
        found = Embedding(working, backup, *pack(routed), sharing, protects=protects)
        if request.is_limited:
            found = within_limits(request, view, found, record, self._given)
        if isinstance(found, Embedding) and self._given:
            return rechecked(request, view, found)
        return found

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
        if self._request.is_limited:
            near = left & self._near_enough()
            left = np.where(near.any(axis=1, keepdims=True), near, left)
        for node, site in enumerate(self.backup):
            if site >= 0:
                left[node] = np.arange(left.shape[1]) == site
        return choose_backups(usable, left, weigh(self._view, record), record)

    def _near_enough(self) -> Flags:
        """Node by site: whether the node could keep its limits from there, the others staying."""
        request, view = self._request, self._view
        delays = least_delays(view.adjacency, link_delays(view.substrate), indices(self.working))
        near = np.ones((len(request.nodes), view.substrate.size), np.bool_)
        for ends, limit in zip(request.ends.tolist(), request.limits.tolist(), strict=True):
            for node, neighbour in (ends, ends[::-1]):
                near[node] &= delays[:, neighbour] <= limit
        return near

    def _routed(self, working: Ints, backup: Ints, record: Recorder) -> Ints | Rejection:
        """Give each missing path a shortest way with room, the working ones first."""
        request, view, given = self._request, self._view, self._given
        links, needs = range(len(request.ends)), request.bandwidth.tolist()
        paths = blank_paths(len(links), view.substrate.size)
        room = Room(view, needs)
        for (link, role), path in given.items():
            paths[link, role, : len(path) + 1] = len(path), *path
            room.take(link, role, path)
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
            room.take(link, role, row[1 : row[0] + 1].tolist())
        if record:
            record(Routed(False, working, backup, paths, seen, seen, *failed, frozenset(given)))
        if failed[0] < 0:
            return paths
        return Rejection(Cause.BANDWIDTH, tuple(ends), (source, target), link=failed[0])
