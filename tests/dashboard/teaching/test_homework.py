"""Homework in the dashboard: setting it, doing it and marking it."""

import base64
import csv
import json

import pytest
from typer.testing import CliRunner

from dashboard.debugger import view as debugger
from dashboard.saving import view as files
from dashboard.site import build, cli
from dashboard.state import store
from dashboard.teaching import homework
from dashboard.teaching import view as teaching
from lcsvne.practice.homework import MOST_QUESTIONS, read_assignment
from lcsvne.practice.task import TOPICS
from tests.dashboard.asking import found, send, words
from tests.practice.handing_in import assignment_for, file_of


@pytest.fixture(scope="module")
def week():
    return assignment_for("Student Red\nStudent Green", TOPICS)


def coded(raw):
    return base64.b64encode(raw).decode()


def state_of(assignment):
    link = homework.links_csv(assignment, "https://example.org/").splitlines()[1]
    return {"homework": link.rpartition(".")[2]}


def after(state, *actions):
    for action in actions:
        reply = send(debugger, state, *action)
        state = reply["state"]
    return reply


def test_a_class_is_drawn_in_turns_and_each_gets_a_link(monkeypatch):
    monkeypatch.setattr(homework, "_AT_ONCE", 2)
    roster = send(homework, None, "roster", coded("Name;ID\nZoë;1\n=A1;2\nC;3".encode("cp1252")))
    setting = {"title": "Week 3", "topics": ["spur"], "each": "1", "secret": "x" * 16}
    wish = {"setting": setting, "roster": roster["roster"]}
    turns = [send(homework, None, "draw", wish | {"done": done})["drawn"] for done in (0, 2)]
    assert list(map(len, turns)) == [2, 1]
    made = send(homework, None, "assign", wish | {"questions": turns[0] + turns[1]})
    assert "x" * 16 not in made["download"]["text"]
    wish = {"assignment": made["assignment"][1], "address": "https://example.org/x/"}
    text = send(homework, None, "homework_links", wish)["download"]["text"]
    _, *rows = csv.reader(text.splitlines())
    assert [row[:2] for row in rows] == [["Zoë", "1"], ["'=A1", "2"], ["C", "3"]]
    worksheets = [json.loads(store.unpacked(row[2].rpartition(".")[2])) for row in rows]
    assert [each["questions"] for each in worksheets] == turns[0] + turns[1]
    assert "Zoë" not in str(worksheets)
    refused = send(homework, None, "homework_links", wish | {"address": "example.org"})
    assert "should be like https://" in refused["message"]
    assert "copy the cells" in send(homework, None, "roster", coded(b"PK\3\4"))["message"]


def test_the_longest_homework_fits_a_link():
    longest = assignment_for("語" * 200, ["labels"], size="large", each=MOST_QUESTIONS)
    assert len(state_of(longest)["homework"]) < 4000


@pytest.mark.parametrize("number", range(len(TOPICS)), ids=list(TOPICS))
def test_a_right_answer_looks_like_a_wrong_one_until_it_is_handed_in(week, number):
    task = week.students[0].questions[number].task()
    start = state_of(week) | {"step": number}
    right = after(start, *(("choose", option) for option in task.solution))
    wrong = after(start, ("choose", min(set(task.options) - task.solution)))
    for name in ("step_headline", "practice", "numbers", "bipartite", "phases"):
        assert words(right["panels"][name]) == words(wrong["panels"][name])
    assert task.step.text not in str(list(map(words, right["panels"].values())))
    assert "data-keys" not in str(right["panels"])
    if task.topic in ("pruning", "grouping"):
        assert "backup" not in words(right["panels"]["bipartite"])
    for reply, verdict in ((right, "Right."), (wrong, "Not right.")):
        panels = after(reply["state"], ("hand_in",))["panels"]
        assert words(panels["practice"]).startswith(verdict)
        assert task.step.text in words(panels["step_headline"])


