"""A sweep as work in the background."""

import shutil

from dashboard.background.watch import Watch
from dashboard.compare import sweeper
from lcsvne.errors import InputError
from lcsvne.experiments.folder import describe, read_rows, read_sweep
from lcsvne.experiments.sweep import Row, Sweep


class SweepWatch(Watch):
    def __init__(self, sweep: Sweep, watcher: str) -> None:
        super().__init__("sweep", sweeper.__name__, sweep.model_dump_json(), watcher)
        self.sweep = sweep

    def rows(self) -> list[Row]:
        return list(read_rows(self.folder, self.sweep).values())

    def begin(self) -> None:
        """A sweep that ended with failed runs starts afresh."""
        rows = self.rows()
        if len(rows) == len(self.sweep.jobs) and any("error" in row for row in rows):
            shutil.rmtree(self.folder, ignore_errors=True)
        super().begin()

    def keep_going(self) -> bool:
        """The folder is named after its sweep, so a damaged description is simply written anew."""
        try:
            read_sweep(self.folder)
        except InputError:
            describe(self.folder, self.sweep)
        return super().keep_going()
