"""The server's side of background work: a cache of folders, and starting a process on one."""

import hashlib
import json
import re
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
from lcsvne.experiments.folder import make
from lcsvne.formats.text import writing
from lcsvne.registry.plugins import sources

_KEPT = 100  # folders, of about 100 kB for the paper's evaluation
_errors: dict[Path, str] = {}  # each failed process's last line, until a tab has been told


@cache
def _engine() -> bytes:
    """A hash of the engine's source, so that results are reused only by the same code."""
    sources = sorted(Path(lcsvne.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


class Watch:
    """Starts and follows one piece of work for one tab, the `watcher`.

    `module` does the work. Equal `task` texts share a folder, which is named by their hash.
    """

    def __init__(self, kind: str, module: str, task: str, watcher: str) -> None:
        name = hashlib.sha256(_engine() + task.encode()).hexdigest()[:24]
        self.folder = cache_folder() / f"{kind}s" / name
        self._kind = kind
        self._module = module
        self._lease = self.folder / f"watcher-{hashlib.sha256(watcher.encode()).hexdigest()[:16]}"

    def begin(self) -> None:
        """Clear an earlier error, and remove the oldest folders from the cache."""
        _errors.pop(self.folder, None)
        with suppress(OSError):
            (self.folder / runner.ERROR).unlink(missing_ok=True)
            folders = sorted(self.folder.parent.glob("?" * 24), key=lambda f: -f.stat().st_mtime)
            for old in folders[_KEPT:]:
                shutil.rmtree(old)

    def keep_going(self) -> bool:
        """Renew the lease, and start the process if none runs. False if it has to queue."""
        cause = _errors.pop(self.folder, "")
        with suppress(OSError):
            cause = (self.folder / runner.ERROR).read_text("utf-8", "replace") or cause
        if cause:
            raise self._stopped(cause)
        try:
            return self._keep_going()
        except OSError as error:
            raise self._stopped(f"{self.folder}: cannot be written ({error.strerror})") from None

    def write(self, name: str, text: str) -> None:
        """Put a file in the folder for the process to read, unless it is there as it should be."""
        with suppress(OSError):
            if (self.folder / name).read_bytes() == text.encode():
                return
        try:
            make(self.folder)
            with writing(self.folder / name) as file:
                file.write(text)
        except InputError as error:
            raise self._stopped(str(error)) from None

    def _stopped(self, cause: str) -> InputError:
        """The error for the user, who should not see the server's paths."""
        cause = re.sub(rf"{re.escape(str(cache_folder()))}[^\s:']*:?", "the server's cache", cause)
        return InputError(f"the {self._kind} stopped: {cause}")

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
        threading.Thread(target=self._wait_for, args=[process], daemon=True).start()
        return True

    def _wait_for(self, process: "subprocess.Popen[bytes]") -> None:
        _, said = process.communicate(json.dumps(sources()).encode())
        if process.returncode > 0:  # one that was killed is started again
            lines = said.decode(errors="replace").strip().splitlines()
            _errors[self.folder] = lines[-1] if lines else "its process ended"

    def leave(self) -> None:
        self._lease.unlink(missing_ok=True)
