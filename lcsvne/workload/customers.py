"""Putting a file's customers and new links onto a substrate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import Found
from lcsvne.formats.reading.bandwidths import in_unit, unit_for
from lcsvne.formats.scenario_reader import scenario_of
from lcsvne.formats.scenario_writer import Fields, request_fields, substrate_fields
from lcsvne.formats.validation import Unit, within
from lcsvne.model.delays import check_delays
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted


def with_speeds_kept(found: Found) -> Found:
    """The file with its link speeds counted in a unit. Customers need the real ones."""
    if not found.network or not found.has_speeds:
        return found
    speeds = found.network.bandwidth
    unit = unit_for(speeds)
    network = found.network._replace(bandwidth=in_unit(speeds, unit), has_speeds=False, unit=unit)
    return replace(found, network=network)


def annexed(
    found: Found, substrate: Substrate, unit: Unit | None
) -> tuple[Substrate, list[Fields]]:
    """The substrate with the file's new links, and the file's customers on it, without ids.

    `unit` is that of the substrate's bandwidths, if it is known.
    """
    if not found.annex:
        return substrate, []
    with within(found.name):
        customers, new_links = found.annex.read(substrate, unit)
        if any("max_delay" in link for customer in customers for link in customer["links"]):
            try:
                if found.network:
                    found.network.check_for_limits()
                check_delays(substrate)
            except InputError as error:
                raise InputError(
                    f"{error}; or leave the limits out (--column max_delay=)"
                ) from None
    if found.annex.has_new_links:
        substrate = replace(substrate, new_links=new_links)
    return substrate, customers


def joined(requests: Sequence[Mapping[str, Any]], customers: list[Fields]) -> list[Any]:
    """Give `customers` ids, and add them to the `requests` of a scenario file.

    One takes the place of a customer of the same name. Those with a placed part come first, so
    that no other takes their room.
    """
    staying = [request for request in requests if request.get("lifetime") is None]
    places = {(each.get("label") or each["id"]).casefold(): n for n, each in enumerate(staying)}
    taken = {request["id"] for request in requests}
    ids = (name for number in count(1) if (name := f"c{number}") not in taken)
    earlier = len(staying)
    for customer in customers:
        if (place := places.pop(customer["label"].casefold(), None)) is None:
            staying.append({"id": next(ids), **customer})
        else:
            staying[place] = {"id": staying[place]["id"], **customer}
    if earlier and customers:
        replaced = len(customers) - (len(staying) - earlier)
        kept = counted(earlier - replaced, "customer")
        note(
            f"kept {kept} of the network" + f", and replaced {replaced:,} by name" * bool(replaced)
        )
    staying.sort(key=lambda each: not any(map(_is_placed, each["nodes"])))
    return [*staying, *(request for request in requests if request.get("lifetime") is not None)]


def _is_placed(node: Mapping[str, Any]) -> bool:
    return bool(node.get("working") or node.get("backup"))


def with_customers(scenario: Scenario, customers: list[Fields]) -> Scenario:
    """The scenario with `customers` there from the start."""
    if not customers:
        return scenario
    substrate, requests = scenario.substrate, list(scenario.requests)
    # Of the requests that come and go, only the ids matter here.
    fields = [
        request_fields(substrate, each) if each.stays else {"id": each.id, "lifetime": 0}
        for each in requests
    ]
    staying = [each for each in joined(fields, customers) if "lifetime" not in each]
    made = scenario_of(substrate=substrate_fields(substrate), requests=staying).requests
    together = [*made, *(request for request in requests if not request.stays)]
    together.sort(key=lambda request: request.arrival)
    return replace(scenario, requests=Requests.of(together))
