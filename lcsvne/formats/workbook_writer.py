"""A scenario's sites, links, customers and new links as a workbook that reads back the same."""

import io
import math
from collections.abc import Iterator
from typing import Any

from lcsvne.formats.reading.lengths import great_circle
from lcsvne.formats.scenario_writer import Fields, request_fields, substrate_fields
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate

_OF_A_LINK = {
    "source": "From",
    "target": "To",
    "bandwidth": "Bandwidth (Gbps)",
    "km": "Length (km)",
    "delay": "Delay (ms)",
    "availability": "Availability (%)",
}
_HEADINGS = {
    "Sites": {
        "id": "Site",
        "label": "Name",
        "capacity": "Capacity (vCPU)",
        "lon": "Longitude",
        "lat": "Latitude",
        "x": "x",
        "y": "y",
        "availability": "Availability (%)",
    },
    "Links": _OF_A_LINK,
    "Customers": {
        "label": "Customer",
        "min_availability": "Availability target (%)",
        "id": "Part",
        "demand": "Demand (vCPU)",
        "candidates": "Allowed sites",
        "working": "Runs in",
        "backup": "Backup in",
        "target": "Linked to",
        "bandwidth": "Bandwidth (Gbps)",
        "max_delay": "Delay limit (ms)",
    },
    "New links": {"source": "From", "target": "To", "cost": "Cost"} | _OF_A_LINK,
}
_IF_FILLED = {"Sites": ("label", "lon", "lat", "x", "y")}  # other columns invite an entry
_ROUND_KM = 10


def workbook_bytes(scenario: Scenario) -> bytes:
    """An .xlsx file with a sheet for each. Groups, failures and other requests are left out.

    The bandwidths are headed Gbps. The first place that a distance can express is written as one.
    """
    import openpyxl  # slow to import

    substrate = substrate_fields(scenario.substrate)
    rows = {
        "Sites": substrate["nodes"],
        "Links": substrate["links"],
        "Customers": list(_customer_rows(scenario)),
        "New links": substrate.get("new_links", []),
    }
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for title, headings in _HEADINGS.items():
        filled = {key for row in rows[title] for key in row}
        keys = [key for key in headings if key in filled or key not in _IF_FILLED.get(title, ())]
        body = [[_cell(key, row.get(key)) for key in keys] for row in rows[title]]
        _fill(book.create_sheet(title), [[headings[key] for key in keys], *body])
    book.save(buffer)
    return buffer.getvalue()


def _cell(key: str, value: Any) -> Any:
    return round(100 * value, 10) if key.endswith("availability") and value else value


def _fill(sheet: Any, rows: list[list[Any]]) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font

    for row in rows:
        sheet.append([ILLEGAL_CHARACTERS_RE.sub(" ", c) if isinstance(c, str) else c for c in row])
    for column in sheet.columns:
        texts = [cell for cell in column if isinstance(cell.value, str)]
        for cell in texts:
            cell.data_type, cell.number_format = "s", "@"  # a name is never a formula or a date
        is_numeric = len(texts) == 1 and any(cell.value is not None for cell in column[1:])
        column[0].font = Font(bold=True)
        column[0].alignment = Alignment(horizontal="right" if is_numeric else "left")
        width = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(max(width, 8) + 3, 50)
    sheet.freeze_panes = "A2"


def _customer_rows(scenario: Scenario) -> Iterator[Fields]:
    """A row for each part with its first link, and one for each further link."""
    substrate, has_distance = scenario.substrate, False
    for request in (request for request in scenario.requests if request.stays):
        fields = request_fields(substrate, request)
        head = {"label": request.name, "min_availability": fields.get("min_availability")}
        for number, node in enumerate(fields["nodes"]):
            distance = (
                "" if has_distance else _as_distance(substrate, set(request.candidates(number)))
            )
            has_distance = has_distance or bool(distance)
            part = node | {"candidates": distance or ", ".join(node["candidates"])}
            for link in [each for each in fields["links"] if each["source"] == node["id"]] or [{}]:
                yield head | part | link
                head, part = {}, {"id": node["id"]}


def _as_distance(substrate: Substrate, sites: set[int]) -> str:
    """The words for these facilities as all within a round distance of one, if they are that."""
    others = [
        site for site in range(substrate.size) if substrate.capacity[site] and site not in sites
    ]
    for centre in sorted(sites) if substrate.geographic and len(sites) > 1 else ():
        away = [great_circle(substrate.positions[centre], point) for point in substrate.positions]
        farthest = max(away[site] for site in sites)
        km = 0 if any(map(math.isnan, away)) else _ROUND_KM * math.ceil(farthest / _ROUND_KM)
        if km and all(away[site] > km + 1 for site in others):
            return f"within {km} km of {substrate.ids[centre]}"
    return ""
