"""The Live view: a run on the map, event by event."""
