"""Immutable values: the substrate, requests, embeddings and scenarios."""
