"""The steps of link mapping, from the paths and the bandwidth that each search saw."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lcsvne.algorithms.facts import Routed
from lcsvne.algorithms.links import terminals
from lcsvne.algorithms.steps import Narrator, StepTable, site_keys
from lcsvne.graph.paths import FAR, descend
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    REQUIRED_PATHS,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
)
from lcsvne.wording import DASH, counted, so_many_units, units


class _NoRoute(Exception):
    """Ends the explanation after the search that failed."""


def explain_trees(narrator: Narrator, routed: Routed) -> None:
    with suppress(_NoRoute):
        for link in _links(narrator, routed):
            link.cut(WORKING)
            link.tree()
            link.share()


def explain_spurs(narrator: Narrator, routed: Routed) -> None:
    """Anycast: all working paths, and then two spurs for each."""
    _explain_working_first(narrator, routed, _LinkSteps.spur)


def explain_end_to_end(narrator: Narrator, routed: Routed) -> None:
    """All working paths, and then two backup paths for each."""
    _explain_working_first(narrator, routed, lambda link, role: link.shortest("end_to_end", role))


def explain_pairings(narrator: Narrator, routed: Routed) -> None:
    """Four dedicated paths for each virtual link."""
    with suppress(_NoRoute):
        for link in _links(narrator, routed):
            link.cut(WORKING)
            for role in range(PATHS_PER_LINK):
                link.shortest("pairings", role)


def explain_rest(narrator: Narrator, routed: Routed) -> None:
    """The paths that a plug-in left out: the working ones, and then those to any backups."""
    links = _links(narrator, routed)
    roles = (SOURCE_FAILED, TARGET_FAILED) if len(routed.backup) else ()
    order = [(link, WORKING) for link in links] + [(link, role) for link in links for role in roles]
    with suppress(_NoRoute):
        for link, role in order:
            if (link.link, role) in routed.given:
                link.given(role)
            else:
                link.shortest("rest", role)


def _explain_working_first(
    narrator: Narrator, routed: Routed, explain_backup: Callable[["_LinkSteps", int], None]
) -> None:
    links = _links(narrator, routed)
    with suppress(_NoRoute):
        for link in links:
            link.cut(WORKING)
            link.shortest("shortest", WORKING)
        for link in links:
            link.cut(SOURCE_FAILED)
            for role in (SOURCE_FAILED, TARGET_FAILED):
                explain_backup(link, role)
            link.share()


def _links(narrator: Narrator, routed: Routed) -> list["_LinkSteps"]:
    return [_LinkSteps(narrator, routed, link) for link in range(len(narrator.request.ends))]


class _LinkSteps:
    def __init__(self, narrator: Narrator, routed: Routed, link: int) -> None:
        self.narrator, self.routed, self.link = narrator, routed, link
        self.name = narrator.request.link_label(link)
        self.need: int = narrator.request.bandwidth.item(link)
        self.ends: list[int] = narrator.request.ends[link].tolist()

    def cut(self, role: int) -> None:
        if not (full := self._full(role)):
            return
        self._say(
            "cut" if role == WORKING else "cut_again",
            f"link {self.name} has to avoid {counted(len(full), 'link')} with too little free.",
            f"it needs {so_many_units(self.need)}{' for its backups too' * bool(role)}.",
            role,
            self.narrator.link_table(("Set aside", "Free"), full),
        )

    def shortest(self, line: str, role: int) -> None:
        path = self._found(role)
        text = f"{self._case(role)}, link {self.name} takes a shortest path."
        detail = (
            f"it needs {so_many_units(self.need)} on each of {counted(len(path) - 1, 'hop')}: "
            f"{self.narrator.path(path)}."
        )
        self._say(line, text, detail, role, self._paths())

    def given(self, role: int) -> None:
        path = self.narrator.path(self._found(role))
        text = f"{self._case(role)}, link {self.name} takes the plug-in's own path."
        self.narrator.say("given", text, self._paths(), f"it is {path}.", link=self.link)

    def tree(self) -> None:
        narrator, ends = self.narrator, self._terminals(WORKING)
        self._expect_success(WORKING)
        paths = [self._path(role) for role in range(REQUIRED_PATHS)]
        hops = sorted({hop for path in paths for hop in narrator.substrate.links_on(path)})
        free = self.routed.free[self.link, WORKING]
        self._say(
            "steiner",
            f"link {self.name} gets one tree, for its ends and their backups.",
            f"it has to join {narrator.sites(ends)} with {so_many_units(self.need)}. The smallest "
            f"tree that does has {counted(len(hops), 'link')}.",
            WORKING,
            narrator.link_table(("In the tree", "Free"), {hop: free[hop] for hop in hops}),
            steiner=hops,
        )
        for role in range(REQUIRED_PATHS):
            self._found(role)
        spare = len(hops) - (len(paths[WORKING]) - 1)
        text = f"part of the tree is the working path of {self.name}."
        detail = (
            f"it is {narrator.path(paths[WORKING])}, which leaves {counted(spare, 'link')} as "
            "backup."
        )
        self._say("tree_paths", text, detail, WORKING, self._paths())

    def spur(self, role: int) -> None:
        narrator, restored = self.narrator, self._found(role)
        working, hops = self._path(WORKING), self.routed.hops[self.link, role]
        kept = working if role == TARGET_FAILED else working[::-1]  # from the end that survives
        junction = [site for site in kept if site in restored][-1]
        best, rows, options = hops.item(junction), [], []
        for place, site in enumerate(kept):
            length = hops.item(site)
            if length == FAR:
                rows.append((narrator.site(site), DASH, DASH, "no way"))
                continue
            verdict = "chosen" if site == junction else "longer" if length > best else "tied"
            rows.append((narrator.site(site), str(length), str(length + place), verdict))
            if site != junction:
                options.append(self._spur_to(site, role))
        backup = narrator.site(restored[0 if role == SOURCE_FAILED else -1])
        how = f"joins the working path at {narrator.site(junction)} in {counted(best, 'hop')}"
        detail = f"{self._case(role)}, {self.name} runs on {narrator.path(restored)}."
        if not best:
            how = "lies on the working path, and needs no spur"
        elif any(row[-1] == "tied" for row in rows):
            detail += " Of equal spurs, this one makes that path the shortest."
        self._say(
            "spur",
            f"the backup {backup} {how}.",
            detail,
            role,
            StepTable(("Join at", "Spur", "Restored", ""), rows, site_keys(kept)),
            options=options,
        )

    def share(self) -> None:
        paths = [
            self.narrator.substrate.links_on(self._path(role)) for role in range(REQUIRED_PATHS)
        ]
        apart, together = sum(map(len, paths)), len({hop for path in paths for hop in path})
        saved = so_many_units(self.need * (apart - together))
        self._say(
            "share",
            f"the three paths of {self.name} share their links, which saves {saved}.",
            f"it reserves {units(self.need)} on {counted(together, 'link')}, "
            f"{units(self.need * together)} in all. Three separate paths would take "
            f"{units(self.need * apart)}.",
            WORKING if self.routed.by_tree else SOURCE_FAILED,
            self._paths(),
        )

    def _found(self, role: int) -> list[int]:
        self._expect_success(role)
        self.narrator.note(paths={**self.narrator.board.paths, (self.link, role): self._path(role)})
        return self._path(role)

    def _expect_success(self, role: int) -> None:
        if (self.link, role) == (self.routed.failed_link, self.routed.failed_role):
            ends, need = self.narrator.sites(self._terminals(role)), so_many_units(self.need)
            case = f"{self._case(role)}, " if role else ""
            text = f"{case}link {self.name} finds no route."
            self._say("no_route", text, f"it needs {need} free between {ends}.", role, None)
            raise _NoRoute

    def _say(
        self, line: str, text: str, detail: str, role: int, table: StepTable | None, **focus: object
    ) -> None:
        free = self.routed.free[self.link, role].tolist()
        self.narrator.say(
            line, text, table, detail, link=self.link, full=self._full(role), free=free, **focus
        )

    def _full(self, role: int) -> dict[int, int]:
        free = self.routed.free[self.link, role]
        return {hop: free.item(hop) for hop in (free < self.need).nonzero()[0].tolist()}

    def _path(self, role: int) -> list[int]:
        row = self.routed.paths[self.link, role]
        return row[1 : row[0] + 1].tolist()

    def _spur_to(self, site: int, role: int) -> list[int]:
        routed, row = self.routed, np.empty(self.narrator.substrate.size + 1, np.int64)
        free, hops = routed.free[self.link, role], routed.hops[self.link, role]
        descend(self.narrator.view.adjacency, free, self.need, hops, site, row)
        return row[1 : row[0] + 1].tolist()

    def _terminals(self, role: int) -> tuple[int, ...]:
        routed = self.routed
        return terminals(routed.by_tree, (routed.working, routed.backup), self.ends, role)

    def _case(self, role: int) -> str:
        source, target = (self.narrator.request.nodes[node] for node in self.ends)
        cases = ("with no failure", f"if {source} fails", f"if {target} fails", "if both ends fail")
        return cases[role]

    def _paths(self) -> StepTable:
        found = self.narrator.board.paths
        rows = [
            (self._case(role).removeprefix("with "), self.narrator.path(path), str(len(path) - 1))
            for role in range(PATHS_PER_LINK)
            if (path := found.get((self.link, role)))
        ]
        return StepTable(("Case", "Path", "Hops"), rows)
