"""The workload's parameters as command-line options."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer

from lcsvne.cli.console import option
from lcsvne.formats.reading.choices import ANNEX, ROLES
from lcsvne.workload.parameters import RANDOM_SUBSTRATE, Workload
from lcsvne.workload.presets import EXAMPLES, PRESETS

_Command = TypeVar("_Command", bound=Callable[..., None])

TOPOLOGY_HELP = (
    f"{', '.join([*PRESETS, *EXAMPLES])}, a network file in any common format, "
    "or a scenario whose substrate is kept."
)
Topology = Annotated[str, option("NAME_OR_FILE", TOPOLOGY_HELP)]
SiteTable = Annotated[str | None, option("FILE", "A table of sites, to go with a table of links.")]
_Speeds = Annotated[
    str | None,
    option(
        "draw|scale",
        "Where a file has link speeds in bit/s: draw all bandwidths (the default), "
        "or scale the file's.",
    ),
]
_ROLES = dict.fromkeys(role for roles in ROLES.values() for role in roles)
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=NAME",
        help="The file's column or attribute for a role, by its name or number; may be repeated. "
        f"Roles: {', '.join(_ROLES)}. Put the kind of table first where several have the role, as "
        "in customers.bandwidth. With no NAME, none has the role.",
    ),
]
Sheet = Annotated[str | None, option("NAME", "The sheet or table of links.")]
SiteSheet = Annotated[str | None, option("NAME", "The sheet or table of sites.")]
Tables = Annotated[
    list[str] | None,
    typer.Option(
        "--table",
        metavar="KIND=NAME",
        help=f"The sheet or table of another kind: {', '.join(ANNEX)}; may be repeated. "
        "With no NAME, there is none.",
    ),
]
Unit = Annotated[
    str | None, option("Mbps|Gbps|…", "Keep the file's bandwidths, counted in this unit.")
]
_OF_THE_FILE = {
    "site_table": SiteTable,
    "columns": Columns,
    "sheet": Sheet,
    "site_sheet": SiteSheet,
    "tables": Tables,
    "unit": Unit,
    "speeds": _Speeds,
}


def with_workload_options(*omitted: str) -> Callable[[_Command], _Command]:
    """Give a command the options of its `topology`'s file, and one per field of `Workload`.

    They arrive in its `**parameters` as text or None, and are checked as they are for the API.
    """

    def decorate(command: _Command) -> _Command:
        *own, _ = inspect.signature(command).parameters.values()
        after = [parameter.name for parameter in own].index("topology") + 1
        own[after:after] = [_parameter(name, kind) for name, kind in _OF_THE_FILE.items()]
        own += [_option(name) for name in Workload.model_fields if name not in omitted]
        command.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        return command

    return decorate


def _option(name: str) -> inspect.Parameter:
    field = Workload.model_fields[name]
    is_range = isinstance(field.default, tuple)
    usual = "-".join(map(str, field.default)) if is_range else f"{field.default:g}"
    declared: Any = typer.Option(
        metavar="LOW-HIGH" if is_range else "NUMBER",
        help=f"{field.description} On the paper's set-up: {usual}.",
        rich_help_panel="The paper's random substrate" if name in RANDOM_SUBSTRATE else "Workload",
    )
    return _parameter(name, Annotated[str | None, declared])


def _parameter(name: str, annotation: Any) -> inspect.Parameter:
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    return inspect.Parameter(name, kind, default=None, annotation=annotation)
