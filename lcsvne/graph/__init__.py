"""Compiled kernels on arrays: paths, Steiner trees, matchings and random streams."""
