"""How each action of the Scenario view changes its state and the run."""

import operator
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import Annotated, Any

from pydantic import BaseModel, Field

from dashboard.editor import requests
from dashboard.editor.groups import GroupEditor
from dashboard.editor.opening import Upload, preview_of
from dashboard.editor.state import DraftRequest, EditorState, Tab, Tool
from dashboard.editor.substrate import SubstrateEditor, position_at
from dashboard.live.actions import configure
from dashboard.maps.screen import Disc, Screen, region_under
from dashboard.state import store, uploads
from dashboard.state.changes import describe_change
from dashboard.state.design import OF_THE_RUN, Design
from dashboard.state.live import LiveState, Nothing, opening, restored
from dashboard.state.replay_file import open_replay
from dashboard.state.revision import revised
from dashboard.state.runs import Index, Run, Runs
from dashboard.ui import typed
from dashboard.ui.actions import REFRESH, Actions
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.projection import Projection
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.validation import check, shown, within
from lcsvne.model.substrate import Substrate
from lcsvne.workload.parameters import MTBF_NAMES, Workload

_Pixel = Annotated[float, Field(ge=-1e18, le=1e18)]
_WRITTEN_OUT = {"substrate", "requests", "failures", "groups", "seed"}
_FIELD_NAMES = {
    "label": "name", "node": "name", "across": "position", "up": "position", "need": "bandwidth",
    "km": "length", "limit": "delay limit", "stays": "lifetime", "working": "fixed place",
    "backup": "fixed backup", "new_km": "length", "new_cost": "cost", "new_bandwidth": "bandwidth",
    **{f"{kind}_availability": "availability" for kind in ("site", "link", "group")},
}  # fmt: skip
_OF_THE_SUBSTRATE = (
    "label", "capacity", "across", "up", "bandwidth", "delay", "km", "site_availability",
    "link_availability",
)  # fmt: skip


class _Value(BaseModel):
    """What was clicked, dragged or typed."""

    what: str = ""
    index: Index = 0
    other: Index = 0
    text: str = Field("", max_length=200)
    x: _Pixel = 0
    y: _Pixel = 0


ACTIONS: "Actions[Edit, None]" = Actions()
action = ACTIONS.declare()


