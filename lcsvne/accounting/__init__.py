"""What embeddings reserve, and the ledger of it. Algorithms and the simulator both use this."""
