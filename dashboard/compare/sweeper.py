"""The process that makes a dashboard's sweep."""

from pathlib import Path

from dashboard.background import runner


def _sweep(folder: Path) -> None:
    from lcsvne.experiments import resume
    from lcsvne.experiments.folder import read_sweep

    sweep = read_sweep(folder)
    for _ in resume.make_runs(folder, sweep, resume.remaining(folder, sweep), None):
        pass


if __name__ == "__main__":
    runner.main(_sweep)
