"""The run's set-up, behind one control that states the current choice."""

from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from dashboard.ui.markup import Node, group, select, tag, term
from dashboard.ui.menus import algorithm_options
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.registry.plugins import find_algorithm
from lcsvne.wording import figure


def summary(runs: Runs, state: LiveState) -> Node:
    """The set-up in plain words, and under them by the names and numbers of the field."""
    run = state.run
    place, _, source = runs.title(run).removesuffix(")").partition(" (")
    if not source or run.is_own:
        place, source = runs.title(run), ""
    how = "side by side" if state.rival else _backups(find_algorithm(run.algorithm))
    names = run.algorithm + (f" and {state.rival}" if state.rival else "")
    more = [f"{figure(run.load)} networks at once (Erlangs)" if run.is_generated else source]
    rest = tag("span.load", "".join(f" · {each}" for each in more if each))
    return group(
        tag("b", place, tag("span.load", f", {how}")),
        tag("small", tag("span.load", "algorithm " * (not state.rival)), names, rest),
    )


def _backups(algorithm: Algorithm) -> str:
    if not algorithm.protects:
        return "no backups"
    return "with shared backups" if algorithm.pooled else "with backups"


def control(runs: Runs) -> Node:
    """The header's form for the run. `assets/live/setup.mjs` keeps its fields in step."""
    form = tag(
        "div.menu.setup",
        tag("label.field", tag("span", "Network"), select(runs.titles, id="scenario")),
        _algorithm("Algorithm", "algorithm"),
        _algorithm("Side by side with", "rival"),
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


def menus() -> dict[str, Node]:
    """The options of the two menus of algorithms, by their ids."""
    nobody = tag("option", "No other algorithm", value="")
    return {"algorithm": algorithm_options(), "rival": group(nobody, algorithm_options())}


def _algorithm(label: str, field: str) -> Node:
    menu = tag("label.field", tag("span", label), tag("select", menus()[field], id=field))
    box = tag("input", type="checkbox", id=f"{field}_pool")
    return group(menu, tag("label.pool", box, term("Pool", "with pooled backups (+Pool)")))


def _number(label: Node, field: str) -> Node:
    """A field for a number. It takes text, so that the server can say what is wrong with it."""
    box = tag("input", id=field, inputMode="decimal", autoComplete="off")
    return tag("label.field", label, box)
