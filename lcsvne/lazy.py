"""networkx, imported on first use: a plain run never needs it, and starts a sixth sooner."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["nx"]


class _Module:
    def __getattr__(self, name: str) -> Any:
        return getattr(import_module("networkx"), name)


if TYPE_CHECKING:
    import networkx as nx
else:
    nx = _Module()
