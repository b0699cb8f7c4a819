"""What is said of a file before it replaces the run."""

import re

from dashboard.editor import columns
from dashboard.editor.forms import in_force
from dashboard.editor.opening import Preview
from dashboard.state.design import Design
from dashboard.state.runs import Run, Runs
from dashboard.ui.labels import WORKLOAD, as_sentence
from dashboard.ui.markup import Node, button, group, headline, tag
from lcsvne.simulation.replay import Replay
from lcsvne.wording import counted, listed, percent

_CHOICES = {
    "speeds": {"draw": "Draw all bandwidths", "scale": "Scale the file's link speeds"},
    "locations": {"draw": "Draw each node's candidates", "anywhere": "Allow every node anywhere"},
}
_SUGGESTED = ("load", "requests", "nodes", "node_demand", "link_demand")
_FOR_COMMANDS = re.compile(r" \([^()]*--[^()]*\)|; use --.*|\. Its columns are .*")
_SEVERAL = re.compile(r"\.\w+ and | and \d+ more$")  # in the title of more than one file
_TRIAL = 300  # requests


def summary(design: Design, replay: Replay) -> Node:
    substrate = replay.scenario.substrate
    parts = [counted(substrate.size, "site"), counted(len(substrate.ends), "link")]
    parts += [counted(len(design.requests), "request")] * bool(design.requests)
    verb = "have" if _SEVERAL.search(design.title) else "has"
    promise = "Your run stays as it is until you use this one."
    return headline("Preview", f"{design.title} {verb} {listed(parts)}.", promise)


def question(preview: Preview) -> Node:
    """What is said while the file makes no network yet."""
    roles = {role for table in preview.tables for role in table.columns.values()}
    if not roles >= {"source", "target"} and "seems" not in preview.notes[0]:
        advice = "Choose “One end” and “Other end” above them, and the map appears."
        return headline("Preview", f"Which columns of {preview.title} are a link's ends?", advice)
    title = (
        f"{preview.title} {'are' if _SEVERAL.search(preview.title) else 'is'} not a network yet."
    )
    return headline("Preview", title, _sentence(preview.notes[0]), "failure")


def _sentence(note: str) -> str:
    """Word a reader's note for the preview, without the options of the commands."""
    return as_sentence(_FOR_COMMANDS.sub("", note).removeprefix("column: "))


def form(preview: Preview, runs: Runs) -> Node:
    tables = columns.form(preview.tables, preview.choices.get("unit", ""))
    if not preview.run:
        return tag("div.settings.preview", tables)
    design, replay = runs.design(preview.run), runs.replay(preview.run)
    notes = [tag("li", _sentence(note)) for note in preview.notes]
    choices = (
        columns.menu(options, preview.choices[name], name.capitalize(), data_choice=name)
        for name, options in _CHOICES.items()
        if name in preview.choices
    )
    return tag(
        "div.settings.preview",
        tables,
        tag("h3", f"Read as {preview.format}"),
        tag("ul", *notes) if notes else tag("p", "Nothing had to be assumed."),
        *choices,
        _suggestion(design, replay, preview.run) if design.random else None,
    )


def _suggestion(design: Design, replay: Replay, run: Run) -> Node:
    values, count = in_force(design, run), min(_TRIAL, len(replay.scenario.requests))
    blocking = replay.metrics(replay.after_arrival(count - 1))["blocking_probability"]
    return group(
        tag("h3", "A workload that suits it"),
        tag("ul", *(tag("li", f"{WORKLOAD[name]}: {values[name]}") for name in _SUGGESTED)),
        tag(
            "p",
            f"{replay.algorithm.name} blocks {percent(blocking)} of the first {count} requests. "
            "The Scenario view changes any of this later.",
        ),
    )


def actions(preview: Preview) -> Node:
    use = button("Use this network", "use", kind="primary", disabled=not preview.run)
    return group(button("Cancel", "cancel"), use)
