"""A sweep as work in the background."""

import shutil

from dashboard.background.watch import Watch
from dashboard.compare import sweeper
from lcsvne.experiments.folder import PLAN, read_rows
from lcsvne.experiments.sweep import Row, Sweep


class SweepWatch(Watch):
    """Starts and follows a sweep.

    Sweeps that differ only in their number of seeds share a folder, and so their runs.
    """

    def __init__(self, sweep: Sweep, watcher: str) -> None:
        task = sweep.model_dump_json(exclude={"seeds"})
        super().__init__("sweep", sweeper.__name__, task, watcher)
        self.sweep = sweep

    def rows(self) -> list[Row]:
        return list(read_rows(self.folder, self.sweep).values())

    def begin(self) -> None:
        """Prepare the sweep's folder. A sweep that ended with failed runs starts afresh."""
        rows = self.rows()
        if len(rows) == len(self.sweep.jobs) and any("error" in row for row in rows):
            shutil.rmtree(self.folder, ignore_errors=True)
        super().begin()

    def keep_going(self) -> bool:
        self.write(PLAN, self.sweep.model_dump_json())
        return super().keep_going()
