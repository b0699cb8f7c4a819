"""Users' own networks and traces: a reader per format, all ending in one normalising step."""

from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.files import read_customers, read_files, read_path
from lcsvne.formats.reading.found import Found

__all__ = ["Choices", "Found", "read_customers", "read_files", "read_path"]
