"""Changes to the sites and links of a design."""

import math
from statistics import median_low
from typing import Any

from dashboard.editor.requests import ROLES, name_of, release
from dashboard.state.design import Design
from dashboard.ui import typed
from lcsvne.drawing.projection import Projection
from lcsvne.errors import InputError
from lcsvne.formats.validation import within
from lcsvne.model.geometry import completed_positions
from lcsvne.model.request import letters
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, listed

_AXES, _REACH = {"lon": "longitude", "lat": "latitude"}, {"lon": 360, "lat": 90}
_NAMING_SITES = {
    "source", "target", "candidates", "facilities", "sites", "links", "facility", "site", "link",
    *ROLES,
}  # fmt: skip


class SubstrateEditor:
    """Edits the substrate in a design's `fields`, after writing out any that were random."""

    def __init__(self, design: Design, substrate: Substrate) -> None:
        self.fields = design.fixed(substrate)
        data = self.fields["substrate"]
        self.sites: list[dict[str, Any]] = data["nodes"]
        self.links: list[dict[str, Any]] = data["links"]
        self.new_links: list[dict[str, Any]] = data.get("new_links", [])
        self.notice = ""  # what else went with a change, and is not in view
        self.renamed: dict[str, str] = {}  # new ids by old ones
        self.axes = ("lon", "lat") if substrate.geographic else ("x", "y")
        for site, (across, up) in zip(self.sites, completed_positions(substrate), strict=True):
            if substrate.geographic:
                across, up = min(max(across, -360), 360), min(max(up, -90), 90)
            site.update(zip(self.axes, (float(across), float(up)), strict=True))

    def add_site(self, position: dict[str, float]) -> None:
        taken = {site.get(key, "") for site in self.sites for key in ("id", "label")}
        name = typed.unused(map(str.upper, letters(len(taken) + 1)), taken)
        usual = median_low([site["capacity"] for site in self.sites if site["capacity"]] or [30])
        self.sites.append({"id": name, "capacity": usual, **position})

    def remove_site(self, index: int) -> None:
        """Remove a site, with its links, its failures, and its place in groups and requests."""
        name, label = typed.item(self.sites, index)["id"], name_of(self.sites[index])
        if len(self.sites) == 1:
            raise InputError("a substrate needs at least one site")
        del self.sites[index]
        self.links[:] = typed.without(self.links, name)
        self._forget_what_is_gone()
        unfixed = []
        for request in self.fields["requests"]:
            for node in request["nodes"]:
                node["candidates"] = [site for site in node["candidates"] if site != name]
                unfixed += [name_of(request)] * release(node, name)
        kept = typed.without(self.new_links, name)
        lost = [f"the fixed places of {listed(dict.fromkeys(unfixed), 4)}"] * bool(unfixed)
        if dropped := len(self.new_links) - len(kept):
            lost.append(f"{counted(dropped, 'link')} that could be laid")
            self._offer(kept)
        if lost:
            self.notice = f"With {label} went {', and '.join(lost)}. Undo brings it all back."

    def add_new_link(self, source: int, target: int, cost: str) -> None:
        """List a link that could be laid."""
        one, other = (typed.item(self.sites, end)["id"] for end in (source, target))
        typed.join([*self.links], one, other, 0)  # refuses what could not be added as a link
        if any({link["source"], link["target"]} == {one, other} for link in self.new_links):
            raise InputError("that new link is in the list already")
        self._offer([*self.new_links, {"source": one, "target": other, "cost": typed.cost(cost)}])

    def remove_new_link(self, index: int) -> None:
        gone = typed.item(self.new_links, index)
        self._offer([link for link in self.new_links if link is not gone])

    def _offer(self, links: list[dict[str, Any]]) -> None:
        self.new_links = self.fields["substrate"]["new_links"] = links
        if not links:  # the design then needs no later version than before
            del self.fields["substrate"]["new_links"]

    def set_new_link(self, what: str, index: int, text: str) -> None:
        link = typed.item(self.new_links, index)
        if what == "cost":
            link[what] = typed.cost(text)
        elif what == "km":
            typed.set_measure(link, what, text, "length")
        else:
            link["bandwidth"] = typed.amount(text, "bandwidth") if text.strip() else None

    def add_link(self, source: int, target: int) -> None:
        usual = median_low([link["bandwidth"] for link in self.links] or [20])
        one, other = (typed.item(self.sites, end)["id"] for end in (source, target))
        typed.join(self.links, one, other, usual)

    def remove_link(self, index: int) -> None:
        self.links.remove(typed.item(self.links, index))
        self._forget_what_is_gone()

    def set(self, what: str, index: int, text: str) -> None:
        if what in ("capacity", "bandwidth") and "drawn" in self.fields:
            self.fields["drawn"]["edited"] = True
        if what == "bandwidth":
            typed.item(self.links, index)[what] = typed.amount(text, what)
            return
        if what in ("delay", "km"):
            noun = "length" if what == "km" else what
            typed.set_measure(typed.item(self.links, index), what, text, noun)
            return
        if what == "link_availability":
            typed.set_availability(typed.item(self.links, index), text)
            return
        site = typed.item(self.sites, index)
        if what == "site_availability":
            typed.set_availability(site, text)
        elif what == "label":
            self._rename(site, text)
        elif what == "capacity":
            site[what] = typed.amount(text, what)
            self._forget_what_is_gone()
        else:
            axis = self.axes[what == "up"]
            with within(_AXES.get(axis, axis)):
                site[axis] = typed.number(text)
                if abs(site[axis]) > (most := _REACH.get(axis, math.inf)):
                    raise InputError(f"should be from -{most} to {most}, not {text}")

    def _rename(self, site: dict[str, Any], text: str) -> None:
        """Rename a site. Its id, which logs and files show, follows unless that is taken."""
        others = [other for other in self.sites if other is not site]
        name = site["label"] = typed.name(text, {each.get("label", each["id"]) for each in others})
        if any(other["id"] == name for other in others):
            return
        self.renamed[site["id"]] = site.pop("label")
        site["id"] = name
        nodes = (node for request in self.fields["requests"] for node in request["nodes"])
        links = *self.links, *self.new_links
        for item in (*links, *nodes, *self.fields["groups"], *self.fields["failures"]):
            self.rename_in(item)

    def rename_in(self, item: Any) -> None:
        """Give the sites their new ids in a link, a virtual node, a group or a failure."""

        def new(old: Any) -> Any:
            return list(map(new, old)) if isinstance(old, list) else self.renamed.get(old, old)

        item.update({field: new(item[field]) for field in _NAMING_SITES & item.keys()})

    def _forget_what_is_gone(self) -> None:
        """Drop the failures and the members of groups that name what is no longer there."""
        sites = {site["id"] for site in self.sites}
        facilities = {site["id"] for site in self.sites if site["capacity"]}
        links = {frozenset((link["source"], link["target"])) for link in self.links}

        def is_there(failure: dict[str, Any]) -> bool:
            if link := failure.get("link"):
                return frozenset(link) in links
            if facility := failure.get("facility"):
                return facility in facilities
            return bool(failure.get("group")) or failure.get("site") in sites

        self.fields["failures"] = list(filter(is_there, self.fields["failures"]))
        for group in self.fields["groups"]:
            group["sites"] = [site for site in group.get("sites", ()) if site in sites]
            group["facilities"] = [site for site in group.get("facilities", ()) if site in sites]
            group["links"] = [link for link in group.get("links", ()) if frozenset(link) in links]


def position_at(projection: Projection, x: float, y: float) -> dict[str, float]:
    """The coordinates of a point on the map, with as many digits as a click can tell apart."""
    digits = max(math.ceil(math.log10(projection.scale)) + 1, 0)
    axes = ("x", "y") if projection.kind == "flat" else ("lon", "lat")
    coordinates = (round(value, digits) for value in projection.inverse(x, y))
    return dict(zip(axes, coordinates, strict=True))
