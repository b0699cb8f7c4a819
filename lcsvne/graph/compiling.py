"""The one place that configures numba."""

import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.cpython.unsafe import numbers
from numba.extending import overload, register_jitable, typeof_impl

from lcsvne.graph.kernel_cache import KernelCache

_Function = Callable[..., Any]

# numba refreshes a cached kernel only when the kernel's own file changes, although the
# kernels and constants that it uses are compiled into it. Naming each cache entry after
# the files that kernels borrow from keeps an upgrade from running stale code.
_PACKAGE = Path(__file__).parent.parent
_LENDERS = ("graph", "model", "accounting", "algorithms", "algorithms/aware")
_BORROWED = [path for folder in _LENDERS for path in sorted(_PACKAGE.glob(f"{folder}/*.py"))]
_STAMP = zlib.crc32(b"".join(path.read_bytes() for path in _BORROWED))

# Without a check for division by zero, loops that divide can use vector instructions.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": True}


def dispatcher(function: _Function) -> _Function:
    """Compile on first use. The function may call kernels of its own file and of `_LENDERS`."""
    function.__qualname__ += f"_{_STAMP:08x}"
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder to keep the cache in: compile in every process
        compiled._cache = KernelCache(function)
    return compiled


def register(function: _Function, **options: bool) -> None:
    """Let compiled code call a plain function."""
    register_jitable(**_OPTIONS | options)(function)


def teach(kernel_class: type, trailing_zeros: _Function) -> None:
    """Say what compiled code uses for a kernel, and for the function that counts zeros."""
    typeof_impl.register(kernel_class)(lambda kernel, context: numba.typeof(kernel.compiled))
    instruction: Any = numbers.trailing_zeros
    overload(trailing_zeros, inline="always")(lambda word: lambda word: instruction(word))


class _FirstCompilation(event.Listener):
    """Announces the first compilation that numba starts, and no later one."""

    def __init__(self, announce: Callable[[str], None]) -> None:
        self._announce: Callable[[str], None] | None = announce

    def on_start(self, event: object) -> None:
        if self._announce:
            self._announce("Compiling kernels, which takes up to a minute. Later runs reuse them.")
            self._announce = None

    def on_end(self, event: object) -> None:
        pass


@contextmanager
def announcing_compilation(announce: Callable[[str], None]) -> Iterator[None]:
    """Call `announce` once if a kernel has to be compiled rather than loaded."""
    with event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield


class _NotCompiled(BaseException):
    """Passes through numba, which would take an `Exception` for a fault of the kernel."""


class _Refusal(event.Listener):
    """Stops the compilations of the thread that made it."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def on_start(self, event: object) -> None:
        if threading.get_ident() == self._thread:
            raise _NotCompiled

    def on_end(self, event: object) -> None:
        pass


def runs_without_compiling(work: Callable[[], object]) -> bool:
    """Do `work` as far as its kernels are in the cache, and say whether that was to its end."""
    try:
        with event.install_listener("numba:compile", _Refusal()):
            work()
    except _NotCompiled:
        return False
    return True
