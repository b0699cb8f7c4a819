"""From an answer that somebody else made, in the shape of the log, to a checked embedding."""

from lcsvne.algorithms.checking.embedding import checked_embedding

__all__ = ["checked_embedding"]
