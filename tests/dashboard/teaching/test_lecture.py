"""What makes a talk a lecture: prose, copied lessons, whole phases, and leaving a page."""

import json
import re

import pytest

from dashboard.debugger import view as debugger
from dashboard.lessons import book, talk
from dashboard.live import view as live
from dashboard.saving import view as files
from dashboard.state import store
from tests.dashboard.asking import RUNS, WORKED, after, found, send, words
from tests.dashboard.teaching.talking import HOSTILE, Tab

MATCHING = {"run": {"scenario": "matching-example"}, "request": 0, "step": 20}


def saved(tab):
    return json.loads(tab("save", "talk")["download"]["text"])


def exported(tab):
    return tab("save", "slides")["download"]["text"].split('<section class="slide">')[1:]


def test_a_title_page_goes_first_and_only_then_is_it_version_2():
    tab = Tab()
    tab("add")
    tab.type("title", "Week 3")
    assert saved(tab)["version"] == 1
    assert set(saved(tab)["pages"][0]) == {"live", "caption", "notes"}
    tab("add_prose", "title")
    assert saved(tab)["version"] == 2
    assert [words(tab.play(page)["panels"]["prose"]) for page in (0, 1)] == ["Week 3", ""]
    tab.type("place", "2")
    assert words(tab.play(1)["panels"]["prose"]) == "Week 3"
    assert "from 1 to 2" in tab.type("place", "3")["message"]
    tab("remove", 1)
    assert saved(tab)["version"] == 1


def test_prose_stays_text_on_the_page_and_in_the_export():
    tab = Tab()
    tab("add_prose", "text")
    tab.type("heading", HOSTILE)
    tab.type("body", f"- **{HOSTILE}**\n$$\\text{{<img src=x>}} <b> x^2$$ $\\href{{x}}{{<img>}}$")
    assert words(tab.play(0)["panels"]["prose"]).count(HOSTILE) == 2
    assert "\\href is not a command" in words(tab("show")["form"])
    [page] = exported(tab)
    assert "<img" not in page
    assert "<msup><mi>x</mi><mn>2</mn></msup>" in page


def test_the_frozen_talk_of_version_2_plays(frozen):
    tab = Tab()
    assert "with 4 pages" in tab.upload((frozen / "talk-v2.json").read_text("utf-8"))["message"]
    title, text, shown, task = (tab.play(page) for page in range(4))
    assert found(title["panels"]["prose"], "article", "of-title")
    assert [len(found(text["panels"]["prose"], name)) for name in ("li", "math")] == [2, 2]
    assert "in brackets: capacity" in json.dumps(shown["map"])
    assert "by 10" in words(send(debugger, task["visit"][1], "show")["panels"]["practice"])


@pytest.mark.parametrize("number", [0, 1, 5, 6, 7])
def test_a_copied_lesson_plays_as_the_lesson_does(number):
    tab = Tab()
    tab("add_lesson", number)
    reopened = Tab()
    reopened.upload(json.dumps(saved(tab)))
    assert talk.stored(reopened.name).title == list(book.LESSONS)[number]
    for page in range(len(book.pages(RUNS, number))):
        copy, lesson = (
            reopened.play(page),
            after(WORKED, ("lesson", {"number": number, "page": page})),
        )
        assert copy["map"] == lesson["map"]
        assert copy["panels"]["prose"] == lesson["panels"]["prose"]
        for name, kind in (("p", "text"), ("div", "question")):
            ours, theirs = (found(each["panels"]["lesson"], name, kind) for each in (copy, lesson))
            assert ours == theirs
        if lesson["visit"][1]:
            ours, theirs = (send(debugger, each["visit"][1], "show") for each in (copy, lesson))
            assert ours["panels"] == theirs["panels"]


def test_a_lessons_page_keeps_its_caption_and_picture_also_in_the_export():
    tab = Tab()
    on_page = after(None, ("lesson", {"number": 0}))["state"]
    tab("add", moment=on_page)
    tab("add", moment=after(on_page, ("explore",))["state"])
    kept, plain = exported(tab)
    for text in ("This is a substrate", "A (40)"):
        assert (text in kept, text in plain) == (True, False)


def test_a_phase_is_added_whole_or_not_at_all():
    tab = Tab()
    assert "as pages 1 to 19" in tab("add_phase", {"debugger": MATCHING})["message"]
    assert [page["debugger"]["step"] for page in saved(tab)["pages"]] == list(range(16, 35))
    for _ in range(5):
        reply = tab("add_phase", {"debugger": MATCHING})
    assert "14 too many. Nothing was added" in reply["message"]
    assert len(saved(tab)["pages"]) == 95
    assert "Go to a step" in tab("add_phase", {"debugger": MATCHING | {"step": -1}})["message"]


def test_the_right_answer_cannot_be_empty():
    tab = Tab()
    tab("add")
    tab.type("option", "No", option=1)
    tab.type("option", "Yes", option=2)
    assert "Right. No." in words(tab.play(1, 0)["panels"]["lesson"])
    assert "Answer 4 is empty" in tab.type("right", "on", option=3)["message"]


def test_an_export_has_every_panel_of_a_step_and_a_tasks_choices():
    tab, task = Tab(), MATCHING | {"practice": {"topic": "labels"}}
    tab("add", {"debugger": task})
    [page] = exported(tab)
    text = re.sub(r"<[^>]*>|\s", "", page)
    panels = send(debugger, task, "show")["panels"]
    for name in panels.keys() - {"step_setup", "panes", "phases"}:  # those only steer
        assert re.sub(r"\s", "", words(panels[name])) in text, name
    assert "node a falls, node b falls, A rises and by 10" in page


@pytest.mark.parametrize(
    "action", [("fail", 0), ("explore",), ("configure", {"scenario": "nobel-us", "requests": 20})]
)
def test_the_audience_leaves_a_page_and_comes_back(action):
    tab = Tab()
    tab("add")
    tab.type("caption", "All is well.")
    page = tab.play(0)
    away = after(page["state"], action)
    assert "All is well." not in words(away["panels"]["lesson"])
    assert "Back to the talk" in words(away["panels"]["lesson"])
    assert not after(away["state"], ("restore", {"live": away["state"]}))["visit"]
    back = after(away["state"], ("lesson", {"talk": tab.name}))
    assert (back["state"], back["panels"]) == (page["state"], page["panels"])


@pytest.mark.parametrize(
    ("scenario", "page", "step", "text"),
    [
        ("matching-example", 8, 20, "So the labels shift by 10"),
        ("matching-example", 12, 33, "has met its ceiling"),
        ("matching-example", 12, 40, "Back to the lesson"),
        ("grouping-trap", 15, 34, "that is the grouping trap"),
    ],
)
def test_a_link_to_the_shorter_matching_lesson_finds_its_page(scenario, page, step, text):
    run = {"scenario": scenario}
    content = {
        "view": "debugger",
        "live": {"run": run, "position": 1, "lesson": {"number": 5, "page": page}},
        "debugger": {"run": run, "request": 0, "step": step},
    }
    moment = send(files, None, "link", "v1." + store.packed(json.dumps(content)))["moment"]
    assert text in words(send(live, moment["live"], "show")["panels"]["lesson"])
