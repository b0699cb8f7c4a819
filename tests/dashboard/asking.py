"""Sends commands to the views as a browser would, and reads their replies."""

import base64
import json

from dashboard.editor import view as editor_view
from dashboard.live import view as live
from dashboard.plan import view as plan
from dashboard.saving import view as files
from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command
from lcsvne.drawing.atlas import atlas_of

RUNS = Runs()
WORKED = {"run": {"scenario": "worked-example", "algorithm": "MW-AC"}, "position": 1}
_INLINE = ("", "b", "s", "mark", "sub")


def send(view, state, action, value=None, runs=RUNS, screen=None):
    command = Command(serial=1, state=state, action=action, value=value, screen=screen)
    return json.loads(json.dumps(view.answer(runs, command), allow_nan=False))


def after(state, *actions):
    """Live's reply to the last of some actions, none of which may be refused."""
    for action in actions:
        reply = send(live, state, *action)
        assert not reply["message"]
        state = reply["state"]
    return reply


def walk(state, *actions):
    """Live's state after some actions, of which any may be refused."""
    for action in actions:
        state = send(live, state, *action)["state"]
    return state


def small(requests=40):
    return walk(None, ("configure", {"scenario": "nobel-us", "requests": requests}), ("seek", 20))


def own(made):
    return {"run": {"scenario": store.put(Design.of(made, "Mine"))}}


def run_of(state):
    return RUNS.replay(live.restored(RUNS, state).run)


def seen(state, runs=RUNS):
    reply = send(live, state, "show", runs=runs)
    assert not reply["message"]
    del reply["panels"]["setup_summary"]  # a run is the same under any title
    return reply["map"]["pictures"], reply["panels"], reply["charts"]


def edit(state, *actions, editor=None):
    for action in actions:
        reply = send(editor_view, {"live": state, "editor": editor}, *action)
        state, editor = reply.get("live", state), reply["state"] or editor
    return reply


class PlanTab:
    """Sends commands to Plan, and keeps the states that come back."""

    def __init__(self, live_state, plan_state=None):
        self.live, self.plan = live_state, plan_state

    def __call__(self, action="show", value=None):
        """The reply once the work is done, with the first message."""
        reply = send(plan, {"live": self.live, "plan": self.plan}, action, value)
        self.live, self.plan = reply["live"] or self.live, reply["state"]
        if reply.get("busy") or reply["progress"] is not None:
            return self() | {"message": reply["message"]}
        return reply


def disc_at(state, site, radius=30):
    x, y = atlas_of(run_of(state).scenario.substrate).places(1)[site].tolist()
    return {"middle": [x, y], "rim": [x, y + radius]}


def set_(what, text, index=0):
    return "set", {"what": what, "index": index, "text": text}


def upload(text, name="file"):
    raw = text.encode() if isinstance(text, str) else text
    return "upload", {"title": name, "files": {name: base64.b64encode(raw).decode()}}


def saved(state, kind):
    return send(files, state, "save", kind)["download"]["text"]


def words(panel):
    """The text of a panel, on one line."""

    def text(node):
        if not isinstance(node, list):
            return node or ""
        name, props, *children = node
        gap = "" if name in _INLINE or props.get("className") in ("unbroken", "term") else " "
        return gap + "".join(map(text, children)) + gap

    return " ".join(text(panel).split())


def found(panel, name, kind=None):
    """The elements of a panel that have this name, and `kind` among their classes."""
    if not isinstance(panel, list):
        return []
    fits = panel[0] == name and kind in (None, *panel[1].get("className", "").split())
    return [panel] * fits + [each for child in panel[2:] for each in found(child, name, kind)]


def drawn(reply, classes, side=0):
    """The elements of a map that have all of `classes`."""
    elements = reply["map"]["pictures"][side]
    return [each for each in elements if {*classes.split()} <= {*each["classes"].split()}]


def faces(reply, look, side=0):
    """The texts of the facilities that have this look, by site."""
    return {each["resource"]: each["data"]["text"] for each in drawn(reply, f"face {look}", side)}


def lines(reply, look, side=0):
    """The links that have a stroke of this look, as sets of two sites."""
    strokes = drawn(reply, f"line {look}", side)
    return {frozenset(int(end[1:]) for end in each["ends"]) for each in strokes}
