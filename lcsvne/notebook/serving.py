"""The dashboard, in a process of its own that ends with this one."""

import re
import subprocess
import sys
import threading
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from lcsvne.errors import InputError
from lcsvne.formats.scenario_writer import write_scenario
from lcsvne.model.scenario import Scenario

_open: list["Dashboard"] = []  # so that one goes on although nobody holds it


class Dashboard:
    """What `show` returns: a server on loopback, at `url`."""

    def __init__(self, scenario: Scenario, algorithm: str, browser: bool) -> None:
        with TemporaryDirectory() as folder:
            file = Path(folder) / "scenario.json"
            write_scenario(scenario, file)
            options = ["--algorithm", algorithm, "--port", "0", "--with-parent"]
            options += [] if browser else ["--no-browser"]
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "dashboard", file, *options],
                stdin=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            )
            self.url = self._address()
        _open.append(self)

    def _address(self) -> str:
        assert self._process.stderr
        said = ""
        for said in self._process.stderr:
            if found := re.match(r"The dashboard is at (\S+)", said):
                # Its log is read on, or a full pipe would stop it.
                threading.Thread(target=self._process.stderr.read, daemon=True).start()
                return found[1]
        self.close()
        raise InputError(f"the dashboard did not start: {said.removeprefix('error: ').strip()}")

    def close(self) -> None:
        """Stop the server."""
        self._process.terminate()
        self._process.wait()
        if self in _open:
            _open.remove(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _repr_html_(self) -> str:
        return (
            f'<a href="{escape(self.url)}" target="_blank">The dashboard, at {escape(self.url)}</a>'
        )

    def __repr__(self) -> str:
        return f"<Dashboard at {self.url}>"
