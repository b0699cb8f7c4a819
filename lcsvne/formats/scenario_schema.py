"""The shape of a scenario file.

Version 2 adds groups, and failures of more than facilities. Version 3 adds the order of a failure
among the events at its time, the delay and length of a link, and limits on delay.
"""

from collections.abc import Callable
from typing import Annotated, Any, NotRequired

from pydantic import BeforeValidator, Field, StrictBool, TypeAdapter, WrapValidator
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from lcsvne.formats.validation import Amount, Delay, Kilometres, Name, Number, Seed, Time
from lcsvne.model.request import MAX_VIRTUAL_NODES

FORMAT = "lcsvne-scenario"
VERSION = 3  # the latest; a file is written in the earliest version that can hold it


def _two_ends(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError('should be the two ends of a link, such as ["A", "B"]')
    return value


LinkName = Annotated[list[Name], BeforeValidator(_two_ends)]
_Order = Annotated[int, Field(strict=True, ge=0, le=10**9)]


class SiteData(TypedDict):
    id: Name
    capacity: Amount
    label: NotRequired[Annotated[str, Field(max_length=1000, coerce_numbers_to_str=True)] | None]
    x: NotRequired[Number | None]
    y: NotRequired[Number | None]
    lon: NotRequired[Annotated[float, Field(strict=True, ge=-360, le=360)] | None]
    lat: NotRequired[Annotated[float, Field(strict=True, ge=-90, le=90)] | None]


class LinkData(TypedDict):
    source: Name
    target: Name
    bandwidth: Amount


class SubstrateLinkData(LinkData):
    delay: NotRequired[Delay | None]
    km: NotRequired[Kilometres | None]


class VirtualLinkData(LinkData):
    max_delay: NotRequired[Delay | None]


_Sites = Annotated[list[SiteData], Field(min_length=1)]


class _EarlierSubstrateData(TypedDict):
    nodes: _Sites
    links: list[LinkData]


class SubstrateData(TypedDict):
    nodes: _Sites
    links: list[SubstrateLinkData]


class NodeData(TypedDict):
    id: Name
    demand: Amount
    candidates: list[Name]


class _BareRequestData(TypedDict):
    id: Name
    arrival: Time
    lifetime: Time
    nodes: Annotated[list[NodeData], Field(min_length=1, max_length=MAX_VIRTUAL_NODES)]


class _EarlierRequestData(_BareRequestData):
    links: list[LinkData]


class RequestData(_BareRequestData):
    links: list[VirtualLinkData]


STORED = object()  # stands for a request that was checked and stored as the file was parsed


def _unless_stored(value: Any, validate: Callable[[Any], RequestData]) -> Any:
    return value if value is STORED else validate(value)


class GroupData(TypedDict):
    id: Name
    facilities: NotRequired[list[Name]]
    sites: NotRequired[list[Name]]
    links: NotRequired[list[LinkName]]
    foreseen: NotRequired[StrictBool]
    disc: NotRequired[tuple[tuple[Number, Number], tuple[Number, Number]] | None]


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
    groups: NotRequired[list[GroupData] | None]
    failures: NotRequired[list[_UnorderedFailureData] | None]


class _Version3Data(_CommonData):
    substrate: SubstrateData
    requests: list[Annotated[RequestData, WrapValidator(_unless_stored)]]
    groups: NotRequired[list[GroupData] | None]
    failures: NotRequired[list[FailureData] | None]


SCENARIOS = {1: _Version1Data, 2: _Version2Data, 3: _Version3Data}
REQUEST = TypeAdapter(RequestData)
EARLIER_REQUEST = TypeAdapter(_EarlierRequestData)  # of versions 1 and 2
