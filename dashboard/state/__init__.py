"""What a tab remembers of a run, the runs and their cache, users' designs, and the limits."""
