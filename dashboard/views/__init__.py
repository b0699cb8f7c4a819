"""The views: each has its layout, its state, and a function from a command to a reply."""
