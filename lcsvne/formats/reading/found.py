"""What files hold, whatever their format. Nothing in it is drawn at random."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.reading.choices import Listing
from lcsvne.formats.validation import Unit
from lcsvne.model.numbers import Floats
from lcsvne.model.scenario import Scenario
from lcsvne.wording import listed

if TYPE_CHECKING:
    from lcsvne.formats.reading.annex import Annex

Pair = tuple[int, int]


class Network(NamedTuple):
    """A substrate, with None for each amount that the file does not give."""

    ids: list[str]
    labels: list[str]
    capacity: list[float | None]
    positions: Floats
    geographic: bool
    ends: list[Pair]
    bandwidth: list[float | None]
    has_speeds: bool  # `bandwidth` is in bit/s, so it cannot be used as it is
    measures: list[dict[str, float]]  # per link: its `delay`, `km` and `availability`, if given
    availability: list[float | None]  # per site
    unit: Unit | None  # of the bandwidths, if the file or the user says
    unmeasured: tuple[str, ...] = ()  # links with no delay or length, between laid-out sites

    def check_for_limits(self) -> None:
        """Refuse limits on delay where a link's delay would come from our own layout."""
        if self.unmeasured:
            raise InputError(
                "a delay limit needs the delay of every link, but there is no delay, no length "
                f"and no position for {listed(self.unmeasured, 5)}. Give one of those"
            )


class Traced(NamedTuple):
    """A request of a trace, which has no candidates until it meets a substrate."""

    id: str
    arrival: float
    lifetime: float
    nodes: tuple[str, ...]
    demand: list[float]
    ends: list[Pair]
    bandwidth: list[float]
    points: list[tuple[float, float]] | None  # where each node would like to be
    reach: float
    max_delay: list[float | None]  # per link, in ms


@dataclass(frozen=True, eq=False)
class Found:
    """A scenario of ours, or else a network, a trace or both; and any annex, even alone."""

    format: str  # for people
    name: str  # of the file or folder, for messages
    scenario: Scenario | None = None
    network: Network | None = None
    trace: tuple[Traced, ...] = ()  # in order of arrival
    tables: tuple[Listing, ...] = ()  # that the substrate was read from, or that were passed over
    annex: "Annex | None" = None  # customers and new links

    @property
    def has_substrate(self) -> bool:
        return self.scenario is not None or self.network is not None

    @property
    def requests(self) -> int:
        return len(self.scenario.requests if self.scenario else self.trace)

    @property
    def has_customers(self) -> bool:
        """Whether it has a table of them."""
        return self.annex is not None and self.annex.has_customers

    @property
    def unit(self) -> Unit | None:
        return self.network.unit if self.network and not self.has_speeds else None

    @property
    def has_speeds(self) -> bool:
        return self.network is not None and self.network.has_speeds

    @property
    def has_gaps(self) -> bool:
        """Whether some links have a bandwidth and others none."""
        sizes = self.network.bandwidth if self.network else []
        return any(sizes) and None in sizes

    @property
    def lacks_locations(self) -> bool:
        return any(request.points is None for request in self.trace)
