"""The process that makes a dashboard's sweep: `python -m dashboard.compare.sweeper FOLDER`.

Any server worker may start it, and all of them follow it through the folder.
It runs at low priority, one at a time, and only while some tab is watching.
Standard input has the server's plug-ins.
"""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

ERROR, CURRENT = "error.txt", "current"
_LEASE = 12.0  # seconds after a tab's last sign of life


def the_lock(folder: Path) -> FileLock:
    return FileLock(folder.parent / "lock")


def is_watched(folder: Path) -> bool:
    for lease in folder.glob("watcher-*"):
        with suppress(FileNotFoundError):
            if time.time() - lease.stat().st_mtime < _LEASE:
                return True
    return False


def _stop_when_unwatched(folder: Path) -> None:
    while is_watched(folder):
        time.sleep(0.2)
    os._exit(0)  # every finished run is on the disk, and the workers end with this process


def _sweep(folder: Path) -> None:
    # Only once the lock is ours: these take a second.
    from lcsvne.experiments import resume
    from lcsvne.experiments.folder import read_sweep
    from lcsvne.registry.plugins import Source, run_sources

    run_sources(Source(*source) for source in json.load(sys.stdin))
    sweep = read_sweep(folder)
    for _ in resume.make_runs(folder, sweep, resume.remaining(folder, sweep), None):
        pass


def main(folder: Path) -> None:
    with suppress(Timeout), the_lock(folder).acquire(timeout=0.2):
        (folder.parent / CURRENT).write_text(folder.name)
        if hasattr(os, "nice"):
            os.nice(10)
        threading.Thread(target=_stop_when_unwatched, args=[folder], daemon=True).start()
        try:
            _sweep(folder)
        except Exception as error:
            (folder / ERROR).write_text(f"{type(error).__name__}: {error}", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
