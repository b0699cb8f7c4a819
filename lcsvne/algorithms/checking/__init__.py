"""The check of a plug-in's answer, be it in the shape of a log's line or an `Embedding`."""

from lcsvne.algorithms.checking.embedding import checked_embedding, rechecked

__all__ = ["checked_embedding", "rechecked"]
