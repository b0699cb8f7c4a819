"""How requests are embedded, one idea to a file. `lcsvne.registry` assembles the algorithms."""
