"""What a map is to show, by site and link and with no coordinates.

Keys tie a map to the panels beside it: pointing at a thing picks out all that has its first key.
`s3` is a site, `e7` a link, `n0` a virtual node, `l2` a virtual link, `g5` a backup row and `r9`
a network.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lcsvne.drawing.lettering import NETWORK_NAME, NODE_NAME, short, together
from lcsvne.drawing.looks import NEW_PATHS
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.risks import Group
from lcsvne.model.substrate import Substrate
from lcsvne.wording import capitalised, units

FIXED = "(fixed)"  # after the name of a site, where a node or a backup was given that place


class Badge(NamedTuple):
    """A facility that matters to the subject: it grows, and takes a text."""

    face: str  # a key of `looks.FACES`
    text: str


class Move(NamedTuple):
    """An arrow: virtual nodes that went to their backup, or a link that was asked for."""

    source: int
    target: int
    look: str  # a key of `looks.ARROWS`
    guests: str = ""
    label: str = ""


class NamedPath(NamedTuple):
    """A virtual link's path that can be traced, since it carries its name."""

    sites: list[int]  # a new path has arrowheads in this direction
    look: str  # a key of `looks.STROKES` and of `looks.LETTERINGS`
    name: str


class Verdict(NamedTuple):
    """What a picture comes to, in a few words at its top."""

    kind: str  # a key of `looks.VERDICTS`
    text: str
    note: str = ""  # in smaller type


def decided(request: Request, kind: str, reason: str, note: str = "") -> Verdict:
    """The verdict on an arrival, "accepted" or "blocked". A name leaves the reason to the note."""
    fate = "refused" if kind == "blocked" else kind
    if label := request.contract.label:
        return Verdict(kind, f"{short(label, NETWORK_NAME)} is {fate}", capitalised(reason))
    return Verdict(kind, f"{capitalised(fate)}: {reason}", note)


