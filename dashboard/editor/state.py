"""What a tab remembers of the Scenario view."""

from typing import Any, Literal

from pydantic import BaseModel, Field, model_validator

from dashboard.editor.draft import DraftRequest
from dashboard.editor.opening import Preview
from dashboard.state.runs import Index
from lcsvne.drawing.projection import Projection

Tab = Literal["sites", "links", "groups", "workload", "request"]
Tool = Literal["move", "site", "link", "remove"]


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
