"""Pure functions from engine values to graph elements, figures and panels."""
