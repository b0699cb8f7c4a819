"""The run's set-up, behind one control that states the current choice."""

from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from dashboard.ui.ids import Field, Id
from dashboard.ui.markup import Node, group, tag, term
from lcsvne.registry.plugins import algorithms
from lcsvne.wording import figure


def summary(runs: Runs, state: LiveState) -> Node:
    run = state.run
    names = run.algorithm + (f" and {state.rival}" if state.rival else "")
    load = tag("span.load", f" · {figure(run.load)} Erlangs") if run.is_generated else None
    return group(tag("b", runs.title(run)), f" · {names}", load)


def control(runs: Runs) -> Node:
    """The header's form for the run. `assets/live/setup.mjs` keeps its fields in step."""
    plainly = {name: f"{algorithm.summary} ({name})" for name, algorithm in algorithms().items()}
    plainly = {name: text[:1].upper() + text[1:] for name, text in plainly.items()}
    form = tag(
        "div.menu.setup",
        _choice("Network", Field.SCENARIO, runs.titles),
        _choice("Algorithm", Field.ALGORITHM, plainly),
        _choice("Side by side with", Field.RIVAL, {"": "No other algorithm", **plainly}),
        tag(
            "div.numbers",
            _number(term("Load", "Load (Erlangs)"), Field.LOAD),
            _number(term("Requests"), Field.REQUESTS),
            _number(term("Seed"), Field.SEED),
        ),
        id=Id.SETUP,
        popover="auto",
    )
    current = tag("span", "Set-up", id=Id.SETUP_SUMMARY)
    hint = "Change the network, the algorithm or the load"
    return group(tag("button.opener", current, popovertarget=Id.SETUP, title=hint), form)


def _choice(label: str, field: Field, titles: dict[str, str]) -> Node:
    options = (tag("option", title, value=name) for name, title in titles.items())
    return tag("label.field", tag("span", label), tag("select", *options, id=field))


def _number(label: Node, field: Field) -> Node:
    """A field for a number. It takes text, so that the server can say what is wrong with it."""
    box = tag("input", id=field, inputMode="decimal", autoComplete="off")
    return tag("label.field", label, box)
