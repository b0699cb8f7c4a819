"""The classic baselines. Each is a plug-in, written on the public names alone."""

from lcsvne.baselines import greedy

__all__ = ["greedy"]
