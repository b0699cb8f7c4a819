"""Time: the order of events, reservations, failures, metrics and the independent check."""