class Edit:
    """The editor's state and Live's, as one action changes them."""

    def __init__(self, runs: Runs, live: LiveState, editor: EditorState, screen: Screen) -> None:
        self.runs, self.live, self.editor = runs, live, editor.model_copy(deep=True)
        self.screen = screen
        self.change = ""  # what Undo would take back
        self.is_revision = False  # whether the new scenario is an edit of the old
        self.onward = False  # whether the browser should go to Live
        self.redrawn = False  # whether the random requests have changed with the sites
        self.notice = ""  # what else the action has changed, out of view
        self._settle()

    @property
    def substrate(self) -> Substrate:
        """The scenario's own, without the regions that were flooded in Live."""
        return self.runs.replay(self.live.run.untouched).scenario.substrate

    @property
    def projection(self) -> Projection:
        assert self.editor.projection
        return self.editor.projection

    def apply(self, name: str, value: Any) -> "Edit":
        """Return what an action makes of this, which stays as it is."""
        new = Edit(self.runs, self.live, self.editor, self.screen)
        ACTIONS.run(new, name, value)
        new._settle()
        drafts = (
            edit.editor.draft.model_dump(exclude={"chosen", "linking"}) for edit in (self, new)
        )
        if change := describe_change(self.runs, self.live, new.live):
            new.change = new.change or change
        else:
            new.change = (new.change or "change the drawn request") if operator.ne(*drafts) else ""
        return new

    @ACTIONS.declare(**REFRESH)
    def show(self) -> None:
        pass

    @action
    def tab(self, name: Tab) -> None:
        self.editor.tab, self.editor.find = name, ""
        self.editor.tool = "move" if name in ("request", "groups") else self.editor.tool

    @action
    def tool(self, name: Tool) -> None:
        self.editor.tool, self.editor.site, self.editor.link = name, None, None
        self.editor.tab = "links" if name == "link" else "sites"

    @ACTIONS.declare(repeat="latest")
    def find(self, typing: _Value) -> None:
        self.editor.find = typing.text

    def _settle(self) -> None:
        """Drop what the editor has selected and is no longer there, and fit a new map."""
        editor, substrate = self.editor, self.substrate
        if editor.projection_of != self.live.run.scenario:
            editor.projection, editor.projection_of = None, self.live.run.scenario
            editor.site, editor.link, editor.tool = None, None, "move"
            if editor.draft.opened and self._opened().get("label", "") != editor.draft.label:
                editor.draft.opened = ""  # here that id is someone else's
        if not editor.projection or (editor.projection.kind != "flat") != substrate.geographic:
            editor.projection = Projection.fitting(substrate)
        if editor.site is not None and editor.site >= substrate.size:
            editor.site = None
        if editor.link is not None and editor.link >= len(substrate.ends):
            editor.link = None
        if editor.group is not None and editor.group >= len(substrate.groups):
            editor.group = None
        if editor.draft.opened and not self._opened():
            editor.draft.opened = ""
        for node in editor.draft.nodes:
            node["candidates"] = [site for site in node["candidates"] if site in substrate.index]
            for site in filter(None, (node.get("working"), node.get("backup"))):
                if site not in substrate.index:
                    requests.release(node, site)

    def _opened(self) -> Any:
        """The fields of the request that the draft will replace; none if it is new."""
        given = self.runs.design(self.live.run).requests
        return next((each for each in given if each["id"] == self.editor.draft.opened), {})

    def _revise(self, change: str, fields: dict[str, Any], **renamed: dict[str, str]) -> None:
        self.live = revised(self.runs, self.live, fields, **renamed)
        self.change, self.is_revision = change, True
        self.editor.projection_of = self.live.run.scenario

    @contextmanager
    def _editing_substrate(self, change: str) -> Iterator[SubstrateEditor]:
        design, before = self.runs.design(self.live.run), self._candidates()
        edited = SubstrateEditor(design, self.substrate)
        yield edited
        self._revise(change, edited.fields, sites=edited.renamed)
        for node in self.editor.draft.nodes:
            edited.rename_in(node)
        self.notice = edited.notice
        self.redrawn = design.random and not edited.renamed and before != self._candidates()

    @contextmanager
    def _editing_groups(self, change: str) -> Iterator[GroupEditor]:
        fields = SubstrateEditor(self.runs.design(self.live.run), self.substrate).fields
        edited = GroupEditor(fields, self.substrate)
        yield edited
        self._revise(change, edited.fields, groups=edited.renamed)

    @action
    def region(self, disc: Disc) -> None:
        atlas = atlas_of(self.substrate, self.projection)
        with self._editing_groups("draw a region") as edited:
            edited.add_region(region_under(disc, self.substrate, atlas, self.screen))
        self.editor.group = len(self.substrate.groups) - 1

    @action
    def add_group(self) -> None:
        with self._editing_groups("add a group") as edited:
            edited.add()
        self.editor.group = len(self.substrate.groups) - 1

    @action
    def group(self, index: Index) -> None:
        self.editor.group = None if self.editor.group == index else index

    @action
    def remove_group(self, index: Index) -> None:
        with self._editing_groups("remove a group") as edited:
            edited.remove(index)
        self.editor.group = None

    @action
    def member(self, index: Index) -> None:
        """Put the risk `index` in the group on show, or take it out."""
        with self._editing_groups("change a group") as edited:
            edited.toggle(self._chosen_group, index)

    @property
    def _chosen_group(self) -> int:
        if self.editor.group is None:
            raise Nothing("Add a group first, or open one by clicking its size in the list.")
        return self.editor.group

    def _candidates(self) -> list[str]:
        pool = self.runs.replay(self.live.run).scenario.requests.candidate_pool
        return list(map(self.substrate.ids.__getitem__, pool.tolist()))

    @action
    def keep_requests(self) -> None:
        """Write the random requests and failures out, so that no later edit draws them again."""
        scenario = self.runs.replay(self.live.run.untouched).scenario
        never = dict.fromkeys(MTBF_NAMES.values(), 0)
        drawn = Design.of(scenario, self.runs.title(self.live.run)).model_dump(include=_WRITTEN_OUT)
        drawn["workload"] = self.runs.design(self.live.run).workload.but(regions=0, **never)
        self._revise("keep the requests", self._fields() | drawn | {"random": False})

    @ACTIONS.declare(slow=True)
    def upload(self, upload: Upload) -> None:
        files = upload.contents()
        if saved := uploads.replay_in(files):
            with collecting_notes(), within(upload.title):
                self.live = open_replay(self.runs, saved)
            self.change = f"open {upload.title}"
            self.editor.preview, self.onward = None, True
        else:
            self.editor.preview = preview_of(files, upload, self.runs, self.live.run)

    @action
    def use(self) -> None:
        if (preview := self.editor.preview) and preview.run:
            kept = {"algorithm": self.live.run.algorithm, "rival": self.live.rival}
            self.live = opening(self.runs, preview.run)
            self.change = f"open {self.runs.title(preview.run)}"
            for name, value in kept.items():
                with suppress(InputError, Nothing):  # Exact may not take a network of this size
                    self.live = restored(self.runs, configure(self.runs, self.live, {name: value}))
            self.editor.preview, self.onward = None, True

    @action
    def cancel(self) -> None:
        self.editor.preview, self.editor.site, self.editor.link = None, None, None

    @ACTIONS.declare(aim="whole")
    def start_blank(self) -> None:
        site: Any = {"nodes": [{"id": "A", "capacity": 30, "x": 0, "y": 0}], "links": []}
        blank = Design(title="My scenario", substrate=site, workload=Workload(nodes=(2, 3), load=5))
        run = Run(scenario=store.put(blank), algorithm=self.live.run.algorithm)
        self.live, self.editor = LiveState(run=run), EditorState()
        self._settle()
        self.editor.tool, self.change = "site", "start a new scenario"

    @action
    def tap(self, at: _Value) -> None:
        editor, first = self.editor, self.editor.site
        editor.site = editor.link = None
        if editor.tab == "request":
            if at.what == "site":
                self.allow(_Value(index=editor.draft.chosen, other=at.index))
        elif editor.tab == "groups":
            if at.what == "site":
                with self._editing_groups("change a group") as edited:
                    edited.tap_site(self._chosen_group, at.index)
            elif at.what == "link":
                self.member(self.substrate.link_resource(at.index))
        elif editor.tool == "remove" and at.what:
            (self.remove_site if at.what == "site" else self.remove_link)(at.index)
        elif editor.tool == "link" and at.what == "site":
            if first is None:
                editor.site = at.index
            elif first != at.index:
                self.add_link(_Value(index=first, other=at.index))
        elif at.what == "site":
            editor.site, editor.tab, editor.find = at.index, "sites", ""
        elif at.what == "link":
            editor.link, editor.tab, editor.find = at.index, "links", ""
        elif editor.tool == "site":
            self.add_site(at)

    @action
    def add_site(self, at: _Value) -> None:
        with self._editing_substrate("add a site") as edited:
            edited.add_site(position_at(self.projection, at.x, at.y))
        self.editor.site, self.editor.tab = self.substrate.size - 1, "sites"

    @action
    def add_link(self, ends: _Value) -> None:
        with self._editing_substrate("add a link") as edited:
            edited.add_link(ends.index, ends.other)
        self.editor.link, self.editor.tab = len(self.substrate.ends) - 1, "links"

    @action
    def remove_site(self, index: Index) -> None:
        with self._editing_substrate(f"remove {self._site_name(index)}") as edited:
            edited.remove_site(index)
        self.editor.site = self.editor.link = None

    @action
    def remove_link(self, index: Index) -> None:
        with self._editing_substrate("remove a link") as edited:
            edited.remove_link(index)
        self.editor.link = None

    @action
    def add_new_link(self, offer: _Value) -> None:
        with self._editing_substrate("add a link that could be laid") as edited:
            edited.add_new_link(offer.index, offer.other, offer.text)

    @action
    def remove_new_link(self, index: Index) -> None:
        with self._editing_substrate("remove a link that could be laid") as edited:
            edited.remove_new_link(index)

    @action
    def move(self, to: _Value) -> None:
        with self._editing_substrate(f"move {self._site_name(to.index)}") as edited:
            edited.sites[to.index].update(position_at(self.projection, to.x, to.y))

    def _site_name(self, site: int) -> str:
        return typed.item(list(self.substrate.labels), site)

    @action
    def add_node(self) -> None:
        self.editor.draft.add_node()

    @action
    def tap_node(self, index: Index) -> None:
        self.editor.draft.tap(index)

    @action
    def remove_node(self, index: Index) -> None:
        self.editor.draft.remove_node(index)

    @action
    def add_wire(self, ends: _Value) -> None:
        self.editor.draft.add_link(ends.index, ends.other)

    @action
    def remove_wire(self, index: Index) -> None:
        self.editor.draft.remove_link(index)

    @action
    def allow(self, at: _Value) -> None:
        site = typed.item(list(self.substrate.ids), at.other)
        if not self.substrate.capacity[at.other]:
            raise InputError(f"{self.substrate.labels[at.other]} is a switch with no data centre")
        self.editor.draft.toggle(at.index, site)

    @action
    def set(self, typing: _Value) -> None:
        what, index, text = typing.what, typing.index, typing.text
        change = f"change the {_FIELD_NAMES.get(what, what)}"
        if what in _OF_THE_SUBSTRATE:
            with self._editing_substrate(change) as edited:
                edited.set(what, index, text)
        elif what in ("new_cost", "new_km", "new_bandwidth"):
            with self._editing_substrate(change) as edited:
                edited.set_new_link(what.removeprefix("new_"), index, text)
        elif what in ("node", "demand", "need", "limit", "lifetime", "name", "target", "stays"):
            self.editor.draft.set(what, index, text)
            self.change = change
        elif what in requests.ROLES:
            site = typed.item(list(self.substrate.ids), check(int, text)) if text else None
            self.editor.draft.fix(index, what, site)
            self.change = change
        elif what == "group_availability":
            with self._editing_groups(change) as groups:
                groups.set_availability(index, text)
        elif what == "group":
            with self._editing_groups("rename a group") as groups:
                groups.rename(index, text)
        elif what == "foreseen":
            with self._editing_groups("change a group") as groups:
                groups.set_foreseen(index, text == "true")
        elif what == "title":
            self._revise(change, self._fields() | {"title": typed.name(text)})
        elif what == "random":
            self._revise("change the workload", self._fields() | {"random": text == "true"})
        else:
            self._set_parameter(what.removeprefix("workload."), text)

    def _set_parameter(self, name: str, text: str) -> None:
        if name not in Workload.model_fields:
            raise InputError(f"what: {shown(name)} is not a parameter")
        design, changes = self.runs.design(self.live.run), dict[str, Any]()
        with within(name):
            is_range = isinstance(getattr(design.workload, name), tuple)
            changes[name] = text.replace("–", "-") if is_range else typed.number(text)
        if name == "sites":  # with as many links per site as before
            sites = design.workload.but(**changes).sites
            wanted = round(sites * design.workload.links / design.workload.sites)
            changes["links"] = min(max(wanted, sites - 1), sites * (sites - 1) // 2)
        workload = design.workload.but(**changes)
        if name in OF_THE_RUN and design.random:
            self.live = configure(self.runs, self.live, {name: getattr(workload, name)})
        else:
            seed = workload.seed if name == "seed" else design.seed
            fields = self._fields() | {"workload": workload, "seed": seed}
            self._revise("change the workload", fields)
        if name in ("sites", "area"):
            self.editor.projection = None

    def _fields(self) -> dict[str, Any]:
        return self.runs.design(self.live.run).model_dump()

    @action
    def add_customer(self) -> None:
        self.editor.draft, self.change = DraftRequest(stays=True), "start a customer"
        self.editor.draft.add_node()

    @action
    def open_request(self, index: Index) -> None:
        request = typed.item(self._fields()["requests"], index)
        self.editor.draft = DraftRequest.of(request)
        self.change = f"open {requests.name_of(request)}"

    @action
    def close_draft(self) -> None:
        self.editor.draft, self.change = DraftRequest(), "cancel the drawing"

    @action
    def submit(self) -> None:
        """Save the draft in the place that it came from, or as a new customer.

        Any other request arrives at the time on screen, and Live goes to just after that.
        """
        replay, draft = self.runs.replay(self.live.run), self.editor.draft
        if old := self._opened():
            is_from_start = draft.stays and not requests.stays(old)
            new = draft.request(old["id"], None if is_from_start else old.get("arrival"))
        else:
            time = replay.moment(self.live.position).time if len(replay.schedule) else 1
            new = draft.request(self._unused_id(), None if draft.stays else time)
        if old or draft.stays:
            self._put(new, "change" if old else "add")
            self.editor.draft = DraftRequest()
            return
        fields = self._fields()
        requests.put(fields["requests"], new)
        self._revise("submit a request", fields)
        run = self.runs.replay(self.live.run)
        self.live = self.live.at(run.after_arrival(run.scenario.requests.ids.index(new["id"])))
        draft.label, self.onward = "", True
        if self.runs.design(self.live.run).customers:  # their list comes back
            self.editor.draft = DraftRequest()

    def _unused_id(self) -> str:
        ids = set(self.runs.replay(self.live.run).scenario.requests.ids)
        prefix = "own" if self.runs.design(self.live.run).random or len(ids) > 9 else "r"
        prefix = "c" if self.editor.draft.stays else prefix
        return typed.unused((f"{prefix}{number}" for number in count(1)), ids)

    def _put(self, request: Any, verb: str) -> None:
        """Store a request. If it is a customer, Live then has it as its subject."""
        fields = self._fields()
        requests.put(fields["requests"], request)
        self._revise(f"{verb} {requests.name_of(request)}", fields)
        if (number := self._number(fields["requests"].index(request))) is not None:
            arrived = self.runs.replay(self.live.run).after_arrival(number)
            self.live = self.live.at(max(self.live.position, arrived)).but(request=number)

    def _number(self, index: int) -> int | None:
        """The number in the run of the design's request `index`, if that is a customer."""
        design, replay = self.runs.design(self.live.run), self.runs.replay(self.live.run)
        return requests.customer_numbers(design, replay.scenario.requests).get(index)

    @action
    def fix(self, index: Index) -> None:
        """Fix a customer's nodes and backups where the run has put them."""
        request, number = typed.item(self._fields()["requests"], index), self._number(index)
        if number is None:
            raise InputError(f"{requests.name_of(request)} does not stay, so it is no customer")
        answer = self.runs.replay(self.live.run).decision(number).answer
        self._put(requests.fixed_at(request, answer, self.substrate.ids), "fix")

    @action
    def release(self, index: Index) -> None:
        self._put(requests.released(typed.item(self._fields()["requests"], index)), "release")

    @action
    def withdraw(self, index: Index) -> None:
        fields = self._fields()
        request = typed.item(fields["requests"], index)
        fields["requests"].remove(request)
        self._revise(f"remove {requests.name_of(request)}", fields)
