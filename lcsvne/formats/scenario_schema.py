"""The shape of a scenario file.

Version 2 adds groups, and failures of more than facilities. Version 3 adds the order of a failure
among the events at its time, the delay and length of a link, limits on delay, availabilities,
customers, and links that could be laid.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, NotRequired

from pydantic import BeforeValidator, Field, StrictBool, TypeAdapter, WrapValidator
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from lcsvne.formats.validation import (
    Amount,
    Availability,
    Cost,
    Delay,
    Kilometres,
    Name,
    Number,
    Seed,
    Time,
)
from lcsvne.model.request import MAX_VIRTUAL_NODES

FORMAT = "lcsvne-scenario"
VERSION = 3  # the latest; a file is written in the earliest version that can hold it


def _two_ends(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError('should be the two ends of a link, such as ["A", "B"]')
    return value


LinkName = Annotated[list[Name], BeforeValidator(_two_ends)]
_Order = Annotated[int, Field(strict=True, ge=0, le=10**9)]
_Label = Annotated[str, Field(max_length=1000, coerce_numbers_to_str=True)]


class _EarlierSiteData(TypedDict):
    id: Name
    capacity: Amount
    label: NotRequired[_Label | None]
    x: NotRequired[Number | None]
    y: NotRequired[Number | None]
    lon: NotRequired[Annotated[float, Field(strict=True, ge=-360, le=360)] | None]
    lat: NotRequired[Annotated[float, Field(strict=True, ge=-90, le=90)] | None]


class SiteData(_EarlierSiteData):
    availability: NotRequired[Availability | None]  # of its facility


class LinkData(TypedDict):
    source: Name
    target: Name
    bandwidth: Amount


class _LinkMeasures(TypedDict, total=False):
    delay: Delay | None
    km: Kilometres | None
    availability: Availability | None


class SubstrateLinkData(LinkData, _LinkMeasures):
    pass


class NewLinkData(_LinkMeasures):
    source: Name
    target: Name
    cost: Cost
    bandwidth: NotRequired[Amount | None]


class VirtualLinkData(LinkData):
    max_delay: NotRequired[Delay | None]


class _EarlierSubstrateData(TypedDict):
    nodes: Annotated[list[_EarlierSiteData], Field(min_length=1)]
    links: list[LinkData]


class SubstrateData(TypedDict):
    nodes: Annotated[list[SiteData], Field(min_length=1)]
    links: list[SubstrateLinkData]
    new_links: NotRequired[list[NewLinkData] | None]


class _EarlierNodeData(TypedDict):
    id: Name
    demand: Amount
    candidates: list[Name]


class NodeData(_EarlierNodeData):
    working: NotRequired[Name | None]
    backup: NotRequired[Name | None]


_SOME_NODES = Field(min_length=1, max_length=MAX_VIRTUAL_NODES)


class _EarlierRequestData(TypedDict):
    id: Name
    arrival: Time
    lifetime: Time
    nodes: Annotated[list[_EarlierNodeData], _SOME_NODES]
    links: list[LinkData]


class RequestData(TypedDict):
    id: Name
    label: NotRequired[_Label | None]
    arrival: NotRequired[Time | None]  # without it, it is there from the start
    lifetime: NotRequired[Time | None]  # without it, it stays
    min_availability: NotRequired[Availability | None]
    nodes: Annotated[list[NodeData], _SOME_NODES]
    links: list[VirtualLinkData]


STORED = object()  # stands for a request that was checked and stored as the file was parsed


def _unless_stored(value: Any, validate: Callable[[Any], RequestData]) -> Any:
    return value if value is STORED else validate(value)


class _EarlierGroupData(TypedDict):
    id: Name
    facilities: NotRequired[list[Name]]
    sites: NotRequired[list[Name]]
    links: NotRequired[list[LinkName]]
    foreseen: NotRequired[StrictBool]
    disc: NotRequired[tuple[tuple[Number, Number], tuple[Number, Number]] | None]


class GroupData(_EarlierGroupData):
    availability: NotRequired[Availability | None]


class RiskData(TypedDict, total=False):
    """A risk in a file. Exactly one of the fields names it."""

    facility: Name | None
    link: LinkName | None
    site: Name | None
    group: Name | None


class _UnorderedFailureData(RiskData):
    time: Time
    duration: NotRequired[Time | None]


class FailureData(_UnorderedFailureData):
    order: NotRequired[_Order | None]
    repair_order: NotRequired[_Order | None]


class _FacilityFailureData(TypedDict):
    facility: Name
    time: Time
    duration: NotRequired[Time | None]


class _CommonData(TypedDict):
    format: str
    version: int
    seed: NotRequired[Seed]


class _EarlierData(_CommonData):
    substrate: _EarlierSubstrateData
    requests: list[Annotated[_EarlierRequestData, WrapValidator(_unless_stored)]]


class _Version1Data(_EarlierData):
    failures: NotRequired[list[_FacilityFailureData] | None]


class _Version2Data(_EarlierData):
    groups: NotRequired[list[_EarlierGroupData] | None]
    failures: NotRequired[list[_UnorderedFailureData] | None]


class _Version3Data(_CommonData):
    substrate: SubstrateData
    requests: list[Annotated[RequestData, WrapValidator(_unless_stored)]]
    groups: NotRequired[list[GroupData] | None]
    failures: NotRequired[list[FailureData] | None]


SCENARIOS = {1: _Version1Data, 2: _Version2Data, 3: _Version3Data}
REQUEST = TypeAdapter(RequestData)
EARLIER_REQUEST = TypeAdapter(_EarlierRequestData)  # of versions 1 and 2


def fields_of_version_3(data: Mapping[str, Any]) -> list[str]:
    """The names of the fields that only version 3 has, in data that may be of any shape.

    The orders of failures are left out.
    """

    def dicts(items: Any) -> list[dict[str, Any]]:
        return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []

    def inner(graphs: list[dict[str, Any]], part: str) -> Iterator[dict[str, Any]]:
        return (item for graph in graphs for item in dicts(graph.get(part)))

    substrate, requests = dicts([data.get("substrate")]), dicts(data.get("requests"))
    later = (
        (substrate, {"new_links"}),
        (inner(substrate, "nodes"), {"availability"}),
        (inner(substrate, "links"), {"delay", "km", "availability"}),
        (dicts(data.get("groups")), {"availability"}),
        (requests, {"label", "min_availability"}),
        (inner(requests, "nodes"), {"working", "backup"}),
        (inner(requests, "links"), {"max_delay"}),
    )
    return sorted(
        {name for items, names in later for item in items for name in names & item.keys()}
    )
