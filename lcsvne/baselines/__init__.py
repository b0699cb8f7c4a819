"""The classic baselines. Each is a plug-in, written on the public names alone.

They are imported at every start, so scipy and networkx are imported where they are used.
"""

from lcsvne.baselines import greedy, noderank, grc, vine  # noqa: I001 (the order of the menus)

__all__ = ["grc", "greedy", "noderank", "vine"]
