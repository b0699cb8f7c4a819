"""Users' own algorithms: registering and loading them. Each of their answers is checked."""

from __future__ import annotations

import inspect
import linecache
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, partial
from importlib import import_module, metadata
from pathlib import Path
from threading import RLock
from types import ModuleType
from typing import NamedTuple, TypeVar, overload

from lcsvne.algorithms.algorithm import Algorithm, Family, Placing
from lcsvne.algorithms.checking import checked_rejection, rechecked
from lcsvne.algorithms.facts import Answered, Fact, Recorder
from lcsvne.algorithms.steps import Narrator
from lcsvne.errors import InputError, note
from lcsvne.explanation import pseudocode
from lcsvne.explanation.own import explain_completion, explain_function
from lcsvne.formats.risk_fields import protection_from
from lcsvne.formats.text import read_text
from lcsvne.formats.validation import shown, within
from lcsvne.model.embedding import Embedding, Rejection, Sharing
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, NOTHING
from lcsvne.model.substrate import SubstrateView
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.registry.calling import Function, Plugin, describe_error, faults_of
from lcsvne.registry.pooled import SUFFIX, with_pool

ENTRY_POINTS = "lcsvne.algorithms"
_COLOURS = ("#5b4bd6", "#3d8f5f", "#a0702a", "#2f8fa0")

_BASELINES = "lcsvne.baselines"
_SOLVED_BASELINES = f"{_BASELINES}.vine"  # they call scipy, which a static site lacks
_BASELINE_COLOURS = ("#b0762a", "#4f86b8", "#8a6fc0", "#5a9a6a", "#b8607a")

_Function = TypeVar("_Function", bound=Function)


class PluginSource(NamedTuple):
    """A plug-in's file as text, so that a worker on another machine can run it too."""

    path: str
    text: str


_registered: dict[str, Algorithm] = {}
_sources: list[PluginSource] = []
_loaded: list[Algorithm] = []  # from files and packages, which any process can load
_baselines: dict[str, Algorithm] = {}
_watched: dict[str, str] = {}  # per file from the command line: its text when it was last read
_names_by_file: dict[str, list[str]] = {}
_successors: dict[str, str] = {}  # per name that a file has dropped: what stands in for it
_loading = RLock()
_has_scipy = ContextVar("has_scipy", default=sys.platform != "emscripten")

_Protects = str | Iterable[str]


@overload
def register(
    function: _Function, name: str | None = ..., *, protects: _Protects = ..., pooled: bool = ...
) -> _Function: ...
@overload
def register(
    *, name: str | None = ..., protects: _Protects = ..., pooled: bool = ...
) -> Callable[[_Function], _Function]: ...
def register(
    function: Function | None = None,
    name: str | None = None,
    *,
    protects: _Protects = "facility",
    pooled: bool = False,
) -> Callable[..., object]:
    """Offer `function(request, substrate)` as an algorithm. It serves as a decorator too.

    Both arguments are networkx graphs; the substrate's capacities are what is free. It returns
    `working`, and any of `backup`, `links` and `recovery`, as in the decision log; or a cause, to
    block the request. What it leaves out is found for it. It `protects` against a facility's
    failure, also against "link", "site" or "group", or with `()` against nothing. Its backups may
    be `pooled` across requests.
    """
    if function is None:
        return partial(register, name=name, protects=protects, pooled=pooled)
    if not callable(function):
        raise InputError(f"register: takes a function first, not {shown(function)}")
    name = name or getattr(function, "__name__", "")
    _check_name(name)
    has_none = isinstance(protects, tuple | list | set | frozenset) and not protects
    protection = NOTHING if has_none else protection_from(protects, "protects") | ANY_FACILITY
    if pooled and has_none:
        raise InputError("pooled: an algorithm with no backups has none to pool")
    sharing = Sharing.POOLED if pooled else Sharing.WITHIN_REQUEST
    file = _file_of(function)
    plugin = Plugin(name, function, protection, sharing, file, _code_of(file))
    algorithm = Algorithm(
        name=name,
        summary=(inspect.getdoc(function) or "a plug-in").splitlines()[0].rstrip(".")[:80],
        colour=_COLOURS[[*_registered, name.casefold()].index(name.casefold()) % len(_COLOURS)],
        embed=plugin.embed,
        sharing=sharing,
        protects=protection,
        pseudocode=pseudocode.FUNCTION
        + pseudocode.completion(protection)
        + pseudocode.STAGED_ENDING,
        explain=_explain,
        placing=Placing(plugin.place, pseudocode.FUNCTION, explain_function),
        sees_past=bool(pooled),
    )
    if (module := str(getattr(function, "__module__", ""))).startswith(_BASELINES):
        colour = _BASELINE_COLOURS[len(_baselines) % len(_BASELINE_COLOURS)]
        _baselines[name.casefold()] = replace(
            algorithm,
            colour=colour,
            family=Family.BASELINE,
            uses_solver=module == _SOLVED_BASELINES,
        )
    else:
        _offer(algorithm, plugin.code)
    return function


