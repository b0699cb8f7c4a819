"""Makes assignments, and the files that students would hand in."""

from lcsvne.practice.homework import Answers, Setting
from lcsvne.practice.roster import read_roster


def assignment_for(roster, topics=("pruning", "tree"), secret="sixteen or more letters", **more):
    setting = Setting(title="Week 3", topics=list(topics), secret=secret, **more)
    students = read_roster(roster)
    return setting.assignment(students, [setting.questions(n) for n in range(len(students))])


def solution(question):
    task = question.task()
    return [task.options[option] for option in sorted(task.solution)]


def file_of(assignment, number, /, wrong=(), **changes):
    """A student's answers. Those with the numbers in `wrong` choose every option."""
    student = assignment.students[number]
    choices = [
        list(question.task().options.values()) if place in wrong else solution(question)
        for place, question in enumerate(student.questions)
    ]
    answers = Answers(
        assignment=assignment.id, title=assignment.title, ticket=student.ticket, answers=choices
    )
    return answers.but(**changes).text().encode()
