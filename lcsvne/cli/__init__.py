"""The `lcsvne` command. Each subcommand is the function of its name in the module of its name."""

import gc
import os
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from lcsvne import __version__

_COMMANDS = [
    "generate", "run", "verify", "explain", "shrink", "sweep", "assess", "plan", "inspect", "mark",
]  # fmt: skip


class _Commands(TyperGroup):
    """Imports a subcommand only when it is asked for."""

    def list_commands(self, ctx: Any) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        from lcsvne.cli.console import reporting

        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:  # to suggest a near one
            single = typer.Typer(add_completion=False)
            command = getattr(import_module(f"lcsvne.cli.{name}"), name)
            single.command()(reporting()(command))
            self.commands[name] = typer.main.get_command(single)
        return self.commands.get(cmd_name)


app = typer.Typer(
    cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"lcsvne {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Embed virtual networks so that they survive the loss of a facility, a link or a site."""


def start() -> None:
    """Run the command as a process of its own."""
    gc.set_threshold(1_000_000, 10, 100)  # the libraries and a long scenario hold no garbage
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # or numpy's idle threads spin at first
    try:
        app(prog_name="lcsvne")
    finally:
        gc.freeze()  # or ending the process walks every object of the libraries
