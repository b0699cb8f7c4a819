"""The `lcsvne-dashboard` command."""

import errno
import gc
import logging
import socket
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer
import waitress

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.command()
def serve(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A network, trace, scenario or replay.")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    algorithm: Annotated[str | None, typer.Option(help="The one to open with.")] = None,
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="Where others reach it, for links.")
    ] = None,
    with_parent: Annotated[bool, typer.Option("--with-parent", hidden=True)] = False,
    plugins: Annotated[
        list[Path] | None,
        typer.Option(
            "--plugin", metavar="FILE", help="Run this Python file, which registers algorithms."
        ),
    ] = None,
) -> None:
    """Serve the LC-SVNE dashboard."""
    gc.disable()  # collecting while the libraries load adds a fifth to the start
    from dashboard import warming
    from dashboard.factory import create_app
    from dashboard.saving.address import Address
    from lcsvne.cli.console import print_note, reporting
    from lcsvne.registry.plugins import load_plugins

    try:
        with reporting():
            load_plugins(plugins)
            listener = _listen(host, port)
            warming.start()
            address = Address.of(public_url, host, listener.getsockname()[1])
            dashboard = create_app(file, address, algorithm)
    finally:
        gc.freeze()
        gc.enable()
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    url = f"http://{shown}:{listener.getsockname()[1]}/"
    print_note(f"The dashboard is at {url} (Ctrl-C stops it)")
    if others := address.public or address.room:
        print_note(f"Others reach it at {others}")
    if with_parent:
        warming.end_with_parent(sys.stderr)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # every page load queues files
    waitress.serve(dashboard.server, sockets=[listener], threads=8, _quiet=True)


def _listen(host: str, port: int) -> socket.socket:
    from lcsvne import InputError

    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"--port: {port} is in use; choose another") from None
        raise InputError(f"--host, --port: cannot listen on {host}:{port} ({error})") from None
