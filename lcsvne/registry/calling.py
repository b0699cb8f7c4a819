"""The call of a plug-in's function, and what it may call in turn: `step`, `match`, `would_add`."""

from __future__ import annotations

import inspect
import math
import sys
import traceback
import zlib
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from lcsvne.accounting.reservations import added_in_all
from lcsvne.algorithms.auxiliary import prune
from lcsvne.algorithms.completion import Draft
from lcsvne.algorithms.facts import Answered, Noted, Offered, Recorder
from lcsvne.algorithms.joint import match_rows
from lcsvne.algorithms.placed import as_placed, keep_clear
from lcsvne.algorithms.steps import Excerpt, GraphRow
from lcsvne.errors import AlgorithmFault, InputError
from lcsvne.formats.graphs import request_graph, substrate_graph
from lcsvne.formats.validation import shown
from lcsvne.graph.matching import NO_EDGE, WEIGHT_BITS
from lcsvne.lazy import nx
from lcsvne.model.delays import has_delays, link_delays
from lcsvne.model.embedding import Cause, Embedding, Rejection, Sharing, causes_under
from lcsvne.model.numbers import UNIT, Ints, amount
from lcsvne.model.request import Request
from lcsvne.model.risks import Protection
from lcsvne.model.substrate import SubstrateView

Function = Callable[["nx.Graph", "nx.Graph"], Any]

_AROUND = 4  # lines of code on each side of the one that a step comes from


