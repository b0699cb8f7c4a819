"""Where an accepted request runs, read from a plug-in's answer or a log's line.

This checks Eqs. 1, 2 and 4 and the recoveries. It knows nothing of amounts.
"""

from collections.abc import Mapping, Sequence, Set
from functools import lru_cache
from itertools import pairwise
from typing import Any

from lcsvne.errors import InputError
from lcsvne.formats.decision_log import LoggedRecovery
from lcsvne.formats.risk_fields import risk_from, risk_in_words
from lcsvne.formats.validation import shown, within
from lcsvne.lazy import nx
from lcsvne.model.embedding import BOTH_FAILED, ROLES, SOURCE_FAILED, TARGET_FAILED, Recovery
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, Protection, RiskKind
from lcsvne.model.substrate import Substrate


class Placement:
    """Reads an `answer` against what it `protects` from, while the resources in `down` are down.

    Raises an `InputError` that names the first rule that is broken. `has_fourth` says whether a
    link may have a path between its two backups. An answer that `may_lack` parts has -1 for each
    backup that it leaves out, and an empty list for each path.
    """

    def __init__(
        self,
        request: Request,
        substrate: Substrate,
        down: Set[int],
        answer: Mapping[str, Any],
        protects: Protection,
        has_fourth: bool,
        may_lack: bool = False,
    ) -> None:
        self._request = request
        self._substrate = substrate
        self._down = down
        self._answer = answer
        self._protects = protects
        self._may_lack = may_lack
        nodes = range(len(request.nodes))
        self.working = self._hosts("working", nodes)
        self.backup = self._hosts("backup", nodes) if RiskKind.FACILITY in protects else []
        for node, name in enumerate(request.nodes):
            if self.working.index(home := self.working[node]) != node:
                raise InputError(f"two nodes work on {substrate.ids[home]}; each needs its own")
            if self.backup and self.backup[node] in self.working:
                site = substrate.ids[self.backup[node]]
                raise InputError(f"the backup of {name}, {site}, is a working facility too")
        self._links = {}  # by the names of its ends: a link's number, and -1 if they are turned
        for number, (source, target) in enumerate(request.ends.tolist()):
            self._links[request.nodes[source], request.nodes[target]] = number, 1
            self._links[request.nodes[target], request.nodes[source]] = number, -1
        self.paths = self._paths(has_fourth)  # by virtual link and then by role
        self.hops = [substrate.resources_on(working) for working, *_ in self.paths]

    def _hosts(self, role: str, nodes: Sequence[int]) -> list[int]:
        """Read the working or backup facility of `nodes`, which must be up and in Φ (Eq. 2)."""
        request, hosts = self._request, self._answer.get(role) or {}
        if not isinstance(hosts, Mapping):
            raise InputError(f'"{role}" should map each node to a facility, not be {shown(hosts)}')
        if strangers := [name for name in hosts if name not in request.nodes]:
            raise InputError(
                f'"{role}" places {shown(strangers[0])}, which is not one of its nodes'
            )
        sites = []
        for node in nodes:
            if (name := request.nodes[node]) not in hosts:
                if self._may_lack and role == "backup":
                    sites.append(-1)
                    continue
                raise InputError(f"node {name} has no {role} facility")
            site = self._substrate.index.get(str(hosts[name]), -1)
            if site not in request.candidates(node):
                flaw = "is not among its candidates"
            elif not self._substrate.capacity[site]:
                flaw = "is a switch with no facility"
            elif site in self._down:
                flaw = "is down when the request arrives"
            elif (fixed := request.places[role == "backup"][node]) not in (site, -1):
                flaw = f"is not {self._substrate.ids[fixed]}, where it is fixed"
            else:
                sites.append(site)
                continue
            raise InputError(f"the {role} facility of {name}, {shown(hosts[name])}, {flaw}")
        return sites

    def _by_link(self, links: Any) -> dict[int, tuple[Mapping[str, Any], int]]:
        """Each virtual link's entry, with 1, or -1 if it names the ends the other way round."""
        if not isinstance(links, Sequence) or not all(isinstance(link, Mapping) for link in links):
            raise InputError(f'"links" should be a list with a dict per link, not {shown(links)}')
        found = {}
        for link in links:
            source, target = str(link.get("source")), str(link.get("target"))
            number, way = self._links.get((source, target), (None, 0))
            if number is None or number in found:
                raise InputError(
                    f"it routes {source}–{target}, which it lacks or has routed already"
                )
            found[number] = link, way
        return found

    def _paths(self, has_fourth: bool) -> list[list[list[int]]]:
        """Read the paths of Eq. 4, each from its link's source. A role that has none is empty."""
        given, paths = self._by_link(self._answer.get("links") or ()), []
        for number, ends in enumerate(self._request.ends.tolist()):
            if number not in given and not self._may_lack:
                raise InputError(f"link {self._request.link_label(number)} has no paths")
            link, way = given.get(number, ({}, 1))
            one, other = ends[::way]
            by_role: list[list[int]] = [[] for _ in ROLES]
            for role, name in enumerate(ROLES if self.backup else ROLES[:1]):
                if self._may_lack and link.get(name) is None:
                    continue
                if role != BOTH_FAILED or (has_fourth and link.get(name)):
                    start = (self.backup if role & SOURCE_FAILED else self.working)[one]
                    goal = (self.backup if role & TARGET_FAILED else self.working)[other]
                    by_role[role] = self._path(link, name, start, goal)[::way]
            intact, *one_failed, both_failed = by_role
            paths.append([intact, *one_failed[::way], both_failed])
        return paths

    def _path(self, link: Mapping[str, Any], role: str, start: int, goal: int) -> list[int]:
        """Read one path, which must lead from `start` to `goal` over links that are up."""
        substrate, names = self._substrate, link.get(role)
        called = "new" if role == "path" else role
        subject = f"the {called} path of {link['source']}–{link['target']}"
        if min(start, goal) < 0:
            raise InputError(f"{subject} leads to a backup that is not given")
        if not isinstance(names, list | tuple) or not names:
            raise InputError(f"{subject} should be a list of sites, not {shown(names)}")
        path = [substrate.index.get(str(name), -1) for name in names]
        if (path[0], path[-1]) != (start, goal):
            raise InputError(
                f"{subject} runs from {names[0]} to {names[-1]}, "
                f"not from {substrate.ids[start]} to {substrate.ids[goal]}"
            )
        for step, hop in enumerate(map(substrate.resource_between.get, pairwise(path))):
            if hop is None or hop in self._down:
                flaw = "no link" if hop is None else "down when the request arrives"
                raise InputError(f"{subject} uses {names[step]}–{names[step + 1]}, which is {flaw}")
        return path

    def _threats(self) -> list[int]:
        """The covered risks, other than facilities, that touch what works."""
        substrate, kinds = self._substrate, self._protects - ANY_FACILITY
        if not kinds:
            return []
        used = set(self.working).union(*self.hops)
        touching = (risk for risk, lost in enumerate(_losses(substrate)) if lost & used)
        return [risk for risk in touching if substrate.risks.is_covered(risk, kinds)]

    def recoveries(self, given: Sequence[LoggedRecovery], is_whole: bool) -> dict[int, Recovery]:
        """Read the recovery from each risk that needs one; if `is_whole`, any others too."""
        substrate, logged = self._substrate, dict[int, LoggedRecovery]()
        for number, fields in enumerate(given):
            risk = risk_from(substrate, fields["risk"], f"recovery[{number}].risk")
            if risk in logged or (is_whole and substrate.is_facility(risk)):
                raise InputError(f"it has two recoveries for {risk_in_words(substrate, risk)}")
            logged[risk] = fields
        others = (r for r in logged if is_whole and substrate.risks.kind(r) in self._protects)
        found = {}
        for risk in sorted({*self._threats(), *others}):
            if risk not in logged:
                raise InputError(f"it has no recovery for {risk_in_words(substrate, risk)}")
            with within(f"if {risk_in_words(substrate, risk)} fails"):
                found[risk] = self._recovery(_losses(substrate)[risk], logged[risk])
        return found

    def hosts_after(self, moved: Sequence[int]) -> list[int]:
        """Where each node runs once those in `moved` are on their backups."""
        hosts = list(self.working)
        for node in moved:
            [hosts[node]] = self._hosts("backup", [node])
        return hosts

    def _recovery(self, lost: frozenset[int], logged: LoggedRecovery) -> Recovery:
        """Read one recovery, in which the whole network must run without what is `lost`."""
        request, ids, moves = self._request, self._substrate.ids, logged.get("moved") or {}
        backups = self._answer.get("backup") or {}
        for name, site in moves.items():
            if name not in request.nodes or site != str(backups.get(name)):
                raise InputError(f"it moves {name} to {site}, which is not its backup")
        moved = tuple(sorted(map(request.nodes.index, moves)))
        hosts = self.hosts_after(moved)
        for name, host, home in zip(request.nodes, hosts, self.working, strict=True):
            if host in lost:
                raise InputError(f"node {name} is on {ids[host]}, which is down then")
            if hosts.count(host) > 1:
                raise InputError(f"two nodes run on {ids[host]}; each needs its own")
            if name in moves and home not in lost and self._reachable(home, lost) >= set(hosts):
                raise InputError(f"it moves {name}, whose facility is neither lost nor cut off")
        given, paths = self._by_link(logged.get("links") or ()), {}
        for number, (source, target) in enumerate(request.ends.tolist()):
            if number in given:
                link, way = given[number]
                start, goal = (hosts[source], hosts[target])[::way]
                paths[number] = self._path(link, "path", start, goal)[::way]
                if hit := lost.intersection(self._substrate.resources_on(paths[number])):
                    flaw = f"a new path over the failed {risk_in_words(self._substrate, min(hit))}"
                    raise InputError(f"link {request.link_label(number)} has {flaw}")
            elif source in moved or target in moved or not lost.isdisjoint(self.hops[number]):
                raise InputError(f"link {request.link_label(number)} has no new path")
        return Recovery(moved, paths)

    def _reachable(self, site: int, lost: Set[int]) -> set[int]:
        """The sites that `site` could reach if `lost` went down too."""
        gone, links = lost | self._down, self._substrate.resource_between.items()
        graph = nx.empty_graph(self._substrate.size)
        graph.add_edges_from(ends for ends, link in links if link not in gone)
        return nx.node_connected_component(graph, site)


@lru_cache(maxsize=4)
def _losses(substrate: Substrate) -> list[frozenset[int]]:
    """The resources that each risk takes down."""
    return [substrate.risks.down([risk]) for risk in range(substrate.risks.count)]
