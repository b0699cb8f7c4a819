"""Every number of a generated scenario. The defaults are the paper's Table I."""

from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    PlainSerializer,
)

from lcsvne.formats.validation import Seed, check
from lcsvne.model.request import MAX_VIRTUAL_NODES
from lcsvne.model.risks import RiskKind


def _pair(value: Any) -> Any:
    """Take (2, 10), "2-10", or 5 for (5, 5)."""
    if isinstance(value, str):
        value = value.replace(",", "-").split("-")
    pair = list(value) if isinstance(value, list | tuple) else [value]
    if len(pair) not in (1, 2) or "" in pair:
        raise ValueError("should be a range such as 2-10, or one number")
    return pair[0], pair[-1]


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("should give its lower end first")
    return pair


def _whole_if_it_is(size: float) -> float:
    if size <= 0 or round(size, 6) != size:
        raise ValueError("should be above 0, with at most six decimals")
    return int(size) if size.is_integer() else size


_Demand = Annotated[
    float,
    Field(allow_inf_nan=False, le=10**9),
    AfterValidator(_whole_if_it_is),
    PlainSerializer(lambda size: size),  # 1 stays 1 in a stored sweep, and not 1.0
]
_Amount = Annotated[int, Field(ge=1, le=10**9)]
_Count = Annotated[int, Field(ge=1, le=MAX_VIRTUAL_NODES)]
Amounts = Annotated[tuple[_Amount, _Amount], BeforeValidator(_pair), AfterValidator(_rising)]
Demands = Annotated[tuple[_Demand, _Demand], BeforeValidator(_pair), AfterValidator(_rising)]
Counts = Annotated[tuple[_Count, _Count], BeforeValidator(_pair), AfterValidator(_rising)]
Positive = Annotated[float, Field(allow_inf_nan=False, ge=0.001, le=1_000_000)]
_Mtbf = Annotated[float, Field(ge=0, le=1e12)]

MTBF_NAMES = {
    RiskKind.FACILITY: "mtbf",
    RiskKind.LINK: "link_mtbf",
    RiskKind.SITE: "site_mtbf",
    RiskKind.GROUP: "group_mtbf",
}


def _added(usual: float, description: str) -> Any:
    """A field that version 1 of sweeps and designs lacks, so it is written only if it is used."""
    return Field(usual, description=description, exclude_if=lambda value: value == usual)


class Workload(BaseModel, frozen=True, extra="forbid"):
    """Ranges include both ends. They are of whole numbers, but demands may go as 0.01 to 0.1."""

    load: Positive = Field(50.0, description="Erlangs: arrival rate times mean lifetime.")
    requests: int = Field(1000, ge=1, le=5_000_000, description="How many requests arrive.")
    seed: Seed = Field(1, description="The same seed gives the same scenario.")
    mean_lifetime: Positive = Field(1.0, description="Mean of the exponential lifetimes.")

    nodes: Counts = Field((2, 10), description="Virtual nodes per request.")
    connectivity: float = Field(0.5, gt=0, le=1, description="Chance that two nodes are linked.")
    node_demand: Demands = Field((1, 10), description="Demand of a virtual node.")
    link_demand: Demands = Field((1, 10), description="Bandwidth of a virtual link.")
    mean_candidates: float = Field(5.0, ge=1, le=1e6, description="Mean candidates per node.")
    min_candidates: int = Field(3, ge=1, description="Fewest candidates per node.")
    one_component: bool = _added(False, "1 draws candidates in the largest component alone.")
    delay_stretch: Annotated[float, Field(ge=0, le=1000)] = _added(
        0.0, "Limits a link's delay to this times the median between its ends' candidates; 0: none."
    )

    mtbf: _Mtbf = Field(0.0, description="Mean time that a facility stays up; 0 for no failures.")
    link_mtbf: _Mtbf = _added(0.0, "Mean time that a link stays up; 0 for no failures.")
    site_mtbf: _Mtbf = _added(0.0, "Mean time that a whole site stays up; 0 for no failures.")
    group_mtbf: _Mtbf = _added(0.0, "Mean time that a group stays up; 0 for no failures.")
    mttr: Positive = Field(0.1, description="Mean time to repair what has failed.")
    regions: Annotated[int, Field(ge=0, le=1000)] = _added(
        0, "How many groups to draw, each what a disc around a site reaches."
    )
    region_radius: Annotated[float, Field(gt=0, le=1)] = _added(
        0.08, "Radius of such a disc, as a share of the network's width."
    )

    capacity: Amounts = Field((50, 100), description="Capacity of a facility that has none.")
    bandwidth: Amounts = Field((50, 100), description="Bandwidth of a link that has none.")

    sites: int = Field(50, ge=2, le=3000, description="How many sites.")
    links: int = Field(147, ge=1, description="How many links; by default 2.94 per site.")
    area: Positive = Field(100.0, description="Side of the square that holds the sites.")
    waxman: Positive = Field(0.2, description="Reach of links, as a share of the diagonal.")

    @property
    def failing(self) -> dict[RiskKind, float]:
        """The mean time between failures, for each kind of risk that fails at random."""
        return {kind: mtbf for kind, name in MTBF_NAMES.items() if (mtbf := getattr(self, name))}

    @property
    def fits_version_1(self) -> bool:
        """Whether it leaves alone all the fields that came with version 2."""
        later = {name for name, field in Workload.model_fields.items() if field.exclude_if}
        return later.isdisjoint(self.model_dump())

    def but(self, **changes: Any) -> "Workload":
        """A copy with `changes`, checked. None leaves a value as it is."""
        given = {name: value for name, value in changes.items() if value is not None}
        return check(Workload, self.model_dump() | given)


RANDOM_SUBSTRATE = ("sites", "links", "area", "waxman")
