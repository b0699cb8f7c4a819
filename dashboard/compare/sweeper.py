"""The process that makes a dashboard's sweep."""

from pathlib import Path

from dashboard.background import runner


def _sweep(folder: Path) -> None:
    from lcsvne.experiments.folder import make_runs, read_sweep, remaining

    sweep = read_sweep(folder)
    for _ in make_runs(folder, sweep, remaining(folder, sweep), None):
        pass


if __name__ == "__main__":
    runner.main(_sweep)
