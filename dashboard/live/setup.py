"""The run's set-up, behind one control that states the current choice."""

from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, group, select, tag, term
from lcsvne.registry.plugins import algorithms
from lcsvne.wording import capitalised, figure


def summary(runs: Runs, state: LiveState) -> Node:
    run = state.run
    names = run.algorithm + (f" and {state.rival}" if state.rival else "")
    load = tag("span.load", f" · {figure(run.load)} Erlangs") if run.is_generated else None
    return group(tag("b", runs.title(run)), f" · {names}", load)


def control(runs: Runs) -> Node:
    """The header's form for the run. `assets/live/setup.mjs` keeps its fields in step."""
    plainly = {name: f"{capitalised(each.summary)} ({name})" for name, each in algorithms().items()}
    form = tag(
        "div.menu.setup",
        _choice("Network", "scenario", runs.titles),
        _choice("Algorithm", "algorithm", plainly),
        _choice("Side by side with", "rival", {"": "No other algorithm", **plainly}),
        tag(
            "div.numbers",
            _number(term("Load", "Load (Erlangs)"), "load"),
            _number(term("Requests"), "requests"),
            _number(term("Seed"), "seed"),
        ),
        id="setup",
        popover="auto",
    )
    current = tag("span", "Set-up", id="setup_summary")
    hint = "Change the network, the algorithm or the load"
    return group(tag("button.opener", current, popovertarget="setup", title=hint), form)


def _choice(label: str, field: str, titles: dict[str, str]) -> Node:
    return tag("label.field", tag("span", label), select(titles, id=field))


def _number(label: Node, field: str) -> Node:
    """A field for a number. It takes text, so that the server can say what is wrong with it."""
    box = tag("input", id=field, inputMode="decimal", autoComplete="off")
    return tag("label.field", label, box)
