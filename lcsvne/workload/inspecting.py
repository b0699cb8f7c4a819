"""What a file holds, and what would be assumed in using it."""

from typing import Any

import networkx as nx
import numpy as np

from lcsvne.errors import collecting_notes, note
from lcsvne.formats.reading import Choices, Found, read_path
from lcsvne.formats.text import FilePath
from lcsvne.wording import counted
from lcsvne.workload.customers import annexed, with_speeds_kept
from lcsvne.workload.importing import equip, traced
from lcsvne.workload.parameters import Workload


def inspect_path(path: FilePath, site_table: FilePath | None, choices: Choices) -> dict[str, Any]:
    graph, facilities, customers, new_links = nx.Graph(), 0, 0, 0
    with collecting_notes() as notes:
        found = read_path(path, site_table, choices)
        if found.has_substrate:
            found = with_speeds_kept(found) if found.has_customers else found
            substrate, listed = annexed(found, equip(found, Workload()), found.unit)
            staying = int(found.scenario.requests.stay.sum()) if found.scenario else 0
            customers, new_links = staying + len(listed), len(substrate.new_links)
            graph.add_nodes_from(range(substrate.size))
            graph.add_edges_from(substrate.ends.tolist())
            facilities = int(np.count_nonzero(substrate.capacity))
            if facilities < 2:
                note(f"protection takes two facilities, and the network has {facilities}")
            elif found.trace:
                traced(found, substrate, Workload())
        elif found.annex and not found.trace:
            customers = found.annex.customer_count
            new_links = sum(table.rows for table in found.tables if table.use == "new_links")
            note(
                f"this is not a substrate but a table of {found.annex.contents}: its rows are "
                "checked once it is given together with a substrate"
            )
        else:
            _note_requests_alone(found)
    return {
        "format": found.format,
        "nodes": graph.number_of_nodes(),
        "facilities": facilities,
        "links": graph.number_of_edges(),
        "components": nx.number_connected_components(graph),
        "requests": found.requests,
        "customers": customers,
        "new_links": new_links,
        "notes": notes,
        "tables": [
            {"name": table.name, "use": table.use, "rows": table.rows, "columns": table.columns}
            for table in found.tables
        ],
    }


def _note_requests_alone(found: Found) -> None:
    nodes = counted(sum(len(request.nodes) for request in found.trace), "virtual node")
    links = counted(sum(len(request.ends) for request in found.trace), "virtual link")
    note(
        f"this is not a substrate but {counted(found.requests, 'request')}, with {nodes} and "
        f"{links}: use it as a trace, together with a substrate"
    )
    if found.lacks_locations:
        note("requests without locations: their candidates will be drawn")
