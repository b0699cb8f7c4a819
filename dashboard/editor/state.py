"""What a tab remembers of the Scenario view, with the request that the user is drawing."""

import operator
from typing import Any, Literal

from pydantic import BaseModel, Field, model_validator

from dashboard.editor.opening import Preview
from dashboard.editor.requests import release, stays
from dashboard.state.limits import MAX_NODES, at_most
from dashboard.state.runs import Index
from dashboard.ui import typed
from lcsvne.drawing.projection import Projection
from lcsvne.errors import InputError
from lcsvne.formats.scenario_schema import NodeData, VirtualLinkData
from lcsvne.formats.validation import Availability, Time
from lcsvne.model.request import letters

Tab = Literal["sites", "links", "groups", "workload", "request"]
Tool = Literal["move", "site", "link", "remove"]


class DraftRequest(BaseModel, extra="forbid"):
    nodes: list[NodeData] = Field([], max_length=MAX_NODES)
    links: list[VirtualLinkData] = Field([], max_length=MAX_NODES**2)
    lifetime: Time = 10
    chosen: Index = 0  # the node whose candidates are being picked
    linking: bool = False  # it was clicked last, so a click on another node links the two
    label: str = Field("", max_length=1000, exclude_if=operator.not_)
    min_availability: Availability | None = Field(None, exclude_if=lambda share: share is None)
    stays: bool = Field(False, exclude_if=operator.not_)  # then the lifetime does not count
    opened: str = Field("", exclude_if=operator.not_)  # the id of the request that it will replace

    @classmethod
    def of(cls, request: Any) -> "DraftRequest":
        """A request of the design, opened to be changed."""
        names = "nodes", "links", "lifetime", "label", "min_availability"
        given = {name: request[name] for name in names if request.get(name) is not None}
        return cls(**given, stays=stays(request), opened=request["id"])

    def add_node(self) -> None:
        at_most(len(self.nodes) + 1, MAX_NODES, "nodes per request")
        name = typed.unused(letters(MAX_NODES), [node["id"] for node in self.nodes])
        self.nodes.append({"id": name, "demand": 5, "candidates": []})
        self.chosen, self.linking = len(self.nodes) - 1, False

    def remove_node(self, index: int) -> None:
        self.links = typed.without(self.links, typed.item(self.nodes, index)["id"])
        del self.nodes[index]
        self.chosen, self.linking = 0, False

    def tap(self, index: int) -> None:
        one, other = (typed.item(self.nodes, n)["id"] for n in (self.chosen, index))
        linked = any({link["source"], link["target"]} == {one, other} for link in self.links)
        links = self.linking and one != other and not linked
        if links:
            self.add_link(self.chosen, index)
        self.chosen, self.linking = index, not links

    def add_link(self, source: int, target: int) -> None:
        one, other = (typed.item(self.nodes, end)["id"] for end in (source, target))
        typed.join(self.links, one, other, 5)

    def remove_link(self, index: int) -> None:
        self.links.remove(typed.item(self.links, index))

    def toggle(self, index: int, site: str) -> None:
        if not self.nodes:
            raise InputError("add a node first, and then pick its candidates")
        node = typed.item(self.nodes, index)
        kept = [other for other in node["candidates"] if other != site]
        if site in node["candidates"]:
            release(node, site)
        node["candidates"] = kept if site in node["candidates"] else [*kept, site]
        self.chosen, self.linking = index, False

    def fix(self, index: int, role: str, site: str | None) -> None:
        """Give a node its `working` or its `backup` site. None leaves that to the algorithm."""
        node: Any = typed.item(self.nodes, index)
        node.pop(role, None)
        if site:
            release(node, site)  # a backup is never where its node runs
            node[role] = site
        self.chosen, self.linking = index, False

    def set(self, what: str, index: int, text: str) -> None:
        if what == "lifetime":
            self.lifetime = typed.amount(text, what)
        elif what == "name":
            self.label = text.strip()
        elif what == "target":
            self.min_availability = typed.availability(text, what)
        elif what == "stays":
            self.stays = text == "true"
        elif what == "need":
            typed.item(self.links, index)["bandwidth"] = typed.amount(text, "bandwidth")
        elif what == "limit":
            typed.set_measure(typed.item(self.links, index), "max_delay", text, "delay limit")
        elif what == "demand":
            typed.item(self.nodes, index)["demand"] = typed.amount(text, what)
        else:
            node = typed.item(self.nodes, index)
            new = typed.name(text, [other["id"] for other in self.nodes if other is not node])
            for link in self.links:
                link["source"], link["target"] = (
                    new if end == node["id"] else end for end in (link["source"], link["target"])
                )
            node["id"] = new

    def request(self, name: str, arrival: float | None) -> dict[str, Any]:
        if not self.nodes:
            raise InputError("add a node first")
        for node in self.nodes:
            if not node["candidates"]:
                raise InputError(f"node {node['id']} has no candidates; click some sites for it")
        fields = self.model_dump(include={"nodes", "links", "label", "min_availability"})
        times = {"arrival": arrival, "lifetime": None if self.stays else self.lifetime}
        return {"id": name, **fields, **{key: t for key, t in times.items() if t is not None}}


class EditorState(BaseModel, extra="forbid"):
    version: Literal[2] = 2
    tab: Tab = "sites"
    tool: Tool = "move"
    site: Index | None = None  # selected; with the link tool, the first end
    link: Index | None = None
    group: Index | None = Field(None, exclude_if=lambda index: index is None)  # the one on show
    find: str = Field("", max_length=200)
    draft: DraftRequest = DraftRequest()
    projection: Projection | None = None  # the same from edit to edit, so that nothing jumps
    projection_of: str = ""  # the scenario that it is for
    preview: Preview | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_version_1(cls, data: Any) -> Any:
        """Migrate a stored state. Version 1 had a `plane` that only scaled the map."""
        if not isinstance(data, dict) or data.get("version") != 1:
            return data
        kept = {name: value for name, value in data.items() if name not in ("plane", "plane_of")}
        return kept | {"version": 2, "projection_of": data.get("plane_of", "")}
