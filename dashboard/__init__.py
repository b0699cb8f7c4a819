"""The Dash dashboard. Internal, apart from `dashboard.app:server` and the command."""
