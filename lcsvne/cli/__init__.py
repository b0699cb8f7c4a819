"""The `lcsvne` command."""

from typing import Annotated

import typer

from lcsvne import __version__
from lcsvne.cli.explain import explain
from lcsvne.cli.generate import generate
from lcsvne.cli.inspect import inspect
from lcsvne.cli.plan import plan
from lcsvne.cli.run import run
from lcsvne.cli.sweep import sweep
from lcsvne.cli.verify import verify

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (generate, run, verify, explain, sweep, plan, inspect):
    app.command()(command)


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
