"""Which engine made a run, so that runs which may differ are never mixed."""

import hashlib
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from lcsvne.registry.plugins import algorithms
from lcsvne.version import __version__

_DECIDING = (
    "model", "graph", "accounting", "algorithms", "simulation", "workload", "registry", "baselines",
)  # fmt: skip
_FIRST_RELEASE = "0.1.0"  # its rows name no engine; the tests hold this one to its results


def base_of(algorithm: str) -> str:
    """The listed algorithm that a name such as "GRC+Pool" builds on, or else the name itself."""
    return algorithm.partition("+")[0]


def _uses_solver(algorithm: str) -> bool:
    listed = algorithms().get(base_of(algorithm))
    return bool(listed and listed.uses_solver)


def engine(algorithm: str) -> str:
    solver = f"+scipy{metadata.version('scipy')}" if _uses_solver(algorithm) else ""
    return _code() + solver


@cache
def _code() -> str:
    package = Path(__file__).parent.parent
    files = [path for name in _DECIDING for path in (package / name).rglob("*.py")]
    files += [package / "experiments/sweep.py", package / "experiments/timing.py"]
    texts = (path.read_text("utf-8") for path in sorted(files, key=Path.as_posix))
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:12]


def is_comparable(row: Mapping[str, Any]) -> bool:
    """Whether this engine is known to give the same run."""
    if "engine" in row:
        return bool(row["engine"] == engine(row["algorithm"]) and row.get("lcsvne") == __version__)
    return row.get("lcsvne") == _FIRST_RELEASE and not _uses_solver(row["algorithm"])
