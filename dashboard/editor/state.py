"""What a tab remembers of the Scenario view, and how each action changes it and the run."""

from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

from dashboard.editor import revision
from dashboard.editor.draft import DraftRequest
from dashboard.editor.forms import PARAMETERS
from dashboard.editor.groups import GroupEditor
from dashboard.editor.opening import Preview, Upload, preview_of
from dashboard.editor.position import position_at
from dashboard.editor.substrate import SubstrateEditor
from dashboard.live.actions import configure
from dashboard.maps.disc import Disc, region_under
from dashboard.maps.screen import Screen
from dashboard.state import store, uploads
from dashboard.state.design import OF_THE_RUN, substrate_data
from dashboard.state.live import LiveState, Nothing, opening, restored
from dashboard.state.replay_file import open_replay
from dashboard.state.revision import revised
from dashboard.state.runs import Index, Run, Runs
from dashboard.ui import typed
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.projection import Projection
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.scenario_writer import all_group_fields, failure_fields, request_fields
from lcsvne.formats.validation import check, shown, within
from lcsvne.model.substrate import Substrate
from lcsvne.workload.parameters import MTBF_NAMES, Workload

Tab = Literal["sites", "links", "groups", "workload", "request"]
Tool = Literal["move", "site", "link", "remove"]
_Pixel = Annotated[float, Field(ge=-1e18, le=1e18)]


class EditorState(BaseModel):
    model_config = ConfigDict(extra="forbid")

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
        """Version 1 had a `plane` of another kind, which only scaled the map."""
        if not isinstance(data, dict) or data.get("version") != 1:
            return data
        kept = {name: value for name, value in data.items() if name not in ("plane", "plane_of")}
        return kept | {"version": 2, "projection_of": data.get("plane_of", "")}


class _Value(BaseModel):
    """What was clicked, dragged or typed."""

    what: str = ""
    index: Index = 0
    other: Index = 0
    text: str = Field("", max_length=200)
    x: _Pixel = 0
    y: _Pixel = 0


