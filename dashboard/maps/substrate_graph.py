"""The substrate as Cytoscape elements, and the things that are drawn on it."""

from collections import defaultdict
from collections.abc import Container, Iterable
from functools import lru_cache
from typing import Any

from dashboard.maps.picture import Base, Element, Picture, edge, node
from dashboard.maps.plates import arrange_plates
from dashboard.maps.site_layout import place_sites
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate
from lcsvne.wording import units

_LANE = 5.0  # between paths that share a link
_LONGEST_NAME = 16


def short(name: str, most: int = _LONGEST_NAME) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def _share(part: int, whole: int, step: int) -> int:
    """In percent, no finer than the eye sees: what does not change is not restyled."""
    return step * round(100 * part / whole / step)


@lru_cache(maxsize=64)
def substrate_base(substrate: Substrate) -> Base:
    elements: list[Element] = []
    for site, spot in enumerate(place_sites(substrate)):
        switch, facility, name = f"s{site}", f"f{site}", short(substrate.labels[site])
        side = "above" if spot.name_above else "below"
        data = {"keys": switch, "resource": site, "name": substrate.labels[site]}
        if not substrate.capacity[site]:
            elements.append(node(switch, f"switch {side}", spot.switch, label=name, **data))
            continue
        shown = {"label": name, "working": 0, "backup": 0, "partner": switch, **data}
        elements += [
            node(switch, "switch", spot.switch, partner=facility, **data),
            node(facility, f"facility {side}", spot.facility, **shown),
            edge(f"t{site}", "tie", switch, facility),
        ]
    kind = "link dense" if len(substrate.ends) > max(2.5 * substrate.size, 40) else "link"
    for link, (source, target) in enumerate(substrate.ends.tolist()):
        data = {"keys": f"e{link}", "resource": substrate.size + link, "share": 0}
        elements.append(edge(f"e{link}", kind, f"s{source}", f"s{target}", **data))
    return Base.of(elements)


class SubstratePicture(Picture):
    def __init__(self, substrate: Substrate) -> None:
        super().__init__()
        self.substrate = substrate
        self._uses: defaultdict[tuple[str, str, str], dict[str, list[str]]] = defaultdict(dict)

    def fill(self, reserved: Ints, quiet: bool, free: Ints | None = None) -> None:
        """Show each resource's (working, backup) share. `free` overrides what is left."""
        substrate = self.substrate
        sizes = [*substrate.capacity.tolist(), *substrate.bandwidth.tolist()]
        for resource, (working, backup) in enumerate(reserved.tolist()):
            size, link = sizes[resource], resource - substrate.size
            left = size - working - backup if free is None else free.item(resource)
            tip = f"{units(left)} of {units(size)} free"
            if link >= 0:
                share = _share(working + backup, size, 20) if size else 100
                tip = f"{substrate.link_label(link)}: {tip}"
                self.mark(f"e{link}", "quiet" * quiet, share=share, tip=tip)
            elif size:
                shares = {"working": _share(working, size, 2), "backup": _share(backup, size, 2)}
                tip = f"{substrate.labels[resource]}: {tip}"
                self.mark(f"f{resource}", "quiet" * quiet, (), tip=tip, **shares)

    def label(self, site: int, classes: str, guests: Iterable[str] = (), remark: str = "") -> None:
        """Put a plate on a facility, with the virtual nodes that it hosts or protects."""
        names, place = short(", ".join(guests), 22), short(self.substrate.labels[site])
        text = (f"{names}: {place}" if names else place) + remark
        self.mark(f"f{site}", f"placed {classes}", label=text)

    def place(self, request: Request, hosts: dict[int, int], use: str) -> None:
        """`hosts` gives a facility for some of the virtual nodes."""
        guests = defaultdict(list)
        for number, site in hosts.items():
            guests[site].append(number)
        for site, numbers in guests.items():
            self.label(site, use, (request.nodes[number] for number in numbers))
            self.mark(f"f{site}", keys=(f"n{number}" for number in numbers))

    def fail(self, sites: Iterable[int]) -> None:
        for site in sites:
            label = self.marks[f"f{site}"].get("label", short(self.substrate.labels[site]))
            self.mark(f"f{site}", "placed failed", label=f"× {label}")

    def allow(self, request: Request) -> None:
        """Let pointing at a virtual node pick out its candidates."""
        for number in range(len(request.nodes)):
            for site in request.candidates(number):
                self.mark(f"f{site}", keys=[f"n{number}"])

    def route(self, path: list[int], use: str, keys: list[str], skip: Iterable[int] = ()) -> None:
        """Draw `path` from facility to facility, leaving out the substrate links in `skip`."""
        self.cover(set(self.substrate.links_on(path)).difference(skip), use, keys)
        for site in path[:1] + path[-1:]:
            self.mark(f"f{site}", keys=keys[:1])

    def cover(self, links: Iterable[int], use: str, keys: list[str]) -> None:
        for link in sorted(links):
            source, target = self.substrate.ends[link].tolist()
            self._uses[f"e{link}", f"s{source}", f"s{target}"].setdefault(use, []).extend(keys)

    def plug(self, site: int, use: str, keys: list[str]) -> None:
        """Draw the local link between a facility and its switch."""
        self._uses[f"t{site}", f"s{site}", f"f{site}"].setdefault(use, []).extend(keys)

    def finish(self, drawn: Container[str]) -> dict[str, Any]:
        base = substrate_base(self.substrate)
        arrange_plates(self, base)
        return self.over(base, drawn)

    def frame(self) -> dict[str, object]:
        """Paths that share a link run side by side."""
        paths = []
        for (name, source, target), uses in self._uses.items():
            if "active" in uses:
                uses["active"] += uses.pop("active others", [])
            for lane, (use, keys) in enumerate(sorted(uses.items())):
                data: dict[str, object] = {"keys": " ".join(dict.fromkeys([name, *keys]))}
                if len(uses) > 1:
                    data["lane"] = [(lane - (len(uses) - 1) / 2) * _LANE] * 2
                paths.append(edge(f"{name}-{lane}", f"path {use}", source, target, **data))
        return {"marks": self.marks, "extra": paths + self.extra}
