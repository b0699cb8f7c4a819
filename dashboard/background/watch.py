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
_last_words: dict[Path, str] = {}  # of the processes that failed, until a tab has been told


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
        _last_words.pop(self.folder, None)
        with suppress(OSError):
            (self.folder / runner.ERROR).unlink(missing_ok=True)
            folders = sorted(self.folder.parent.glob("?" * 24), key=lambda f: -f.stat().st_mtime)
            for old in folders[_KEPT:]:
                shutil.rmtree(old)

    def keep_going(self) -> bool:
        """Renew the lease, and start the process if none runs. False: other work has it."""
        cause = _last_words.pop(self.folder, "")
        with suppress(OSError):
            cause = (self.folder / runner.ERROR).read_text("utf-8", "replace") or cause
        if cause:
            raise InputError(f"the {self._kind} stopped ({cause})")
        try:
            return self._keep_going()
        except OSError as error:
            where = "the server's cache cannot be written"
            raise InputError(f"the {self._kind} stopped ({where}: {error.strerror})") from None

    def _keep_going(self) -> bool:
        self._lease.touch()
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
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        threading.Thread(target=self._see_out, args=[process], daemon=True).start()
        return True

    def _see_out(self, process: "subprocess.Popen[bytes]") -> None:
        _, said = process.communicate(json.dumps(sources()).encode())
        if process.returncode > 0:  # one that was killed is started again
            lines = said.decode(errors="replace").strip().splitlines()
            _last_words[self.folder] = lines[-1] if lines else "its process ended"

    def leave(self) -> None:
        self._lease.unlink(missing_ok=True)
