"""Users' own algorithms: registering and loading them. Each of their answers is checked."""

from __future__ import annotations

import inspect
import re
import sys
import traceback
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, TypeVar

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.algorithms.checking import checked_embedding, rechecked
from lcsvne.algorithms.facts import Fact, Recorder
from lcsvne.algorithms.steps import GraphRow, Narrator
from lcsvne.errors import InputError, note
from lcsvne.explanation import pseudocode
from lcsvne.formats.graphs import request_graph, substrate_graph
from lcsvne.formats.risk_fields import protection_from
from lcsvne.formats.text import read_text
from lcsvne.formats.validation import shown, within
from lcsvne.lazy import nx
from lcsvne.model.embedding import Cause, Embedding, Rejection, Sharing, causes_under
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, Protection
from lcsvne.model.substrate import SubstrateView
from lcsvne.registry.built_in import ALGORITHMS

ENTRY_POINTS = "lcsvne.algorithms"
_COLOURS = ("#c2578f", "#3d8f5f", "#a0702a", "#2f8fa0")

Function = Callable[["nx.Graph", "nx.Graph"], Any]
_Function = TypeVar("_Function", bound=Function)


class PluginSource(NamedTuple):
    """A plug-in's file as text, so that a worker on another machine can run it too."""

    path: str
    text: str


_registered: dict[str, Algorithm] = {}
_sources: list[PluginSource] = []
_loaded: list[Algorithm] = []  # from files and packages, which any process can load


def _on_graphs(
    name: str,
    function: Function,
    protects: Protection,
    request: Request,
    view: SubstrateView,
    seed: int,
    record: Recorder = None,
) -> Embedding | Rejection:
    """Call a function from `register` with networkx graphs of its own, and check its answer."""
    free = replace(view.substrate, capacity=view.capacity, bandwidth=view.bandwidth)
    wanted, substrate = request_graph(free, request), substrate_graph(free)
    for link in free.risks.links_among(view.down):
        substrate.remove_edge(*(free.ids[site] for site in free.ends[link]))
    for number, node in enumerate(request.nodes):
        usable = (site for site in request.candidates(number) if view.capacity[site])
        wanted.nodes[node]["candidates"] = [free.ids[site] for site in usable]
    with within(f"{name}, request {request.id}"):
        try:
            answer = function(wanted, substrate)
        except (Exception, SystemExit) as error:
            raise InputError(_where(error, _file_of(function))) from error
        if not isinstance(answer, str) and answer is not None:
            return checked_embedding(request, view, answer, Sharing.WITHIN_REQUEST, protects)
        causes = causes_under(protects)
        if answer not in causes:
            words = ", ".join(f'"{cause}"' for cause in causes)
            raise InputError(f"to block it, return one of {words}, not {shown(answer)}")
        return Rejection(Cause(str(answer)))


def _on_arrays(
    algorithm: Algorithm, request: Request, view: SubstrateView, seed: int, record: Recorder = None
) -> Embedding | Rejection:
    """Call the `embed` of an algorithm from `add`, and check its answer."""
    answer: object = algorithm.embed(request, view, seed, record)
    if isinstance(answer, Rejection):
        return answer
    with within(f"{algorithm.name}, request {request.id}"):
        if not isinstance(answer, Embedding):
            raise InputError(f"should give an Embedding or a Rejection, not {shown(answer)}")
        return rechecked(request, view, answer)


def _explain_call(
    name: str, narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection
) -> None:
    """A plug-in's function, of which only the answer is known."""
    nodes = range(len(narrator.request.nodes))
    narrator.rows = [
        GraphRow((node,), False, tuple(narrator.request.candidates(node))) for node in nodes
    ]
    narrator.say("call", f"{name} is a plug-in, which records no steps: only its answer is known.")


