"""How long homework takes to set and to mark: `python -m benchmarks.marking`.

300 students have a question on each topic. The whole command is timed, with its start.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from lcsvne.practice.homework import Answers, Setting
from lcsvne.practice.roster import Student
from lcsvne.practice.task import TOPICS

STUDENTS, ROUNDS, TARGET = 300, 3, 10


def hand_in(folder: Path) -> None:
    """Write an assignment, and files in which every third answer lacks an option."""
    setting = Setting(title="Benchmark", topics=list(TOPICS), secret="the same in every run")
    setting.questions(0)  # so that compiling is not timed
    start = time.process_time()
    questions = [setting.questions(number) for number in range(STUDENTS)]
    print(f"Setting: {time.process_time() - start:.1f} CPU seconds")
    roster = [Student(name=f"Student {number}") for number in range(STUDENTS)]
    assignment = setting.assignment(roster, questions)
    (folder / "assignment.json").write_text(assignment.model_dump_json())
    (folder / "answers").mkdir()
    for number, student in enumerate(assignment.students):
        tasks = [question.task() for question in student.questions]
        choices = [
            [task.options[option] for option in task.solution][(number + place) % 3 == 0 :]
            for place, task in enumerate(tasks)
        ]
        answers = Answers(
            assignment=assignment.id, title=assignment.title, ticket=student.ticket, answers=choices
        )
        (folder / "answers" / f"{student.name}.answers.json").write_text(answers.text(), "utf-8")


def time_marking(folder: Path) -> str:
    files = folder / "assignment.json", folder / "answers", "--out", folder / "marks.csv"
    before, start = sum(os.times()[2:4]), time.perf_counter()
    command = [sys.executable, "-m", "lcsvne", "mark", *map(str, files)]
    said = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    wall, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - before
    assert said.startswith(f"{STUDENTS} of {STUDENTS} students marked"), said
    return f"Marking: {wall:.1f} s, and {cpu:.1f} CPU seconds (target: {TARGET} s)"


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        hand_in(Path(scratch))
        for _ in range(ROUNDS):
            print(time_marking(Path(scratch)), flush=True)
