"""What is said of a file before it replaces the run."""

from dashboard.editor.forms import PARAMETERS, in_force
from dashboard.editor.state import Preview
from dashboard.state.design import Design
from dashboard.ui.markup import Node, button, group, headline, tag
from lcsvne.simulation.replay import Replay
from lcsvne.wording import counted, listed, percent

_CHOICES = {
    "speeds": {"draw": "Draw all bandwidths", "scale": "Scale the file's link speeds"},
    "locations": {"draw": "Draw each node's candidates", "anywhere": "Allow every node anywhere"},
}
_SUGGESTED = ("load", "requests", "nodes", "node_demand", "link_demand")
_TRIAL = 300  # requests


def summary(design: Design, replay: Replay) -> Node:
    substrate = replay.scenario.substrate
    parts = [counted(substrate.size, "site"), counted(len(substrate.ends), "link")]
    parts += [counted(len(design.requests), "request")] * bool(design.requests)
    promise = "Your run stays as it is until you use this one."
    return headline("Preview", f"{design.title} has {listed(parts)}.", promise)


def form(design: Design, replay: Replay, preview: Preview) -> Node:
    notes = [tag("li", note[:1].upper() + note[1:]) for note in preview.notes]
    choices = (
        tag(
            "select",
            *(tag("option", text, value=value) for value, text in options.items()),
            defaultValue=preview.choices[name],
            aria_label=name.capitalize(),
            data_choice=name,
            key=preview.run.scenario + name,
        )
        for name, options in _CHOICES.items()
        if name in preview.choices
    )
    return tag(
        "div.settings.preview",
        tag("h3", f"Read as {preview.format}"),
        tag("ul", *notes) if notes else tag("p", "Nothing had to be assumed."),
        *choices,
        _suggestion(design, replay, preview) if design.random else None,
    )


def _suggestion(design: Design, replay: Replay, preview: Preview) -> Node:
    values, count = in_force(design, preview.run), min(_TRIAL, len(replay.scenario.requests))
    blocking = replay.metrics(replay.after_arrival(count - 1))["blocking_probability"]
    return group(
        tag("h3", "A workload that suits it"),
        tag("ul", *(tag("li", f"{PARAMETERS[name]}: {values[name]}") for name in _SUGGESTED)),
        tag(
            "p",
            f"{replay.algorithm.name} blocks {percent(blocking)} of the first {count} requests. "
            "The Scenario view changes any of this later.",
        ),
    )


def actions() -> Node:
    return group(button("Cancel", "cancel"), button("Use this network", "use", kind="primary"))