def _explain(narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    own = [isinstance(fact, Answered) for fact in facts].index(True) + 1
    explain_function(narrator, facts[:own])
    explain_completion(narrator, facts[own:])


def add(algorithm: Algorithm, file: str) -> None:
    """Offer an algorithm that is written against the engine's own types, in `file`.

    Its answers are checked as those of a function from `register` are.
    """

    def embed(
        request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        with faults_of(algorithm.name, request, file):
            answer: object = algorithm.embed(request, view, seed, record)
        with faults_of(algorithm.name, request, file, are_rules=True):
            if isinstance(answer, Rejection):
                return checked_rejection(request, view, answer, algorithm.protects)
            if not isinstance(answer, Embedding):
                raise InputError(f"should give an Embedding or a Rejection, not {shown(answer)}")
            return rechecked(request, view, answer)

    _check_name(algorithm.name)
    _offer(replace(algorithm, embed=embed, placing=None), _code_of(file))


def _code_of(file: str) -> str:
    """The text that a plug-in's file had when it was run; for a notebook's cell, that cell."""
    for source in reversed(_sources):
        if source.path == file:
            return source.text
    with suppress(InputError):
        return read_text(file)
    return "".join(linecache.getlines(file))


def _offer(algorithm: Algorithm, code: str) -> None:
    """List `algorithm` with a checksum of its `code`, by which its runs notice a change."""
    fingerprint = f"{zlib.crc32(code.encode()):08x}"
    own = replace(algorithm, family=Family.OWN, fingerprint=fingerprint)
    _registered[algorithm.name.casefold()] = own
    _successors.pop(algorithm.name.casefold(), None)


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z][\w.-]{0,29}", name):
        raise InputError(
            f"name: {shown(name)} should be a letter and up to 29 letters, digits, dots or dashes"
        )
    if name.casefold() in map(str.casefold, ALGORITHMS):
        raise InputError(f"name: {name} is a built-in algorithm; choose another")


def algorithms() -> dict[str, Algorithm]:
    """The built-in ones, the baselines, and the plug-ins. A plug-in may replace a baseline."""
    _load_others()
    others = [each for key, each in _baselines.items() if key not in _registered and _can_run(each)]
    others += (plugin for _, plugin in sorted(_registered.items()))
    return ALGORITHMS | {each.name: each for each in others}


def _can_run(baseline: Algorithm) -> bool:
    return _has_scipy.get() or not baseline.uses_solver


@contextmanager
def without_scipy() -> Iterator[None]:
    """List only the algorithms that run on a static site, while its menus are made."""
    token = _has_scipy.set(False)
    try:
        yield
    finally:
        _has_scipy.reset(token)


def find_algorithm(name: str) -> Algorithm:
    """Look an algorithm up, in any letter case. It may be one of `algorithms` with "+Pool"."""
    if name in list(ALGORITHMS):
        return ALGORITHMS[name]
    wanted = str(name).strip().casefold()
    base = wanted.removesuffix(SUFFIX.casefold())
    is_pooled = base != wanted
    while base in _successors:
        base = _successors[base]
    for algorithm in algorithms().values():
        if algorithm.name.casefold() == base:
            return with_pool(algorithm) if is_pooled else algorithm
    if base in _baselines:
        raise InputError(
            f"algorithm: {_baselines[base].name} needs scipy, which only the installed lcsvne has"
        )
    raise InputError(
        f"algorithm: {name!r} is not one of {', '.join(algorithms())}, nor one with {SUFFIX}"
    )


def is_only_here(name: str) -> bool:
    """Whether an algorithm was registered from Python, so that no other process knows it."""
    algorithm = find_algorithm(name.removesuffix(SUFFIX))
    return algorithm.family == Family.OWN and algorithm not in _loaded


def load_plugins(paths: Iterable[Path] | None) -> None:
    """Run the files that the user named on the command line."""
    for path in paths or ():
        with within(f"--plugin: {path}"):
            source = PluginSource(str(path.resolve()), read_text(path))
            run_sources([source])
            _watched[source.path] = source.text


def watched() -> dict[str, str]:
    """The files from the command line, each with a checksum of the text that was last read."""
    return {path: f"{zlib.crc32(text.encode()):08x}" for path, text in _watched.items()}


def reload_plugins() -> None:
    """Run each of those files again if it has changed.

    One that cannot be run leaves its algorithms as they were, and raises an `InputError`.
    """
    with _loading:
        for path in list(_watched):
            with within(Path(path).name):
                source = PluginSource(path, read_text(path))
                if not source.text.strip():  # an editor has emptied it, and is about to write it
                    continue
                _watched[path] = source.text
                if _code_of(path) != source.text:
                    run_sources([source])


def sources() -> tuple[PluginSource, ...]:
    return tuple(_sources)


def run_sources(wanted: Iterable[PluginSource]) -> None:
    """Run files that register algorithms. Each takes the place of any earlier text of its own."""
    for source in wanted:
        if source in _sources:
            continue
        module, before = ModuleType(f"lcsvne_plugin_{len(_loaded)}"), dict(_registered)
        module.__file__, sys.modules[module.__name__] = source.path, module
        _sources.append(source)
        try:
            exec(compile(source.text, source.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            _sources.pop()
            _registered.clear()
            _registered.update(before)
            raise InputError(describe_error(error, source.path)) from error
        if _registered == before:
            _sources.pop()
            raise InputError("registers no algorithm; put @lcsvne.register above the function")
        _sources[:] = [each for each in _sources if each.path != source.path or each is source]
        made = [key for key, new in _registered.items() if new is not before.get(key)]
        _loaded.extend(_registered[key] for key in made)
        _retire(_names_by_file.get(source.path, []), made)
        _names_by_file[source.path] = made


def _retire(old: list[str], new: list[str]) -> None:
    """Drop the names that a file no longer has. A tab that is on one goes on with a new one."""
    for key in set(old).difference(new):
        _registered.pop(key, None)
        _successors[key] = min(new, key=old.__contains__)


@cache
def _load_others() -> None:
    """Register the baselines and the installed plug-ins. A broken package is left out."""
    import_module(_BASELINES)
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        try:
            function = entry.load()
            protects = getattr(function, "protects", "facility")
            register(
                function, entry.name, protects=protects, pooled=getattr(function, "pooled", False)
            )
            _loaded.append(_registered[entry.name.casefold()])
        except Exception as error:
            note(f"the plug-in {entry.name} is left out: {describe_error(error, '')}")


def _file_of(function: Function) -> str:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return code.co_filename if code else ""
