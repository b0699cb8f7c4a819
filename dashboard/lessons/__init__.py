"""Guided lessons. Every page is a real Live state, and its numbers are read from the run."""
