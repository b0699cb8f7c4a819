"""How much is read. The largest Topology Zoo file has 754 sites in 0.2 MB."""

from lcsvne.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 32 * MEGABYTE  # a workbook counts as it is unpacked
MAX_TOTAL_BYTES = 64 * MEGABYTE  # of a folder, or of a zip as it is unpacked
MAX_FILES = 20_000
MAX_DEPTH = 50  # of brackets, elements or folders
MAX_ITEMS = 1_000_000  # values, elements, lines or cells in one file
MAX_TABLES = 200  # in one file
MAX_COLUMNS = 1_000  # of a table, or attributes of a graph's nodes or links
MAX_SITES = 5_000
MAX_LINKS = 100_000


def at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"has more than {limit:,} {things}, which is the limit")


def no_larger(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"holds more than {limit // MEGABYTE} MB, which is the limit")
