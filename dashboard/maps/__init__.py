"""What is sent to Cytoscape, and how it looks. The geometry is the engine's `drawing`."""