@dataclass(frozen=True)
class Plugin:
    """A registered function, with what it has declared and the code that it was made from."""

    name: str
    function: Function
    protects: Protection
    sharing: Sharing
    file: str
    code: str

    def embed(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        """Call the function, check its answer, and find what that leaves out."""
        draft = self._draft(request, view, seed, record)
        if isinstance(draft, Rejection):
            return draft
        with faults_of(self.name, request, self.file, are_rules=True):
            return draft.completed(self.sharing, record)

    def place(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Ints | Rejection:
        """Where the function lets the nodes work."""
        draft = self._draft(request, view, seed, record)
        return draft if isinstance(draft, Rejection) else np.array(draft.working, np.int64)

    def _draft(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder
    ) -> Draft | Rejection:
        if not request.is_placed:
            return self._ask(request, view, seed, record)
        # A function that finds its own backups can do nothing with a node that has one candidate.
        found = self._ask(request, view, seed, None, is_narrowed=True)
        if isinstance(found, Rejection) or record:
            return self._ask(request, view, seed, record, is_narrowed=isinstance(found, Draft))
        return found

    def _ask(
        self,
        request: Request,
        view: SubstrateView,
        seed: int,
        record: Recorder,
        is_narrowed: bool = False,
    ) -> Draft | Rejection:
        """Call the function. If `is_narrowed`, a node that runs already has no other candidate."""
        call = _Call(self, request, view, record)
        graphs, draft = _graphs(request, view, seed, self.sharing), None
        if request.is_placed:
            keep_clear(graphs[0], is_narrowed)
        try:
            with faults_of(self.name, request, self.file), call.running():
                answer = self.function(*graphs)
            with faults_of(self.name, request, self.file, are_rules=True):
                if answer is None or (isinstance(answer, Mapping) and "working" not in answer):
                    given = "nothing" if answer is None else shown(answer)
                    raise InputError(
                        f'it returned {given}; return {{"working": {{node: site}}}} to accept the '
                        "request, or a cause to block it"
                    )
                if isinstance(answer, str):
                    rejection = call.rejection(answer)
                else:
                    answer = as_placed(request, view.substrate, answer, bool(self.protects))
                    draft = Draft(request, view, answer, self.protects)
        finally:
            if record:
                hosts = (draft.working, draft.backup) if draft else ([], [])
                record(Answered(*hosts, self.excerpt(call.last_line)))
        return draft or call.with_proof(rejection)

    def excerpt(self, number: int | None) -> Excerpt | None:
        lines = dict(enumerate(self.code.splitlines(), 1))
        if number is None or number not in lines:
            return None
        near = {n: text for n, text in lines.items() if abs(n - number) <= _AROUND}
        return Excerpt(Path(self.file).name, near, number)


def _graphs(
    request: Request, view: SubstrateView, seed: int, sharing: Sharing
) -> tuple[nx.Graph, nx.Graph]:
    """The request and what is free, as graphs that the function may change."""
    free = replace(view.substrate, capacity=view.capacity, bandwidth=view.bandwidth)
    wanted, substrate = request_graph(free, request), substrate_graph(free)
    wanted.graph["seed"] = zlib.crc32(f"{seed} {request.id}".encode())
    if sharing is Sharing.POOLED:
        on_sites, on_links = free.by_kind(view.pool.spare)
        for name, spare in zip(free.ids, on_sites.tolist(), strict=True):
            substrate.nodes[name]["pool"] = amount(spare)
        for (one, other), spare in zip(free.ends.tolist(), on_links.tolist(), strict=True):
            substrate[free.ids[one]][free.ids[other]]["pool"] = amount(spare)
    if request.is_limited or has_delays(view.substrate):
        delays = link_delays(view.substrate).tolist()
        for (one, other), delay in zip(free.ends.tolist(), delays, strict=True):
            substrate[free.ids[one]][free.ids[other]]["delay"] = delay / UNIT
    for link in view.substrate.risks.links_among(view.down):
        substrate.remove_edge(*(free.ids[site] for site in free.ends[link]))
    for number, node in enumerate(request.nodes):
        usable = (site for site in request.candidates(number) if view.capacity[site])
        wanted.nodes[node]["candidates"] = [free.ids[site] for site in usable]
    return wanted, substrate


@contextmanager
def faults_of(name: str, request: Request, file: str, are_rules: bool = False) -> Iterator[None]:
    """Turn what a plug-in raises, or if `are_rules` what our checks raise, into its fault."""
    caught = (InputError,) if are_rules else (Exception, SystemExit)
    try:
        yield
    except caught as error:
        frame = _last_frame(error, "" if are_rules else file)
        cause = str(error) if are_rules else describe_error(error, file)
        kind = f"{type(error).__name__} {Path(frame.filename).name} {frame.lineno}"
        message = f"{name}, request {request.id}: {cause}"
        raise AlgorithmFault(message, request.id, cause, kind, not are_rules) from error


def describe_error(error: BaseException, path: str) -> str:
    """The error with the last line of the plug-in's own file that led to it."""
    last = _last_frame(error, path)
    file, line, text = last.filename, last.lineno, str(error)
    if isinstance(error, SyntaxError):
        file, line, text = error.filename or path, error.lineno, error.msg
    return f"{type(error).__name__} in {Path(file).name}, line {line}: {text}".removesuffix(": ")


def _last_frame(error: BaseException, path: str) -> traceback.FrameSummary:
    frames = traceback.extract_tb(error.__traceback__)
    return next((frame for frame in reversed(frames) if frame.filename == path), frames[-1])


_current: ContextVar[_Call | None] = ContextVar("call", default=None)


@dataclass
class _Call:
    """One call of a plug-in's function, while it runs."""

    plugin: Plugin
    request: Request
    view: SubstrateView
    record: Recorder
    last_line: int | None = None  # where it returned or raised, if it is being explained
    unmatched: Rejection | None = None  # why its latest `match` failed

    @contextmanager
    def running(self) -> Iterator[None]:
        token, profiler = _current.set(self), sys.getprofile()
        if self.record and not profiler:
            sys.setprofile(self._watch)
        try:
            yield
        except BaseException as error:
            frame = _last_frame(error, self.plugin.file)
            self.last_line = frame.lineno if frame.filename == self.plugin.file else None
            raise
        finally:
            if self.record and not profiler:
                sys.setprofile(None)
            _current.reset(token)

    def _watch(self, frame: FrameType, event: str, _: object) -> None:
        if event == "return" and frame.f_code.co_filename == self.plugin.file:
            self.last_line = frame.f_lineno

    def here(self) -> Excerpt | None:
        """The lines of the plug-in's file that are being run."""
        frame = inspect.currentframe()
        while frame and frame.f_code.co_filename != self.plugin.file:
            frame = frame.f_back
        return self.plugin.excerpt(frame.f_lineno if frame else None)

    def rejection(self, answer: str) -> Rejection:
        causes = causes_under(self.plugin.protects, self.request.is_limited)
        if answer not in causes:
            words = ", ".join(f'"{cause}"' for cause in causes)
            raise InputError(f"to block it, return one of {words}, not {shown(answer)}")
        return Rejection(Cause(answer))

    def with_proof(self, rejection: Rejection) -> Rejection:
        """The rejection with what is to blame, if the substrate bears its cause out."""
        if rejection.cause == Cause.MATCHING:
            return self.unmatched or rejection
        if rejection.cause != Cause.CANDIDATES:
            return rejection
        facts: list[object] = []
        short = prune(self.request, self.view, facts.append)
        if not isinstance(short, Rejection) or (short.sites and not self.plugin.protects):
            return rejection
        if self.record:
            self.record(facts[0])
        return short

    def node(self, name: object, where: str) -> int:
        if str(name) not in self.request.nodes:
            raise InputError(f"{where}: {shown(name)} is not a node of the request")
        return self.request.nodes.index(str(name))

    def site(self, name: object, where: str) -> int:
        if str(name) not in self.view.substrate.index:
            raise InputError(f"{where}: {shown(name)} is not a site")
        return self.view.substrate.index[str(name)]

    def hosts(self, given: object, where: str) -> dict[int, int]:
        pairs = _items(given, where, "each node to a site")
        return {self.node(node, where): self.site(site, where) for node, site in pairs}

    def scores(self, given: object, where: str) -> dict[int, float]:
        scores = {}
        for site, score in _items(given, where, "sites to numbers"):
            if not isinstance(score, Real) or not math.isfinite(score):
                raise InputError(f"{where}: {shown(site)} has {shown(score)}, and not a number")
            scores[self.site(site, where)] = float(score)
        return scores


def _items(given: object, where: str, what: str) -> list[tuple[Any, Any]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{where}: should map {what}, not be {shown(given)}")
    return list((given or {}).items())


def _running(function: str) -> _Call:
    if (call := _current.get()) is None:
        raise InputError(f"{function}: works only inside a registered algorithm, while it runs")
    return call


def step(
    text: str,
    *,
    working: Mapping[Any, Any] | None = None,
    backup: Mapping[Any, Any] | None = None,
    scores: Mapping[Any, float] | None = None,
) -> None:
    """Inside an algorithm: add a step to the debugger. It does nothing while nobody is looking.

    `working` and `backup` map nodes to sites, and are added to what earlier steps have placed.
    `scores` maps sites to numbers, which are shown on the map and in a table. If one of them cannot
    be shown, the step says why and the algorithm goes on, as it does while nobody is looking.
    """
    call = _current.get()
    if call and call.record:
        try:
            hosts = call.hosts(working, "working"), call.hosts(backup, "backup")
            noted = Noted(str(text), *hosts, call.scores(scores, "scores"), call.here())
        except InputError as error:
            headline = str(text).partition("\n")[0]
            noted = Noted(
                f"{headline}\nThis step cannot be drawn: {error}.", {}, {}, {}, call.here()
            )
        call.record(noted)


def match(graph: nx.Graph | Mapping[Any, Mapping[Any, float]]) -> dict[str, dict[str, str]] | str:
    """Inside an algorithm: give each row a site of its own, for the greatest total weight.

    `graph` maps each row to its sites, and those to weights; or it is a bipartite networkx graph
    whose edges have a `weight`. Each node is a row, and a tuple of nodes is their shared backup.
    The result is an answer that the algorithm can return: `working` and `backup`, or "matching"
    if no matching covers all rows. The debugger shows the Hungarian method at work.
    """
    call = _running("match")
    rows, weights = _rows_of(call, graph)
    sites = sorted({site for row in rows for site in row.sites})
    values = [weight for of_row in weights for weight in of_row.values()]
    shift = max(-min(values, default=0), 0)
    scale = 2.0 ** (WEIGHT_BITS - math.frexp(max(values, default=0) + shift)[1])
    edges = np.full((len(rows), len(sites)), NO_EDGE, np.int64)
    for row, of_row in enumerate(weights):
        columns = np.searchsorted(sites, list(of_row))
        edges[row, columns] = [int((weight + shift) * scale) for weight in of_row.values()]
    if call.record:
        call.record(Offered(rows, shift, call.here()))
    group = np.zeros(len(call.request.nodes), np.int64)
    chosen = match_rows(group, np.array(sites, np.int64), edges, scale, False, call.record)
    call.unmatched = chosen if isinstance(chosen, Rejection) else None
    if isinstance(chosen, Rejection):
        return str(Cause.MATCHING)
    answer: dict[str, dict[str, str]] = {"working": {}, "backup": {}}
    for (nodes, is_backup, _), site in zip(rows, chosen.tolist(), strict=True):
        names = (call.request.nodes[node] for node in nodes)
        hosts = answer["backup" if is_backup else "working"]
        hosts |= dict.fromkeys(names, call.view.substrate.ids[site])
    return answer


def _rows_of(call: _Call, graph: Any) -> tuple[list[GraphRow], list[dict[int, float]]]:
    """The rows, the nodes' own first, and for each the weights by site."""
    given: dict[Hashable, Any] = dict(_items(_as_mapping(call, graph), "match", "rows to sites"))
    if missing := [name for name in call.request.nodes if name not in given]:
        raise InputError(f"match: node {missing[0]} has no row")
    rows, weights = [], []
    for key in dict.fromkeys([*call.request.nodes, *given]):
        is_backup = isinstance(key, tuple)
        nodes = tuple(
            call.node(name, "match") for name in (key if isinstance(key, tuple) else [key])
        )
        weights.append(call.scores(given[key], f"match: row {key}"))
        for node in nodes:
            if strangers := set(weights[-1]).difference(call.request.candidates(node)):
                site, name = call.view.substrate.ids[min(strangers)], call.request.nodes[node]
                raise InputError(f"match: {site} is not among the candidates of {name}")
        rows.append(GraphRow(nodes, is_backup, tuple(sorted(weights[-1]))))
    backed = [node for row in rows if row.backup for node in row.nodes]
    if len(set(backed)) < len(backed) or not all(row.nodes for row in rows):
        raise InputError("match: a backup row should have nodes, and no node two such rows")
    return rows, weights


def _as_mapping(call: _Call, graph: Any) -> Any:
    if not isinstance(graph, nx.Graph):
        return graph
    rows = (row for row in graph if isinstance(row, tuple) or row in call.request.nodes)
    return {row: {site: edge.get("weight", 1) for site, edge in graph[row].items()} for row in rows}


def would_add(answer: Mapping[str, Any]) -> float | None:
    """Inside an algorithm: how much more capacity and bandwidth `answer` would reserve in all.

    What it leaves out is found first. Pooled backups add only what the pool lacks. It is None if
    the answer does not fit, or breaks a rule.
    """
    call = _running("would_add")
    try:
        draft = Draft(call.request, call.view, answer, call.plugin.protects)
        found = draft.completed(call.plugin.sharing, None)
    except InputError:
        return None
    if isinstance(found, Rejection):
        return None
    return amount(added_in_all(call.view, call.request, found))
