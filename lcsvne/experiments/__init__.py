"""Sweeps over algorithms, loads and seeds, and what is made of their results."""
