"""The run's set-up, behind one control that states the current choice."""

from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, group, select, tag, term
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.registry.plugins import algorithms, find_algorithm
from lcsvne.wording import capitalised, figure


def summary(runs: Runs, state: LiveState) -> Node:
    """The set-up in plain words, and under them by the names and numbers of the field."""
    run = state.run
    place, _, source = runs.title(run).removesuffix(")").partition(" (")
    if not source or run.is_own:
        place, source = runs.title(run), ""
    how = "side by side" if state.rival else _backups(find_algorithm(run.algorithm))
    names = run.algorithm + (f" and {state.rival}" if state.rival else "")
    more = [f"load {figure(run.load)} Erlangs" * run.is_generated, source]
    rest = tag("span.load", "".join(f" · {each}" for each in more if each))
    return group(tag("b", place, tag("span.load", f", {how}")), tag("small", names, rest))


def _backups(algorithm: Algorithm) -> str:
    if not algorithm.protects:
        return "no backups"
    return "with shared backups" if algorithm.pooled else "with backups"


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
            _number(term("Load", "Networks at once (Erlangs)"), "load"),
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
