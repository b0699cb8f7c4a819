"""Where the risks and the regions of a substrate are after an edit."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lcsvne.drawing.projection import Projection
from lcsvne.errors import InputError
from lcsvne.formats.risk_fields import risk_fields, risk_from
from lcsvne.model.geometry import completed_positions, under_disc
from lcsvne.model.risks import Group, RiskKind
from lcsvne.model.substrate import Substrate


@dataclass
class RiskMapping:
    """Things are matched by their ids. `groups` and `sites` have the new ids of those renamed."""

    before: Substrate
    after: Substrate
    groups: Mapping[str, str]
    sites: Mapping[str, str]

    def risk(self, risk: int) -> int | None:
        """The new number of `risk`, if it is still there."""
        [(kind, name)] = risk_fields(self.before, risk).items()
        renamed = self.groups if kind == RiskKind.GROUP else self.sites
        ends = [renamed.get(end, end) for end in (name if kind == RiskKind.LINK else [name])]
        with suppress(InputError):
            return risk_from(self.after, {kind: ends if kind == RiskKind.LINK else ends[0]}, "")
        return None

    def region(self, region: Group) -> Group:
        """A region of the old substrate, on the new one."""
        sites, links = (
            self._kept(RiskKind.SITE, region.sites),
            self._kept(RiskKind.LINK, region.links),
        )
        return self.refitted(region._replace(sites=sites, links=links))

    def refitted(self, group: Group) -> Group:
        """A group of the new substrate, with each site that has moved in or out of its disc.

        So are that site's links.
        """
        if not group.disc or not self._moved:
            return group
        projection = Projection.fitting(self.before)
        points = projection.forward(completed_positions(self.after))
        middle, rim = projection.forward(np.array(group.disc))
        sites, links = under_disc(points, self.after.ends, middle, float(np.hypot(*(rim - middle))))
        stretched = {n for n, ends in enumerate(self.after.ends.tolist()) if self._moved & {*ends}}
        return group._replace(
            sites=tuple(sorted({*group.sites} - self._moved | {*sites} & self._moved)),
            links=tuple(sorted({*group.links} - stretched | {*links} & stretched)),
        )

    @cached_property
    def _moved(self) -> set[int]:
        """The sites of the new substrate that are new, or have another position."""
        old, new = completed_positions(self.before), completed_positions(self.after)
        ids = (self.sites.get(name, name) for name in self.before.ids)
        places = dict(zip(ids, old.tolist(), strict=True))
        return {n for n, name in enumerate(self.after.ids) if places.get(name) != new[n].tolist()}

    def _kept(self, kind: RiskKind, members: tuple[int, ...]) -> tuple[int, ...]:
        risks = (self.risk(self.before.risks.number(kind, index)) for index in members)
        return tuple(self.after.risks.split(risk)[1] for risk in risks if risk is not None)
