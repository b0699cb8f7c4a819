"""From a user's files to a run, whether they were dropped on the page or named in the command."""

import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from dashboard.state import limits, replay_file, store
from dashboard.state.design import OF_THE_RUN, Design, Drawn
from dashboard.state.runs import Run, Runs
from lcsvne.errors import InputError, collecting_notes, note
from lcsvne.formats import reading
from lcsvne.formats.reading import Found, read_path
from lcsvne.formats.scenario_writer import substrate_fields
from lcsvne.formats.text import decode, parse_json
from lcsvne.formats.validation import within
from lcsvne.model.substrate import Substrate
from lcsvne.registry.plugins import find_algorithm
from lcsvne.workload.customers import annexed, joined, with_speeds_kept
from lcsvne.workload.importing import equip, traced, unequipped
from lcsvne.workload.parameters import Workload
from lcsvne.workload.suiting import suited_workload


class UploadChoices(reading.Choices):
    speeds: Literal["draw", "scale"] | None = None
    locations: Literal["draw", "anywhere"] = "draw"


def replay_in(files: Mapping[str, bytes]) -> dict[str, Any] | None:
    for raw in files.values() if len(files) == 1 else ():
        with suppress(InputError), collecting_notes():
            text = decode(raw)
            data = parse_json(text) if replay_file.FORMAT in text else None
            if isinstance(data, dict) and data.get("format") == replay_file.FORMAT:
                return data
    return None


def run_of(
    found: Found, title: str, choices: UploadChoices, runs: Runs, current: Run | None = None
) -> Run:
    """Make a run of what a file holds. Without a substrate of its own it uses the `current` one."""
    if found.has_customers:
        found, choices = with_speeds_kept(found), choices.model_copy(update={"speeds": None})
    on_screen = runs.replay(current.untouched).scenario.substrate if current else None
    if current and on_screen and not (found.has_substrate or found.requests):
        design, substrate = _on_screen(runs.design(current), current, on_screen), on_screen
    else:
        design, substrate = _design_of(found, title, choices, on_screen)
    if found.annex:
        unit = found.unit or choices.unit or design.unit
        substrate, customers = annexed(found, substrate, unit)
        fields = {"substrate": substrate_fields(substrate), "unit": unit or found.annex.unit}
        fields["requests"] = joined(design.requests, customers)
        if found.has_customers and not design.customers:
            fields |= {
                "random": False,
                "seed": design.workload.seed if design.random else design.seed,
            }
        design = Design.model_validate(design.model_dump() | fields)
    of_the_run = design.workload.model_dump(include=set(OF_THE_RUN))
    return Run(scenario=store.put(design), **of_the_run if design.random or found.annex else {})


def _on_screen(design: Design, run: Run, substrate: Substrate) -> Design:
    """The design of a run, with all that it has drawn of its substrate written out."""
    fields = design.fixed(substrate)
    fields["workload"] |= run.model_dump(include=set(OF_THE_RUN)) if design.random else {}
    return Design.model_validate(fields)


def _design_of(
    found: Found, title: str, choices: UploadChoices, on_screen: Substrate | None
) -> tuple[Design, Substrate]:
    """The design of a file without its annex, and the substrate in it."""
    if found.scenario:
        return Design.of(found.scenario, title), found.scenario.substrate
    limits.at_most(found.requests, limits.MAX_REQUESTS, "requests")
    keeps = on_screen is not None and found.requests and not found.has_substrate
    substrate = on_screen if on_screen and keeps else equip(found, Workload(), choices.speeds)
    limits.check_substrate(substrate.size, len(substrate.ends))
    drawn = None if keeps else _drawn(found, choices)
    if found.requests:
        design = Design.of(traced(found, substrate, Workload(), choices.locations), title)
        return design.but(drawn=drawn, unit=found.unit), substrate
    workload = suited_workload(substrate)
    if workload.one_component and not found.has_customers:
        note("requests go to the largest component alone")
    design = Design(
        title=title[:200],
        substrate=substrate_fields(substrate),
        drawn=drawn,
        unit=found.unit,
        random=True,
        workload=workload,
    )
    return design, substrate


def _drawn(found: Found, choices: UploadChoices) -> Drawn:
    """Count the amounts that a file leaves to chance."""
    with collecting_notes():
        given = unequipped(found, Workload(), choices.speeds)
    return Drawn(
        capacities=sum("capacity" not in site for site in given["nodes"]),
        bandwidths=sum("bandwidth" not in link for link in given["links"]),
    )


def runs_opening(file: Path | None, algorithm: str | None = None) -> Runs:
    """The server's runs, opening on `file`. A scenario file may be of any size."""
    runs = _runs_on(file)
    if algorithm:
        runs.opening = runs.opening.but(algorithm=find_algorithm(algorithm).name)
        runs.replay(runs.opening)
        if runs.start:
            runs.start["run"] = runs.opening.model_dump()
    return runs


def _runs_on(file: Path | None) -> Runs:
    runs = Runs()
    if not file:
        return runs
    with collecting_notes() as notes:
        found, raw = read_path(file), file.read_bytes() if file.is_file() else b""
    saved = replay_in({"": raw})
    for text in () if saved else notes:
        note(text)
    with within(file):
        if saved:
            state = replay_file.open_replay(runs, saved)
            runs.opening, runs.start = state.run, state.model_dump()
        elif found.scenario and not found.annex:
            # Named by content, so that a tab's state is never applied to another file.
            runs.offer(f"file-{zlib.crc32(raw):08x}", file.name, found.scenario)
            return runs
        else:
            runs.opening = run_of(found, file.resolve().name, UploadChoices(), runs)
            runs.replay(runs.opening)
    runs.opening_text = store.text_of(runs.opening.scenario)
    return runs