def test_no_other_action_of_the_debugger_is_a_way_round(week):
    state = after(state_of(week), ("show",))["state"]
    moving = {"show", "open", "go", "steps", "phases", "pane", "choose"}
    for action in set(debugger.ACTIONS.behaviours) - moving:
        reply = send(debugger, state, action)
        assert (reply["state"], reply["download"]) == (state, None)
        assert "is unknown" in reply["message"]
    assert send(debugger, state, "pane", "what_if")["state"] == state
    assert "Question 6 of 6" in send(debugger, state, "go", 99)["panels"]["step_count"]
    assert "link" not in send(files, None, "share", {"debugger": state})


def test_handing_in_warns_of_gaps_and_is_final_and_may_show_nothing(week):
    asked = after(state_of(week.but(shows_answers=False)), ("go", 5), ("choose", 0), ("finish",))
    assert "Questions 1, 2, 3, 4 and 5 have no answer" in words(asked["panels"]["practice"])
    done = after(asked["state"], ("hand_in",))
    assert json.loads(done["download"]["text"])["answers"] == [[]] * 5 + [["A–B"]]
    assert "right" not in words(done["panels"]["practice"]).lower()
    assert done["map"]["pictures"] == asked["map"]["pictures"]
    again = after(done["state"], ("choose", 1), ("hand_in",))
    assert again["download"] == done["download"]


def test_a_link_that_is_cut_short_says_so(week):
    reply = send(debugger, {"homework": state_of(week)["homework"][:-9]}, "open")
    assert (reply["state"], "cut short" in reply["message"]) == (None, True)


def test_each_common_mistake_opens_in_the_debugger(week):
    wish = {
        "assignment": ["week.json", coded(week.model_dump_json().encode())],
        "files": {"red.json": coded(file_of(week, 0, wrong=range(6)))},
    }
    form = send(homework, None, "mark", wish)["marks"]
    assert "Missing Student Green" in words(form)
    for opener, question in zip(found(form, "button"), week.students[0].questions, strict=True):
        link = send(homework, None, "mistake", opener[1]["data-value"])["link"]
        state = send(files, None, "link", link)["moment"]["debugger"]
        panels, task = send(debugger, state, "show")["panels"], question.task()
        assert task.question in words(panels["step_headline"])
        assert task.fault(task.options) in words(panels["practice"])


def test_a_site_gets_nothing_of_an_assignment(week, tmp_path, monkeypatch):
    built = []
    monkeypatch.setattr(build, "build", lambda runs, *_: built.append(runs))
    file = tmp_path / "week.assignment.json"
    file.write_text(week.model_dump_json())
    url = "https://example.org/course"
    arguments = [str(file), "--public-url", url, "--out"]
    assert "move it out" in CliRunner().invoke(cli.app, [*arguments, str(tmp_path)]).stderr
    assert CliRunner().invoke(cli.app, [*arguments, str(tmp_path / "public")]).exit_code == 0
    assert [runs.own for runs in built] == [[]]
    assert (tmp_path / "week.links.csv").read_text("utf-8") == homework.links_csv(week, f"{url}/")


def test_a_link_and_progress_of_version_1_give_the_same_file(frozen):
    sample = json.loads((frozen / "homework-link-v1.json").read_text("utf-8"))
    state = {"homework": sample["link"].rpartition(".")[2], **sample["progress"]}
    for number, question in enumerate(sample["questions"]):
        assert question in words(after(state, ("go", number))["panels"]["step_headline"])
    saved = after(state, ("hand_in",))["download"]["text"]
    assert saved == (frozen / "answers-v1.json").read_text("utf-8")
    assignment = read_assignment((frozen / "assignment-v1.json").read_bytes())
    assert sample["link"].rpartition(".")[0] in homework.links_csv(assignment, "")


def test_released_exercises_stay_the_same(frozen):
    for sample in json.loads((frozen / "exercise-links-v1.json").read_text("utf-8")):
        wish = {"order": sample["order"], "address": "https://example.org/"}
        today = send(teaching, None, "links", wish)["download"]["text"].split("#")[-1].strip()
        for link in (sample["link"], today):
            state = send(files, None, "link", link)["moment"]["debugger"]
            assert sample["question"] in words(
                send(debugger, state, "show")["panels"]["step_headline"]
            )
