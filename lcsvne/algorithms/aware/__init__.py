"""Failure-aware sharing: FA, the same search without backups, and the exact model."""
