"""Rosters, assignments and marks."""

import csv
import io
import json
import zipfile

import pytest
from typer.testing import CliRunner

from lcsvne.cli import app
from lcsvne.errors import InputError
from lcsvne.practice.homework import read_assignment
from lcsvne.practice.marks import mark
from lcsvne.practice.roster import read_roster
from tests.practice.handing_in import assignment_for, file_of

ROSTER = "Student Red\nStudent Green\nStudent Blue\nRed"


@pytest.fixture(scope="module")
def week():
    return assignment_for(ROSTER)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def scores(marks):
    return [row["mark"] for row in rows_of(marks.csv())]


@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("Red\r\n\r\n  Green,  Dark \r", [("Red", {}), ("Green, Dark", {})]),
        ("17\tRed\n18\tRed", [("17 Red", {}), ("18 Red", {})]),
        ("First name;Surname;ID\nA;Red;1\nA;Red;2", [("A Red", {"ID": n}) for n in "12"]),
        ('Email,Name\nr@example.org,"Red, A"', [("Red, A", {"Email": "r@example.org"})]),
    ],
)
def test_a_roster_is_a_list_or_a_table(text, students):
    assert [(each.name, each.details) for each in read_roster(text)] == students


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (" \n", "1 to 500 students, and has 0"),
        ("\n".join(map(str, range(501))), "has 501"),
        ("Red\n\nGreen\nRed", 'line 4: "Red" is on line 1 too'),
        ('"Red\nGreen', "check its quotes"),
        ("Name,ID\n,4", "line 2: it has no name"),
        ("Name\nRed,4", "line 2: it has more cells"),
    ],
    ids=range(6),
)
def test_a_bad_roster_is_refused_with_its_line(text, complaint):
    with pytest.raises(InputError, match=complaint):
        read_roster(text)


def test_every_question_has_its_own_scenario_and_another_secret_gives_others():
    both = [assignment_for("A\nB", each=2, secret=letter * 16) for letter in "xy"]
    students = [student for assignment in both for student in assignment.students]
    assert len({repr(q.scenario) for student in students for q in student.questions}) == 16
    assert len({student.ticket for student in students}) == 4
    assert both[0].id != both[1].id
    with pytest.raises(InputError, match="14 questions, and a link holds 12"):
        assignment_for("A", each=7)


def test_marks_come_from_the_answers_alone(week):
    boasting = json.loads(file_of(week, 1, wrong=[0, 1])) | {"mark": 2, "score": 2}
    half = json.loads(file_of(week, 2))
    half["answers"][1] = []
    files = {"a": file_of(week, 0), "b": json.dumps(boasting).encode("utf-16")}
    marks = mark(week, files | {"c": json.dumps(half).encode()})
    assert scores(marks) == ["2", "0", "1", ""]
    assert (marks.missing, marks.problems) == (["Red"], [])
    assert [(each.topic, each.text) for each in marks.hardest()] == [
        ("tree", "2 of 3 answers wrong, 1 of them left empty"),
        ("pruning", "1 of 3 answers wrong"),
    ]


def test_a_classmates_copy_does_not_lower_the_owners_mark(week):
    own, copy = "Student Green.answers.json", "Student Blue.json"
    marks = mark(week, {own: file_of(week, 1), copy: file_of(week, 1, wrong=[0, 1])})
    assert scores(marks) == ["", "2", "", ""]
    assert {file for file, _ in marks.problems} == {copy}


def test_each_bad_file_is_named_while_the_rest_are_marked(week):
    good = file_of(week, 0)
    bad = {
        "cut": (good[:-20], "it is damaged"),
        "empty": (b"", "it is empty"),
        "photo": (bytes(range(256)), "not a file of answers"),
        "list": (b'["lcsvne-answers"]', "it is damaged"),
        "later": (file_of(week, 1, version=2), "needs a later release"),
        "last week": (file_of(week, 1, assignment="0" * 16, title="Week 2"), '"Week 2"'),
        "stranger": (file_of(week, 1, ticket="0" * 16), "nobody on this roster"),
        "short": (file_of(week, 1, answers=[[]]), "1 answer, and Student Green had 2"),
        "cut.zip": (b"PK\3\4", "damaged zip"),
        "good (1)": (good, "It repeats good,"),
        "Student Blue_17/Week-3-Student-Red.answers.json": (good, "not marked for Student Blue"),
        "odd": (file_of(week, 3, answers=[["Z"], []]), "do not offer"),
    }
    marks = mark(week, {"good": good} | {name: raw for name, (raw, _) in bad.items()})
    assert scores(marks) == ["2", "", "", "0"]
    assert {name for name, _ in marks.problems} == set(bad)
    for name, (_, complaint) in bad.items():
        assert any(complaint in text for file, text in marks.problems if file == name), name


def test_the_lowest_of_a_students_files_counts_and_a_name_within_a_name_is_no_other(week):
    name = "Student Red/Week-3-Student-Red{}.answers.json".format
    marks = mark(week, {name(""): file_of(week, 0), name(" (1)"): file_of(week, 0, wrong=[1])})
    [(file, text)] = marks.problems
    assert (file, scores(marks)[0]) == (name(""), "1")
    assert "this has 2" in text
    assert rows_of(marks.csv())[0]["note"] == "Another file has 2 right."


def test_what_looks_like_a_formula_stays_text():
    assignment = assignment_for("Name,=ID\n=1+1,+4\n@SUM(A1),x;-2", topics=["tree"])
    first, second = rows_of(mark(assignment, {"=file": file_of(assignment, 0)}).csv())
    assert (first["name"], first["'=ID"], first["file"]) == ("'=1+1", "'+4", "'=file")
    assert (second["name"], second["'=ID"]) == ("'@SUM(A1)", "x;'-2")


def test_the_command_takes_folders_and_zips_and_overwrites_no_input(week, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "week.json").write_text(week.model_dump_json())
    (tmp_path / "one.json").write_bytes(file_of(week, 0))
    (tmp_path / "notes.txt").write_text("late")
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("in/two.json", file_of(week, 1, wrong=[0]))
        archive.writestr("__MACOSX/._two.json", "")

    def run(*arguments):
        return CliRunner().invoke(app, ["mark", *arguments])

    printed = run("week.json", ".")
    assert [row["mark"] for row in rows_of(printed.stdout)] == ["2", "1", "", ""]
    assert printed.stderr.splitlines() == [
        "2 of 4 students marked. Their mean is 1.5 of 2.",
        "notes.txt: Not marked: it is not a file of answers.",
        "Missing: Student Blue; Red",
        "Striking out candidates: 1 of 2 answers wrong",
    ]
    for _ in range(2):
        assert run("week.json", ".", "--out", "marks.csv").stderr == printed.stderr
    assert (tmp_path / "marks.csv").read_text("utf-8-sig") == printed.stdout
    for arguments, complaint in (
        (("week.json", ".", "--out", "one.json"), "would be overwritten"),
        (("one.json", "."), "one.json: it is not an assignment"),
        (("week.json", "nowhere"), "no such file"),
    ):
        refused = run(*arguments)
        assert (refused.exit_code, complaint in refused.stderr) == (2, True)


def test_files_of_version_1_keep_their_marks(frozen):
    assignment = read_assignment((frozen / "assignment-v1.json").read_bytes())
    marks = mark(assignment, {"file": (frozen / "answers-v1.json").read_bytes()})
    assert list(rows_of(marks.csv())[0].values())[2:-2] == ["6", "12", *"10" * 6]
    assert not marks.problems
