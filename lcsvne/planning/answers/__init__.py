"""A study in words, tables and maps. The command, the report and the dashboard show the same."""
