"""From the rows of a price list to the links that could be laid."""

from lcsvne.errors import InputError
from lcsvne.formats.reading import availabilities
from lcsvne.formats.reading.annex_rows import RoledTable, Row
from lcsvne.formats.reading.faults import Faults
from lcsvne.formats.reading.places import Places
from lcsvne.formats.validation import Unit, shown
from lcsvne.model.numbers import millionths
from lcsvne.model.substrate import NewLink, Substrate


def read_new_links(
    table: RoledTable, substrate: Substrate, unit: Unit | None, faults: Faults
) -> tuple[NewLink, ...]:
    places, links = Places(substrate, faults), []
    for row in table.rows:
        ends = []
        for end in ("source", "target"):
            with faults.caught():
                if not row.name(end):
                    raise InputError(f"{row.where}: does not say which two sites the link joins")
                ends.append(places.site(row.name(end), row.where))
        with faults.caught():
            terms = _terms(table, row, unit)
            if len(ends) == 2 and ends[0] == ends[1]:
                raise InputError(f"{row.where}: joins {shown(row.name('source'))} to itself")
            if len(ends) == 2:
                links.append(terms._replace(source=ends[0], target=ends[1]))
    return tuple(links)


def _terms(table: RoledTable, row: Row, unit: Unit | None) -> NewLink:
    """The row's link, but for its ends."""
    size, share = table.bandwidth(row, unit), row.cells.get("availability")
    return NewLink(
        source=0,
        target=0,
        cost=table.cost(row),
        bandwidth=None if size is None else millionths([size]).item(),
        delay=table.measure(row, "delay", "delay"),
        km=table.measure(row, "km", "km"),
        availability=None if share is None else availabilities.share(share, row.where),
    )
