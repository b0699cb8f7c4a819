"""What a site's web worker calls. `assets/site/worker.mjs` is the other end."""

import gc
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dashboard import channels
from dashboard.site.shipped import Contents, ShippedRuns
from dashboard.state.runs import Runs
from lcsvne.errors import InputError

REST = "rest.zip"
_FETCHED = Path("/fetched")  # the worker puts the site's files here


class NotFetched(BaseException):
    """A file of the site is needed. The worker fetches it, and then asks again."""


class _AwaitRest:
    """The last of the finders of modules: what none has found may be in `REST`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if path is None and str(_FETCHED / REST) not in sys.path:
            raise NotFetched(REST)


def _read(name: str) -> bytes:
    try:
        return (_FETCHED / name).read_bytes()
    except FileNotFoundError:
        raise NotFetched(name) from None


def start(contents: str) -> Callable[[str, str], str]:
    """Return the function that answers a channel's command, in JSON."""
    channels.module_of("live")
    runs = ShippedRuns(Contents.model_validate_json(contents), _read)
    sys.meta_path.append(_AwaitRest())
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
