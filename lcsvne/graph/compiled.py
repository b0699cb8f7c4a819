"""Kernels: functions that numba compiles, and that give the same results as plain Python.

They are interpreted in a browser, which has no numba, and while a server waits for the compiler.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

HAS_COMPILER = sys.platform != "emscripten"
if HAS_COMPILER:
    from lcsvne.graph import compiling

_Function = TypeVar("_Function", bound=Callable[..., Any])
_COMPILED, _INTERPRETED, _WITHIN_A_KERNEL = range(3)
_mode = ContextVar("mode", default=_COMPILED if HAS_COMPILER else _INTERPRETED)


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.function = function
        self.compiled = compiling.dispatcher(function) if HAS_COMPILER else function

    def __call__(self, *arguments: Any) -> Any:
        mode = _mode.get()
        if mode == _COMPILED:
            return self.compiled(*arguments)
        if mode == _WITHIN_A_KERNEL:
            return self.function(*arguments)
        # As in compiled code, words wrap round and a division by zero is infinite.
        with _running(_WITHIN_A_KERNEL), np.errstate(all="ignore"):
            return _as_python(self.function(*arguments))


def _as_python(result: Any) -> Any:
    """Turn numpy's scalars into Python's, as numba does with what a kernel returns."""
    if isinstance(result, tuple):
        return getattr(result, "_make", tuple)(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result


@contextmanager
def _running(mode: int) -> Iterator[None]:
    token = _mode.set(mode)
    try:
        yield
    finally:
        _mode.reset(token)


@contextmanager
def interpreted() -> Iterator[None]:
    """Run kernels as plain Python, within this block and thread."""
    with _running(_INTERPRETED):
        yield


def kernel(function: _Function) -> _Function:
    """Make a function a kernel, which takes its arguments by position."""
    return cast(_Function, _Kernel(function))


def helper(function: _Function, **options: bool) -> _Function:
    """A kernel that only kernels call. It has no entry from Python, which is slow to compile."""
    if HAS_COMPILER:
        compiling.register(function, **options)
    return function


def lean_helper(function: _Function) -> _Function:
    """A helper that makes and returns no array, and so need not count references to any."""
    return helper(function, _nrt=False)


def inlined(function: _Function) -> _Function:
    """A lean helper for an inner loop, into which it is copied: passing a large tuple is slow."""
    return helper(function, _nrt=False, forceinline=True)


def trailing_zeros(word: Any) -> int:
    """The number of the lowest bit that is set in a word."""
    return (int(word) & -int(word)).bit_length() - 1


if HAS_COMPILER:
    compiling.teach(_Kernel, trailing_zeros)
