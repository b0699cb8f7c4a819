"""The dashboard as a static site: building one, and running it in a browser."""
