"""What a plan is to achieve, and what capacity and fibre cost."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from lcsvne.errors import InputError
from lcsvne.formats.validation import Frozen, check
from lcsvne.model.delays import link_lengths
from lcsvne.model.numbers import Floats
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate

USUAL_TARGET = 0.01
_Money = Annotated[float, Field(ge=0, le=1e18, allow_inf_nan=False)]


def has_lengths(substrate: Substrate) -> bool:
    """Whether every link has a length to put a price on, given or from a real map."""
    return not np.isnan(link_lengths(substrate)).any()


def has_positions(substrate: Substrate) -> bool:
    """Whether there are two sites on the map to propose a link between."""
    return bool(np.count_nonzero(~np.isnan(substrate.positions[:, 0])) > 1)


class Goal(Frozen):
    budget: _Money | None = None
    target_blocking: Annotated[float, Field(ge=0, lt=1)] | None = None
    capacity_price: Annotated[_Money, Field(gt=0)] = 1  # of a unit at a facility
    bandwidth_price: _Money = 1  # of a unit on a link
    km_price: _Money = 0  # of a unit on a link, for each kilometre
    new_links: bool = False  # whether links may be laid
    fibre_price: Annotated[_Money, Field(gt=0)] | None = None  # a km; None: no proposals
    currency: str = Field("", max_length=12)

    @classmethod
    def checked(cls, scenario: Scenario, **fields: Any) -> "Goal":
        """Customers are always to be served, so with them it needs no budget and no target."""
        goal, substrate = check(cls, fields), scenario.substrate
        if goal.fibre_price or (goal.new_links and not substrate.new_links):
            goal = goal.but(new_links=True, fibre_price=goal.fibre_price or 1)
        is_aimless = goal.budget is None and goal.target_blocking is None
        if is_aimless and not scenario.requests.has_customers:
            raise InputError("a plan needs a budget, or a target of blocking such as 0.01")
        if goal.fibre_price and not has_positions(substrate):
            raise InputError(
                "new_links: proposing a link needs the positions of its sites; give those, or "
                "list the links that could be laid"
            )
        if goal.km_price and not has_lengths(substrate):
            raise InputError(
                "km_price: needs sites with a longitude and a latitude, or the km of every link"
            )
        if not goal.bandwidth_price and not goal.km_price:
            raise InputError("bandwidth_price: should be above 0, unless kilometres have a price")
        return goal

    @property
    def has_unit_prices(self) -> bool:
        """Whether the prices of upgrades are the ones that stand in where none are given."""
        return (self.capacity_price, self.bandwidth_price, self.km_price) == (1, 1, 0)

    def after_spending(self, cost: float) -> "Goal":
        return self if self.budget is None else self.but(budget=max(self.budget - cost, 0))

    @property
    def acceptable(self) -> float:
        """The blocking that growth may bring: the target, or else the usual one."""
        return USUAL_TARGET if self.target_blocking is None else self.target_blocking

    def prices(self, substrate: Substrate) -> Floats:
        """What a unit more costs on each resource. A link counts as a kilometre at least."""
        links = np.full(len(substrate.ends), float(self.bandwidth_price))
        if self.km_price:
            links += self.km_price * link_lengths(substrate).clip(min=1)
        return np.append(np.full(substrate.size, float(self.capacity_price)), links)
