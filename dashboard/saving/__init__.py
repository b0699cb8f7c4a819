"""What leaves the dashboard: exports, links and the report."""
