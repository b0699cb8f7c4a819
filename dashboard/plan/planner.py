"""The process that makes a dashboard's survey or plan."""

from pathlib import Path

from dashboard.background import runner


def _study(folder: Path) -> None:
    from dashboard.plan.studies import make_study

    make_study(folder)


if __name__ == "__main__":
    runner.main(_study)
