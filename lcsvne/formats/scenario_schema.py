"""The shape of a scenario file, version 1."""

from typing import Annotated, NotRequired

from pydantic import Field, TypeAdapter
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from lcsvne.formats.validation import Amount, Name, Number, Seed, Time
from lcsvne.model.request import MAX_VIRTUAL_NODES

FORMAT = "lcsvne-scenario"
VERSION = 1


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


class SubstrateData(TypedDict):
    nodes: Annotated[list[SiteData], Field(min_length=1)]
    links: list[LinkData]


class NodeData(TypedDict):
    id: Name
    demand: Amount
    candidates: list[Name]


class RequestData(TypedDict):
    id: Name
    arrival: Time
    lifetime: Time
    nodes: Annotated[list[NodeData], Field(min_length=1, max_length=MAX_VIRTUAL_NODES)]
    links: list[LinkData]


class FailureData(TypedDict):
    facility: Name
    time: Time
    duration: NotRequired[Time | None]


class ScenarioData(TypedDict):
    format: str
    version: int
    seed: NotRequired[Seed]
    substrate: SubstrateData
    requests: list[RequestData]
    failures: NotRequired[list[FailureData] | None]


SCENARIO = TypeAdapter(ScenarioData)
SUBSTRATE = TypeAdapter(SubstrateData)
