"""What leaves the dashboard: exports and links."""