class Edit:
    """One action on the editor and the Live state. `onward` sends the browser to the Live view."""

    def __init__(self, runs: Runs, live: LiveState, editor: EditorState) -> None:
        self.runs, self.live, self.editor = runs, live, editor.model_copy(deep=True)
        self.onward = self.redrawn = False
        self._settle()

    @property
    def substrate(self) -> Substrate:
        """The scenario's own, without the regions that were flooded in Live."""
        return self.runs.replay(self.live.run.untouched).scenario.substrate

    @property
    def projection(self) -> Projection:
        assert self.editor.projection
        return self.editor.projection

    def apply(self, action: str, value: Any, screen: Screen) -> "Edit":
        if action == "upload":
            self._upload(check(TypeAdapter(Upload), value))
        elif action == "region":
            self._add_region(check(TypeAdapter(Disc), value), screen)
        elif action == "tab":
            self.editor.tab, self.editor.find = check(TypeAdapter(Tab), value), ""
            self.editor.tool = "move" if value in ("request", "groups") else self.editor.tool
        elif action == "tool":
            tool: Tool = check(TypeAdapter(Tool), value)
            self.editor.tool, self.editor.site, self.editor.link = tool, None, None
            self.editor.tab = "links" if tool == "link" else "sites"
        elif action in _ACTIONS:
            fields = value if isinstance(value, dict) else {"index": value or 0}
            _ACTIONS[action](self, check(TypeAdapter(_Value), fields))
        elif action != "show":
            raise InputError(f"action: {action!r} is unknown")
        self._settle()
        return self

    def _settle(self) -> None:
        """The Live view may have changed the scenario under the editor."""
        editor, substrate = self.editor, self.substrate
        if editor.projection_of != self.live.run.scenario:
            editor.projection, editor.projection_of = None, self.live.run.scenario
            editor.site, editor.link, editor.tool = None, None, "move"
        if not editor.projection or (editor.projection.kind != "flat") != substrate.geographic:
            editor.projection = Projection.fitting(substrate)
        if editor.site is not None and editor.site >= substrate.size:
            editor.site = None
        if editor.link is not None and editor.link >= len(substrate.ends):
            editor.link = None
        if editor.group is not None and editor.group >= len(substrate.groups):
            editor.group = None
        for node in editor.draft.nodes:
            node["candidates"] = [site for site in node["candidates"] if site in substrate.index]

    def _revise(self, fields: dict[str, Any]) -> None:
        self.live = revised(self.runs, self.live, fields)
        self.editor.projection_of = self.live.run.scenario

    def _edit(self, change: Callable[[SubstrateEditor], object]) -> None:
        design, before = self.runs.design(self.live.run), self._candidates()
        edited = SubstrateEditor(design, self.substrate)
        change(edited)
        self._revise(edited.fields)
        self.redrawn = design.random and before != self._candidates()

    def _edit_groups(self, change: Callable[[GroupEditor], object]) -> None:
        fields = SubstrateEditor(self.runs.design(self.live.run), self.substrate).fields
        edited = GroupEditor(fields, self.substrate)
        change(edited)
        self.live = revised(self.runs, self.live, edited.fields, edited.renamed)
        self.editor.projection_of = self.live.run.scenario

    def _add_region(self, disc: Disc, screen: Screen) -> None:
        atlas = atlas_of(self.substrate, self.projection)
        region = region_under(disc, self.substrate, atlas, screen)
        self._edit_groups(lambda edited: edited.add_region(region))
        self.editor.group = len(self.substrate.groups) - 1

    def add_group(self, _: _Value) -> None:
        self._edit_groups(GroupEditor.add)
        self.editor.group = len(self.substrate.groups) - 1

    def group(self, at: _Value) -> None:
        self.editor.group = None if self.editor.group == at.index else at.index

    def remove_group(self, at: _Value) -> None:
        self._edit_groups(lambda edited: edited.remove(at.index))
        self.editor.group = None

    def member(self, at: _Value) -> None:
        """Put the risk `at.index` in the group on show, or take it out."""
        self._edit_groups(lambda edited: edited.toggle(self._chosen_group, at.index))

    @property
    def _chosen_group(self) -> int:
        if self.editor.group is None:
            raise Nothing("Add a group first, or open one by clicking its size in the list.")
        return self.editor.group

    def _candidates(self) -> list[str]:
        pool = self.runs.replay(self.live.run).scenario.requests.candidate_pool
        return list(map(self.substrate.ids.__getitem__, pool.tolist()))

    def keep_requests(self, _: _Value) -> None:
        """As given ones, which no change of the substrate draws again."""
        scenario = self.runs.replay(self.live.run.untouched).scenario
        never = dict.fromkeys(MTBF_NAMES.values(), 0)
        drawn = {
            "substrate": substrate_data(self.substrate),
            "requests": [request_fields(self.substrate, request) for request in scenario.requests],
            "failures": list(failure_fields(scenario)),
            "groups": all_group_fields(self.substrate),
            "workload": self.runs.design(self.live.run).workload.but(regions=0, **never),
        }
        self._revise(self._fields() | drawn | {"random": False, "seed": scenario.seed})

    def _upload(self, upload: Upload) -> None:
        files = upload.contents()
        if saved := uploads.replay_in(files):
            with collecting_notes(), within(upload.title):
                self.live = open_replay(self.runs, saved)
            self.editor.preview, self.onward = None, True
        else:
            self.editor.preview = preview_of(files, upload, self.runs, self.live.run)

    def use(self, _: _Value) -> None:
        if (preview := self.editor.preview) and preview.run:
            kept = {"algorithm": self.live.run.algorithm, "rival": self.live.rival}
            self.live = opening(self.runs, preview.run)
            for name, value in kept.items():
                with suppress(InputError):  # Exact may not take a network of this size
                    self.live = restored(self.runs, configure(self.runs, self.live, {name: value}))
            self.editor.preview, self.onward = None, True

    def cancel(self, _: _Value) -> None:
        self.editor.preview, self.editor.site, self.editor.link = None, None, None

    def start_blank(self, _: _Value) -> None:
        run = Run(scenario=store.put(revision.blank()), algorithm=self.live.run.algorithm)
        self.live, self.editor = LiveState(run=run), EditorState()
        self._settle()
        self.editor.tool = "site"

    def tap(self, at: _Value) -> None:
        editor, first = self.editor, self.editor.site
        editor.site = editor.link = None
        if editor.tab == "request":
            if at.what == "site":
                self.allow(_Value(index=editor.draft.chosen, other=at.index))
        elif editor.tab == "groups":
            if at.what == "site":
                self._edit_groups(lambda edited: edited.tap_site(self._chosen_group, at.index))
            elif at.what == "link":
                self.member(_Value(index=self.substrate.link_resource(at.index)))
        elif editor.tool == "remove" and at.what:
            (self.remove_site if at.what == "site" else self.remove_link)(at)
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

    def add_site(self, at: _Value) -> None:
        self._edit(lambda edited: edited.add_site(position_at(self.projection, at.x, at.y)))
        self.editor.site, self.editor.tab = self.substrate.size - 1, "sites"

    def add_link(self, ends: _Value) -> None:
        self._edit(lambda edited: edited.add_link(ends.index, ends.other))
        self.editor.link, self.editor.tab = len(self.substrate.ends) - 1, "links"

    def remove_site(self, at: _Value) -> None:
        self._edit(lambda edited: edited.remove_site(at.index))
        self.editor.site = self.editor.link = None

    def remove_link(self, at: _Value) -> None:
        self._edit(lambda edited: edited.remove_link(at.index))
        self.editor.link = None

    def move(self, to: _Value) -> None:
        position = position_at(self.projection, to.x, to.y)
        self._edit(lambda edited: typed.item(edited.sites, to.index).update(position))

    def allow(self, at: _Value) -> None:
        site = typed.item(list(self.substrate.ids), at.other)
        if not self.substrate.capacity[at.other]:
            raise InputError(f"{self.substrate.labels[at.other]} is a switch with no facility")
        self.editor.draft.toggle(at.index, site)

    def set(self, typing: _Value) -> None:
        what, index, text = typing.what, typing.index, typing.text
        if what == "find":
            self.editor.find = text
        elif what in ("label", "capacity", "across", "up", "bandwidth"):
            self._edit(lambda edited: edited.set(what, index, text))
        elif what in ("node", "demand", "need", "lifetime"):
            self.editor.draft.set(what, index, text)
        elif what == "group":
            self._edit_groups(lambda edited: edited.rename(index, text))
        elif what == "foreseen":
            self._edit_groups(lambda edited: edited.set_foreseen(index, text == "true"))
        elif what == "title":
            self._revise(self._fields() | {"title": typed.name(text)})
        elif what == "random":
            self._revise(self._fields() | {"random": text == "true"})
        else:
            name = what.removeprefix("workload.")
            try:
                self._set_parameter(name, text)
            except InputError as error:  # in the form's words
                head, colon, cause = str(error).partition(":")
                raise InputError(PARAMETERS.get(head, head) + colon + cause) from None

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
            self._revise(self._fields() | {"workload": workload, "seed": seed})
        if name in ("sites", "area"):
            self.editor.projection = None

    def _fields(self) -> dict[str, Any]:
        return self.runs.design(self.live.run).model_dump()

    def submit(self, _: _Value) -> None:
        self.live = revision.submitted(self.runs, self.live, self.editor.draft)
        self.editor.projection_of, self.onward = self.live.run.scenario, True

    def withdraw(self, at: _Value) -> None:
        fields = self._fields()
        fields["requests"].remove(typed.item(fields["requests"], at.index))
        self._revise(fields)


_ACTIONS: dict[str, Callable[[Edit, _Value], None]] = {
    **{
        name: getattr(Edit, name)
        for name in (
            "use", "cancel", "start_blank", "tap", "add_site", "add_link", "remove_site",
            "remove_link", "move", "allow", "set", "submit", "withdraw", "keep_requests",
            "add_group", "group", "remove_group", "member",
        )
    },
    "add_node": lambda edit, _: edit.editor.draft.add_node(),
    "tap_node": lambda edit, at: edit.editor.draft.tap(at.index),
    "remove_node": lambda edit, at: edit.editor.draft.remove_node(at.index),
    "add_wire": lambda edit, ends: edit.editor.draft.add_link(ends.index, ends.other),
    "remove_wire": lambda edit, at: edit.editor.draft.remove_link(at.index),
}  # fmt: skip
