"""The base of the states that tabs, links and files hold."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def but(self, **changes: Any) -> Self:
        """A copy with `changes`, which are not checked."""
        return self.model_copy(update=changes)
