"""The process that makes a dashboard's survey or plan."""

from pathlib import Path

from dashboard.background import runner


def study(folder: Path) -> None:
    from dashboard.plan.studies import make_study
    from lcsvne.formats.text import writing

    def publish(name: str, text: str) -> None:
        with writing(folder / name) as file:
            file.write(text)

    make_study(folder, publish)


if __name__ == "__main__":
    runner.main(study)
