"""Tools for working on lcsvne. They are not installed with it."""
