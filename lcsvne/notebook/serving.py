"""The dashboard, in a process of its own that ends with this one."""

import os
import re
import subprocess
import sys
import threading
from collections import deque
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self
from urllib.parse import urlsplit

from lcsvne.errors import InputError
from lcsvne.formats.scenario_writer import write_scenario
from lcsvne.model.scenario import Scenario

_open: list["Dashboard"] = []  # so that one goes on although nobody holds it


class Dashboard:
    """What `show` returns: a server on loopback, at `url`. A browser opens it by `link`."""

    def __init__(self, scenario: Scenario, algorithm: str, browser: bool) -> None:
        hub, colab = os.environ.get("JUPYTERHUB_SERVICE_PREFIX"), sys.modules.get("google.colab")
        self._is_framed = bool(colab)  # its proxy does not serve a tab of its own
        with TemporaryDirectory() as folder:
            file = Path(folder) / "scenario.json"
            write_scenario(scenario, file)
            options = ["--algorithm", algorithm, "--port", "0", "--with-parent"]
            options += [] if browser and not (hub or colab) else ["--no-browser"]
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "dashboard", file, *options],
                stdin=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                env=os.environ | {"PYTHONIOENCODING": "utf-8"},
                # Out of reach of Ctrl-C and of Jupyter's Interrupt, which go to a whole group.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            try:
                self.url = self.link = self._address()
                port = urlsplit(self.url).port
                if colab:
                    self.link = colab.output.eval_js(f"google.colab.kernel.proxyPort({port})")
                elif hub:  # Binder is one too
                    self.link = f"{hub.rstrip('/')}/proxy/{port}/"
            except BaseException:
                self.close()
                raise
        _open.append(self)

    def _address(self) -> str:
        assert self._process.stderr
        said = ""
        for said in self._process.stderr:
            if found := re.match(r"The dashboard is at (\S+)", said):
                # Its log is read on, or a full pipe would stop it.
                threading.Thread(target=deque, args=[self._process.stderr, 0], daemon=True).start()
                return found[1]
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
        link = escape(self.link)
        if self._is_framed:
            return f'<iframe src="{link}" title="The dashboard" width="100%" height="768"></iframe>'
        return f'<a href="{link}" target="_blank">The dashboard, at {link}</a>'

    def __repr__(self) -> str:
        return f"<Dashboard at {self.link}>"
