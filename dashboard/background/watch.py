"""The server's side of background work: a cache of folders, and starting a process on one."""

import hashlib
import re
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

import lcsvne
from dashboard.background import runner, starting
from dashboard.state.store import cache_folder
from lcsvne.errors import InputError
from lcsvne.experiments.folder import make
from lcsvne.formats.text import writing

_KEPT = 100  # folders, of about 100 kB for the paper's evaluation


@cache
def _engine() -> bytes:
    """A hash of the engine's source, so that results are reused only by the same code."""
    sources = sorted(Path(lcsvne.__file__).parent.rglob("*.py"), key=Path.as_posix)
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
        starting.errors.pop(self.folder, None)
        with suppress(OSError):
            (self.folder / runner.ERROR).unlink(missing_ok=True)
            folders = sorted(self.folder.parent.glob("?" * 24), key=lambda f: -f.stat().st_mtime)
            for old in folders[_KEPT:]:
                shutil.rmtree(old)

    def keep_going(self) -> bool:
        """Renew the lease, and start the process if none runs. False if it has to queue."""
        cause = starting.errors.pop(self.folder, "")
        with suppress(OSError):
            cause = (self.folder / runner.ERROR).read_text("utf-8", "replace") or cause
        if cause:
            raise self._stopped(cause)
        try:
            self._lease.touch()
            return starting.keep_running(self._module, self.folder)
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

    def leave(self) -> None:
        with suppress(OSError):  # it lapses anyway
            self._lease.unlink()
        starting.leave(self.folder)
