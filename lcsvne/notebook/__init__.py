"""For notebooks: pictures, tables that display themselves, and the dashboard from Python."""
