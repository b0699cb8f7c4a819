"""The entry point of a process that works in the background: `python -m MODULE FOLDER`.

Any server worker may start it, and all of them follow it through the folder. It runs at low
priority, one of its kind at a time, and only while some tab is watching.
Standard input has the server's plug-ins.
"""

import json
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

ERROR, CURRENT = "error.txt", "current"
_LEASE = 12.0  # seconds after a tab's last sign of life


def the_lock(folder: Path) -> FileLock:
    return FileLock(folder.parent / "lock")


def is_watched(folder: Path) -> bool:
    for lease in folder.glob("watcher-*"):
        with suppress(OSError):  # a tab has just left
            if time.time() - lease.stat().st_mtime < _LEASE:
                return True
    return False


def _stop_when_unwatched(folder: Path) -> None:
    while is_watched(folder):
        time.sleep(0.2)
    os._exit(0)  # all that is finished is on the disk, and the workers end with this process


def main(work: Callable[[Path], None]) -> None:
    """Do `work` in the folder that the command line names, unless another process is at it."""
    folder = Path(sys.argv[1])
    with suppress(Timeout), the_lock(folder).acquire(timeout=0.2):
        with suppress(OSError):
            (folder.parent / CURRENT).write_text(folder.name)
        if hasattr(os, "nice"):
            os.nice(10)
        threading.Thread(target=_stop_when_unwatched, args=[folder], daemon=True).start()
        # Only once the lock is ours: the engine takes a second to import.
        from lcsvne.errors import InputError
        from lcsvne.registry.plugins import PluginSource, run_sources

        try:
            run_sources(PluginSource(*source) for source in json.load(sys.stdin))
            work(folder)
        except Exception as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            cause = (
                f"{kind}{getattr(error, 'strerror', None) or error}"  # without an OSError's path
            )
            with suppress(OSError):
                (folder / ERROR).write_text(cause, encoding="utf-8")
            sys.exit(cause)  # the server hears this even if the disk is full
