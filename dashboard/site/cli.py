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
            help="Scenarios, networks, replays or talks. The site opens on the first. An "
            "assignment stays out of the site, and gets a file of links beside it.",
        ),
    ] = None,
    public_url: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Where the site will be, for an assignment's links."),
    ] = None,
) -> None:
    """Build the dashboard as a static site, which runs in its visitors' browsers."""
    from dashboard.site.build import build
    from dashboard.site.homework import links_files
    from dashboard.site.preparing import SiteRuns
    from lcsvne import InputError
    from lcsvne.cli.console import print_note, reporting
    from lcsvne.formats.text import writing

    with reporting():
        try:
            links = links_files(files or [], out, public_url)
            build(SiteRuns([file for file in files or [] if file not in links]), out, print_note)
            for path, text in links.values():
                with writing(path) as file:
                    file.write(text)
                print_note(
                    f"The students' links are in {path}. It has their names: keep it private."
                )
        except OSError as error:
            raise InputError(f"{error.filename}: cannot be used ({error.strerror})") from None
    print_note(f"The site is in {out}. To try it: python -m http.server -b 127.0.0.1 -d {out}")
