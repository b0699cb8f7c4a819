"""The `lcsvne-site` command."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.command()
def site(
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to write the site.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Scenarios, networks, replays or talks. The site opens on the first.",
        ),
    ] = None,
) -> None:
    """Build the dashboard as a static site, which runs in its visitors' browsers."""
    from dashboard.site.build import build
    from dashboard.site.preparing import SiteRuns
    from lcsvne import InputError
    from lcsvne.cli.console import print_note, reporting

    with reporting():
        try:
            build(SiteRuns(files or []), out, print_note)
        except OSError as error:
            raise InputError(f"{error.filename}: cannot be used ({error.strerror})") from None
    print_note(f"The site is in {out}. To try it: python -m http.server -b 127.0.0.1 -d {out}")
