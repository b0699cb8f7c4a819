"""numba's cache of compiled kernels, in which whatever cannot be read or written is a miss.

It builds on private parts of numba, so the tests damage a real cache.
"""

from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class KernelCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Load a cached kernel without numba's whole compiler, a third of a command's start."""
        rtsys.initialize(target_context)
        try:
            loaded = self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file may raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that compile at once can leave one's code under the other's name.
        return loaded if loaded and tuple(loaded.signature.args) == tuple(sig) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # a full disk, or an index that is damaged and read-only
            super().save_overload(sig, data)