class Drawing:
    """A substrate, with one subject drawn on it."""

    def __init__(self, substrate: Substrate) -> None:
        self.substrate = substrate
        self.reserved: Ints | None = None  # per resource: its working and its backup load
        self.free = substrate.sizes  # per resource
        self.badges: dict[int, Badge] = {}
        self.strokes: defaultdict[int, dict[str, list[str]]] = defaultdict(dict)  # link, look: keys
        self.moves: list[Move] = []
        self.named_paths: list[NamedPath] = []
        self.verdict: Verdict | None = None
        self.remarks: dict[int, str] = {}  # per site: what follows its name
        self.reasons: dict[int, str] = {}  # per resource: a sentence that points at it
        self.dead: set[int] = set()  # the sites that have failed whole, switch and all
        self.cuts: dict[int, str] = {}  # per link that is marked as cut: its label, if any
        self.barrier: list[int] = []  # links that are too full, and that every route has to cross
        self.supposed = frozenset[int]()  # the resources that are drawn as failed, but are up
        self.regions: list[Group] = []  # the failed groups that have a disc
        self.numbers: dict[int, str] = {}  # per link
        self.shades: dict[int, float] = {}  # per site, from 0 to 1: how much it matters
        self.selected: int | None = None  # a site
        self.keys: defaultdict[int, list[str]] = defaultdict(list)  # per site, beyond its own
        self.subject: set[int] = set()  # the sites that the camera should show
        self.meanings: dict[str, str] = {}  # what a face, or a stroke as "… line", means here
        self.captions: list[str] = []  # for the legend: what the numbers on the map are

    @property
    def is_hushed(self) -> bool:
        """Whether it tells of a failure or a block, for which the context recedes further."""
        is_rerouted = any(path.look in NEW_PATHS for path in self.named_paths)
        return bool(self.moves or self.reasons or is_rerouted)

    @property
    def is_dense(self) -> bool:
        """Whether the sites have so many links that those should recede."""
        return len(self.substrate.ends) > max(2.2 * self.substrate.size, 40)

    def load(self, reserved: Ints, free: Ints | None = None) -> None:
        """Show how full each resource is. `free` overrides what is left."""
        self.reserved = reserved
        self.free = self.substrate.sizes - reserved.sum(axis=1) if free is None else free

    def badge(self, site: int, face: str, text: str = "") -> None:
        self.badges[site] = Badge(face, short(text, NODE_NAME))
        self.subject.add(site)

    def place(self, request: Request, hosts: Mapping[int, int], face: str) -> None:
        """Put virtual nodes on facilities; `hosts` has a site for some of the nodes."""
        guests = defaultdict(list)
        for node, site in hosts.items():
            guests[site].append(node)
        for site, nodes in guests.items():
            self.badge(site, face, together([request.nodes[node] for node in nodes]))
            self.keys[site] += (f"n{node}" for node in nodes)
        if request.is_placed and face in ("working", "backup"):
            given = request.places[face == "backup"]
            self.remarks |= {site: FIXED for node, site in hosts.items() if given[node] == site}

    def fail(self, risks: Iterable[int]) -> None:
        """Mark all that `risks` take down. That alone does not draw the camera."""
        substrate = self.substrate
        for risk in sorted(risks):
            group = substrate.risks.group(risk)
            for site in (*group.facilities, *group.sites):
                self.badges[site] = Badge("failed", "×")
                if self.remarks.get(site) == FIXED:
                    del self.remarks[site]
            self.dead.update(group.sites)
            for link in substrate.risks.links_among(substrate.risks.down([risk])):
                self.strokes[link]["severed"] = []
            for link in group.links:  # those of a failed site go without saying
                self.cuts[link] = "" if group.id else f"{substrate.link_label(link)} cut"
            if group.disc:
                self.regions.append(group)

    def suppose(self, risk: int) -> None:
        """Mark a risk that has not struck, but is what the picture is about."""
        self.fail([risk])
        self.frame(risk)
        self.supposed |= self.substrate.risks.down([risk])
        self.meanings |= {"failed": "if this fails", "severed line": "if this link fails"}
        for link in self.substrate.risks.group(risk).links:
            self.cuts[link] = ""

    def frame(self, risk: int) -> None:
        """Have the camera show what `risk` is made of."""
        group = self.substrate.risks.group(risk)
        self.subject.update(group.facilities, group.sites)
        self.subject.update(self.substrate.ends[list(group.links)].ravel().tolist())

    def route(
        self, path: list[int], look: str, keys: Sequence[str], skip: Iterable[int] = ()
    ) -> None:
        self.cover(set(self.substrate.links_on(path)).difference(skip), look, keys)
        for site in path[:1] + path[-1:]:
            self.keys[site] += keys[:1]

    def cover(self, links: Iterable[int], look: str, keys: Sequence[str] = ()) -> None:
        """Draw a stroke along each of `links`; `look` is a key of `looks.STROKES`."""
        for link in links:
            self.strokes[link].setdefault(look, []).extend(keys)
            if look != "full":
                self.subject.update(self.substrate.ends[link].tolist())

    def measure(self, free: Mapping[int, int], look: str) -> None:
        """Draw links with what is free on each."""
        self.cover(free, look)
        self.numbers |= {link: f"{units(amount)} free" for link, amount in free.items()}

    def shade(self, weights: Mapping[int, float], meaning: str) -> None:
        """Draw each resource the larger and stronger, the more it weighs."""
        substrate = self.substrate
        most = max(weights.values(), default=0) or 1
        shares = {resource: weight / most for resource, weight in weights.items() if weight}
        self.shades = {site: shares.get(site, 0) for site in range(substrate.size)}
        for resource, share in shares.items():
            if substrate.is_facility(resource):
                self.meanings["shaded"] = "site"
            else:
                look = "heavy" if share > 2 / 3 else "middling" if share > 1 / 3 else "light"
                self.strokes[substrate.link_of(resource)][look] = []
        drawn = {look for looks in self.strokes.values() for look in looks}
        if look := next((each for each in ("heavy", "middling", "light") if each in drawn), ""):
            self.meanings[f"{look} line"] = "link"
        if shares:
            self.captions.append(f"larger: {meaning}")

    def select(self, resource: int) -> None:
        if self.substrate.is_facility(resource):
            self.selected = resource
            self.subject.add(resource)
        else:
            self.cover([self.substrate.link_of(resource)], "selected")

    def show_capacities(self) -> None:
        """Write each facility's capacity after its name."""
        capacities = enumerate(self.substrate.capacity.tolist())
        remarks = {site: f"({units(size)})" for site, size in capacities if size}
        self.remarks = remarks | self.remarks
        self.captions.append("in brackets: capacity")

    def show_bandwidths(self) -> None:
        """Write each link's bandwidth on it."""
        bandwidths = enumerate(self.substrate.bandwidth.tolist())
        self.numbers = {link: units(size) for link, size in bandwidths} | self.numbers
        self.captions.append("on a link: bandwidth")
