"""What is sent to Cytoscape, and how it looks."""
