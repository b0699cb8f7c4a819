"""From an upload, and what the user says of it, to what would be opened."""

import operator

from pydantic import BaseModel, Field

from dashboard.state import limits, uploads
from dashboard.state.runs import Run, Runs
from dashboard.ui import typed
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.reading import Choices, read_files
from lcsvne.formats.reading.choices import Listing
from lcsvne.formats.validation import within


class Upload(uploads.UploadChoices):
    title: str = Field(min_length=1)
    files: dict[str, str]  # in base64

    def contents(self) -> dict[str, bytes]:
        limits.at_most(sum(map(len, self.files.values())) * 3 // 4, limits.MAX_UPLOAD, "bytes")
        return {name: typed.file(code) for name, code in self.files.items()}


class Preview(BaseModel):
    """A file that has been read, and has not replaced the run yet."""

    run: Run | None  # None while the choice of tables and columns makes no network
    format: str
    notes: list[str]  # without a run, why not: a cause, and any wrong rows
    choices: dict[str, str]  # those that the file leaves to the user
    tables: list[Listing] = Field([], exclude_if=operator.not_)
    title: str = Field("", exclude_if=operator.not_)  # of an upload that has no run of its own


def preview_of(files: dict[str, bytes], upload: Upload, runs: Runs, current: Run) -> Preview:
    """Read uploaded files for the preview.

    A fault is part of the preview wherever another choice of columns might mend it.
    """
    said = Choices.checked(**upload.model_dump(include=set(Choices.model_fields)))
    tables: list[Listing] = []
    choices: dict[str, str] = {"unit": upload.unit or ""}
    found = None
    try:
        with collecting_notes() as notes:
            found = read_files(files, said, tables)
            with within(upload.title):
                run = uploads.run_of(found, upload.title, upload, runs, current)
                runs.replay(run)
    except InputError as error:
        is_tabular = any(not table.fixed for table in tables)
        if said == Choices() and ((found and not found.annex) or not is_tabular):
            raise
        cause = str(error).removeprefix(f"{upload.title}: ")
        cause = cause.removeprefix(f"{found.name}: ") if found else cause
        choices["unit"] = (found.unit if found and found.annex else None) or choices["unit"]
        notes = [line.strip() for line in cause.split("\n")]
        return Preview(
            run=None, format="", notes=notes, choices=choices, tables=tables, title=upload.title
        )
    if not found.has_substrate and found.requests:
        notes.append(f"no substrate: the requests arrive on {runs.title(current)}")
    if found.annex and (unit := runs.design(run).unit):
        choices["unit"] = unit
    if found.has_speeds and not found.has_customers:
        choices["speeds"] = upload.speeds or "draw"
    if found.lacks_locations:
        choices["locations"] = upload.locations
    title = "" if found.has_substrate or found.requests else upload.title
    return Preview(
        run=run, format=found.format, notes=notes, choices=choices, tables=tables, title=title
    )
