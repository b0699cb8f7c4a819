"""What a plan is to achieve, and what capacity costs."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from lcsvne.errors import InputError
from lcsvne.formats.validation import Frozen, check
from lcsvne.model.delays import link_lengths
from lcsvne.model.numbers import Floats
from lcsvne.model.substrate import Substrate

USUAL_TARGET = 0.01
_Money = Annotated[float, Field(ge=0, le=1e18, allow_inf_nan=False)]


def has_lengths(substrate: Substrate) -> bool:
    """Whether every link has a length to put a price on, given or from a real map."""
    return not np.isnan(link_lengths(substrate)).any()


class Goal(Frozen):
    budget: _Money | None = None
    target_blocking: Annotated[float, Field(ge=0, lt=1)] | None = None
    capacity_price: Annotated[_Money, Field(gt=0)] = 1  # of a unit at a facility
    bandwidth_price: _Money = 1  # of a unit on a link
    km_price: _Money = 0  # of a unit on a link, for each kilometre

    @classmethod
    def checked(cls, substrate: Substrate, **fields: Any) -> "Goal":
        goal = check(cls, fields)
        if goal.budget is None and goal.target_blocking is None:
            raise InputError("a plan needs a budget, or a target of blocking such as 0.01")
        if goal.km_price and not has_lengths(substrate):
            raise InputError(
                "km_price: needs sites with a longitude and a latitude, or the km of every link"
            )
        if not goal.bandwidth_price and not goal.km_price:
            raise InputError("bandwidth_price: should be above 0, unless kilometres have a price")
        return goal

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