def register(
    function: _Function, name: str | None = None, *, protects: str | Iterable[str] = "facility"
) -> _Function:
    """Offer `function(request, substrate)` as an algorithm. It serves as a decorator too.

    Both arguments are networkx graphs; the substrate's capacities are what is free. It returns
    `working`, `backup` and `links` as in the decision log, or a cause to block the request.
    If it `protects` against "link", "site" or "group" too, it returns their `recovery` as well.
    """
    if not callable(function):
        raise InputError(f"register: takes a function first, not {shown(function)}")
    name = name or getattr(function, "__name__", "")
    _check_name(name)
    key = name.casefold()
    protection = protection_from(protects, "protects") | ANY_FACILITY
    algorithm = Algorithm(
        name=name,
        summary=(inspect.getdoc(function) or "a plug-in").splitlines()[0].rstrip(".")[:80],
        colour=_COLOURS[[*_registered, key].index(key) % len(_COLOURS)],
        embed=partial(_on_graphs, name, function, protection),
        sharing=Sharing.WITHIN_REQUEST,
        protects=protection,
        pseudocode=pseudocode.PLUG_IN,
        explain=partial(_explain_call, name),
    )
    _offer(algorithm, _file_of(function))
    return function


def add(algorithm: Algorithm, file: str) -> None:
    """Offer an algorithm that is written against the engine's own types, in `file`.

    Its embeddings are checked as those of a function from `register` are.
    """
    _check_name(algorithm.name)
    _offer(replace(algorithm, embed=partial(_on_arrays, algorithm)), file)


def _offer(algorithm: Algorithm, file: str) -> None:
    """List `algorithm` with a checksum of its `file`, so that a sweep notices a change of code."""
    code = next((source.text for source in reversed(_sources) if source.path == file), "")
    with suppress(InputError):
        code = code or read_text(file)
    fingerprint = f"{zlib.crc32(code.encode()):08x}"
    _registered[algorithm.name.casefold()] = replace(algorithm, fingerprint=fingerprint)


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z][\w.-]{0,29}", name):
        raise InputError(
            f"name: {shown(name)} should be a letter and up to 29 letters, digits, dots or dashes"
        )
    if name.casefold() in map(str.casefold, ALGORITHMS):
        raise InputError(f"name: {name} is a built-in algorithm; choose another")


def algorithms() -> dict[str, Algorithm]:
    """The built-in ones, and then the plug-ins."""
    _load_entry_points()
    return ALGORITHMS | {plugin.name: plugin for _, plugin in sorted(_registered.items())}


def find_algorithm(name: str) -> Algorithm:
    """Look an algorithm up, in any letter case."""
    if name in list(ALGORITHMS):
        return ALGORITHMS[name]
    for algorithm in algorithms().values():
        if algorithm.name.casefold() == str(name).strip().casefold():
            return algorithm
    raise InputError(f"algorithm: {name!r} is not one of {', '.join(algorithms())}")


def is_only_here(name: str) -> bool:
    """Whether an algorithm was registered from Python, so that no other process knows it."""
    return name not in ALGORITHMS and find_algorithm(name) not in _loaded


def load_plugins(paths: Iterable[Path] | None) -> None:
    """Run the files that the user named on the command line."""
    for path in paths or ():
        with within(f"--plugin: {path}"):
            run_sources([PluginSource(str(path.resolve()), read_text(path))])


def sources() -> tuple[PluginSource, ...]:
    return tuple(_sources)


def run_sources(wanted: Iterable[PluginSource]) -> None:
    for source in wanted:
        if source in _sources:
            continue
        module, before = ModuleType(f"lcsvne_plugin_{len(_sources)}"), dict(_registered)
        module.__file__, sys.modules[module.__name__] = source.path, module
        _sources.append(source)
        try:
            exec(compile(source.text, source.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            _sources.pop()
            raise InputError(_where(error, source.path)) from error
        if _registered == before:
            _sources.pop()
            raise InputError("registers no algorithm; put @lcsvne.register above the function")
        _loaded.extend(new for key, new in _registered.items() if new is not before.get(key))


@cache
def _load_entry_points() -> None:
    """Register the installed plug-ins. A broken package does not take the others with it."""
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        try:
            function = entry.load()
            register(function, entry.name, protects=getattr(function, "protects", "facility"))
            _loaded.append(_registered[entry.name.casefold()])
        except Exception as error:
            note(f"the plug-in {entry.name} is left out: {_where(error, '')}")


def _file_of(function: Function) -> str:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return code.co_filename if code else ""


def _where(error: BaseException, path: str) -> str:
    """The error with the last line of the plug-in's own file that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    last = next((frame for frame in reversed(frames) if frame.filename == path), frames[-1])
    file, line, text = last.filename, last.lineno, str(error)
    if isinstance(error, SyntaxError):
        file, line, text = error.filename or path, error.lineno, error.msg
    return f"{type(error).__name__} in {Path(file).name}, line {line}: {text}".removesuffix(": ")
