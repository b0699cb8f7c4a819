"""A static host on loopback, which knows nothing of lcsvne: for tests and benchmarks of sites."""

import gzip
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple


class Host(NamedTuple):
    url: str
    sent: list[Path]  # each file that it has served


@lru_cache(maxsize=1000)
def compressed_size(file: Path) -> int:
    """What a host that compresses would send of a file."""
    return min(file.stat().st_size, len(gzip.compress(file.read_bytes(), 6)))


@contextmanager
def hosting(site: Path, port: int = 0) -> Iterator[Host]:
    """Serve a folder under its own name, so that the site is not at the host's root."""
    sent: list[Path] = []

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments: Any) -> None:
            with suppress(ConnectionError):  # the tab has been closed
                super().__init__(*arguments, directory=str(site.parent))

        def copyfile(self, source: Any, target: Any) -> None:
            super().copyfile(source, target)
            sent.append(Path(source.name))

        def log_message(self, *_: Any) -> None:
            pass

    class Server(ThreadingHTTPServer):
        request_queue_size = 100  # a page asks for dozens of files at once

    with Server(("127.0.0.1", port), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield Host(f"http://127.0.0.1:{server.server_port}/{site.name}/", sent)
        finally:
            server.shutdown()
