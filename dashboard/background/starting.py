"""Starts background work: in a process, or on a static site in a second web worker."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from filelock import Timeout

from dashboard import IN_BROWSER
from dashboard.background import runner
from lcsvne.registry.plugins import sources

errors: dict[Path, str] = {}  # each failed process's last line, until a tab has been told
_ON_WINDOWS = 0
if sys.platform == "win32":  # which has neither sessions nor `os.nice`
    _ON_WINDOWS = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS


def keep_running(module: str, folder: Path) -> bool:
    """Start `module` on `folder`, unless it is at work there. False if it has to queue."""
    if IN_BROWSER:
        import background  # `assets/site/background.mjs`

        background.follow(str(folder))
        return True
    try:
        with runner.the_lock(folder).acquire(timeout=0):
            pass
    except Timeout:
        with suppress(FileNotFoundError):
            return (folder.parent / runner.CURRENT).read_text() in (folder.name, "")
        return True
    process = subprocess.Popen(
        [sys.executable, "-m", module, folder],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        start_new_session=True,
        creationflags=_ON_WINDOWS,
    )
    threading.Thread(target=_wait_for, args=[process, folder], daemon=True).start()
    return True


def _wait_for(process: "subprocess.Popen[bytes]", folder: Path) -> None:
    _, said = process.communicate(json.dumps(sources()).encode())
    if process.returncode > 0:  # one that was killed is started again
        lines = said.decode(errors="replace").strip().splitlines()
        errors[folder] = lines[-1] if lines else "its process ended"


def leave(folder: Path) -> None:
    """Stop a site's work on `folder`. A process stops by itself once no tab has a lease."""
    if IN_BROWSER:
        import background

        background.leave(str(folder))
