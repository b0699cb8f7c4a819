"""What a site's web worker calls. `assets/site/worker.mjs` is the other end."""

import gc
import json
import sys
from collections.abc import Callable
from importlib import invalidate_caches
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from dashboard import channels
from dashboard.site.shipped import Contents, ShippedRuns
from dashboard.state.runs import Runs
from lcsvne.errors import InputError

REST = "rest.zip"
LATE_PART = "numpy/random/"  # it is in `REST`, although the rest of numpy is not
_FETCHED = Path("/fetched")  # the worker puts the site's files here


class NotFetched(BaseException):
    """A file of the site is needed. The worker fetches it, and then asks again."""


class _NotShipped(InputError, ImportError):
    """Reaches the user as a sentence, unless a library can do without the module."""


class _LastFinder:
    """Is asked for the modules that no other finder has found."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "highs":
            raise NotFetched(name)
        if str(_FETCHED / REST) not in sys.path:
            raise NotFetched(REST)
        if name == "scipy":  # networkx takes it for 500 sites or more without positions
            raise _NotShipped("this needs scipy, which only the installed lcsvne has")


def take_rest() -> None:
    """Make `REST` importable. A compiled module cannot be imported from within an archive."""
    with ZipFile(_FETCHED / REST) as rest:
        rest.extractall("/site", [name for name in rest.namelist() if name.startswith(LATE_PART)])
    sys.path.append(str(_FETCHED / REST))
    invalidate_caches()


def _read(name: str) -> bytes:
    try:
        return (_FETCHED / name).read_bytes()
    except FileNotFoundError:
        raise NotFetched(name) from None


def start(contents: str) -> Callable[[str, str], str]:
    """Return the function that answers a channel's command, in JSON."""
    channels.module_of("live")
    runs = ShippedRuns(Contents.model_validate_json(contents), _read)
    sys.meta_path.append(_LastFinder())
    gc.freeze()
    gc.enable()

    def answer(channel: str, command: str) -> str:
        try:
            return json.dumps({"reply": channels.answer(runs, channel, json.loads(command))})
        except NotFetched as missing:
            return json.dumps({"needs": missing.args[0]})

    return answer


def study(folder: str, publish: Callable[[str, str], None]) -> None:
    """Make a survey, as a server's process would, and publish each file by its name and text."""
    from dashboard.background.runner import ERROR
    from dashboard.plan.studies import make_study

    gc.enable()
    try:
        make_study(Path(folder), publish)
    except InputError as error:
        publish(ERROR, str(error))


def rehearse() -> None:
    """Do what a first visit does, so that `packing` can see which modules that takes."""
    runs = Runs()
    state: Any = {"run": {"scenario": "worked-example"}}
    for action, value in (("events", 1), ("resource", 0), ("fail", None)):
        command = {"serial": 0, "state": state, "action": action, "value": value}
        reply = channels.answer(runs, "live", command)
        assert reply and reply["state"], reply
        state = reply["state"]
