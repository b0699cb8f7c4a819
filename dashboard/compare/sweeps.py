"""The server's side of sweeps: a cache of folders, and starting `sweeper` on them."""

import hashlib
import json
import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from filelock import Timeout

import lcsvne
from dashboard.compare import sweeper
from dashboard.state.store import cache_folder
from lcsvne.errors import InputError
from lcsvne.experiments.folder import read_rows, settle
from lcsvne.experiments.sweep import Row, Sweep
from lcsvne.registry.plugins import sources

_KEPT = 100  # folders, of about 100 kB for the paper's evaluation


@cache
def _engine() -> bytes:
    """Results are reused only by the very code that made them."""
    sources = sorted(Path(lcsvne.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


class Watch:
    """One tab's view of one sweep. Names on the disk are hashes, never the browser's text."""

    def __init__(self, sweep: Sweep, watcher: str) -> None:
        name = hashlib.sha256(_engine() + sweep.model_dump_json().encode()).hexdigest()[:24]
        self.sweep, self.folder = sweep, cache_folder() / "sweeps" / name
        self._lease = self.folder / f"watcher-{hashlib.sha256(watcher.encode()).hexdigest()[:16]}"

    def rows(self) -> list[Row]:
        return list(read_rows(self.folder, self.sweep).values())

    def begin(self) -> None:
        """Forget what failed before, and make room."""
        (self.folder / sweeper.ERROR).unlink(missing_ok=True)
        rows = self.rows()
        if len(rows) == len(self.sweep.jobs) and any("error" in row for row in rows):
            shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):
            folders = sorted(self.folder.parent.glob("?" * 24), key=lambda f: -f.stat().st_mtime)
            for old in folders[_KEPT:]:
                shutil.rmtree(old)

    def keep_going(self) -> bool:
        """Renew the lease, and start the process if none runs. False: another sweep has it."""
        settle(self.folder, self.sweep)
        self._lease.touch()
        with suppress(FileNotFoundError):
            raise InputError(
                f"the sweep stopped ({(self.folder / sweeper.ERROR).read_text('utf-8')})"
            )
        try:
            with sweeper.the_lock(self.folder).acquire(timeout=0):
                pass
        except Timeout:
            with suppress(FileNotFoundError):
                return (self.folder.parent / sweeper.CURRENT).read_text() in (self.folder.name, "")
            return True
        process = subprocess.Popen(
            [sys.executable, "-m", sweeper.__name__, self.folder],
            cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        plugins = json.dumps(sources()).encode()
        threading.Thread(target=process.communicate, args=[plugins], daemon=True).start()
        return True

    def leave(self) -> None:
        self._lease.unlink(missing_ok=True)
