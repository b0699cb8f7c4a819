"""The server's side of background work: a cache of folders, and starting a process on one."""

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
from dashboard.background import runner
from dashboard.state.store import cache_folder
from lcsvne.errors import InputError
from lcsvne.registry.plugins import sources

_KEPT = 100  # folders, of about 100 kB for the paper's evaluation


@cache
def _engine() -> bytes:
    """Results are reused only by the very code that made them."""
    sources = sorted(Path(lcsvne.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


class Watch:
    """One tab's view of one piece of work. Names on the disk are hashes, never a browser's text.

    `module` does the work, and `task` is a text that determines its result.
    """

    def __init__(self, kind: str, module: str, task: str, watcher: str) -> None:
        name = hashlib.sha256(_engine() + task.encode()).hexdigest()[:24]
        self.folder = cache_folder() / f"{kind}s" / name
        self._kind = kind
        self._module = module
        self._lease = self.folder / f"watcher-{hashlib.sha256(watcher.encode()).hexdigest()[:16]}"

    def begin(self) -> None:
        """Forget what failed before, and make room."""
        (self.folder / runner.ERROR).unlink(missing_ok=True)
        with suppress(OSError):
            folders = sorted(self.folder.parent.glob("?" * 24), key=lambda f: -f.stat().st_mtime)
            for old in folders[_KEPT:]:
                shutil.rmtree(old)

    def keep_going(self) -> bool:
        """Renew the lease, and start the process if none runs. False: other work has it."""
        self._lease.touch()
        with suppress(FileNotFoundError):
            cause = (self.folder / runner.ERROR).read_text("utf-8")
            raise InputError(f"the {self._kind} stopped ({cause})")
        try:
            with runner.the_lock(self.folder).acquire(timeout=0):
                pass
        except Timeout:
            with suppress(FileNotFoundError):
                return (self.folder.parent / runner.CURRENT).read_text() in (self.folder.name, "")
            return True
        process = subprocess.Popen(
            [sys.executable, "-m", self._module, self.folder],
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
