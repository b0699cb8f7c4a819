"""The algorithms on offer, each assembled into one object: the built-in ones, and plug-ins."""
