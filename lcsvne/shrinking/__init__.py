"""Shrinks a block, a disagreement or a plug-in's fault to a small scenario that still shows it.

In this package a *case* is a scenario whose last request is the one of interest.
"""

from lcsvne.shrinking.search import Shrunk, shrink

__all__ = ["Shrunk", "shrink"]
