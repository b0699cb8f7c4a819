"""Links, lessons and tampered state, without a browser."""

import json

import pytest

import lcsvne
from dashboard.debugger import view as debugger
from dashboard.lessons import book
from dashboard.live import view as live
from dashboard.saving import view as files
from dashboard.state import store
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from dashboard.ui.channel import Command

RUNS = Runs()


def send(view, state, action, value=None, runs=RUNS):
    return view.answer(runs, Command(serial=1, state=state, action=action, value=value))


def test_the_frozen_links_open_at_their_moment(frozen):
    for code, expected in json.loads((frozen / "links-v1.json").read_text("utf-8")).items():
        moment = send(files, None, "link", code)["moment"]
        if moment["view"] == "live":
            assert send(live, moment["live"], "show")["panels"]["sentence"][-1] == expected
        else:
            assert send(debugger, moment["debugger"], "show")["panels"]["step_count"] == expected


def test_a_link_to_a_servers_own_file_opens_on_another_server(tmp_path):
    lcsvne.save(lcsvne.generate("small-ring"), tmp_path / "ring.json")
    runs = runs_opening(tmp_path / "ring.json")
    here = send(live, None, "fail", 2, runs)
    code = send(files, here["state"], "share", runs=runs)["link"]
    there = send(live, send(files, None, "link", code)["moment"]["live"], "show")
    assert (there["panels"], there["graphs"]) == (here["panels"], here["graphs"])


def coded(**changes):
    return "v1." + store.packed(json.dumps({"live": {"run": {"scenario": "geant"}} | changes}))


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("v2.abc", "a version that this release does not know"),
        (coded()[:-4], "damaged or cut short"),
        ("v1.é", "damaged or cut short"),
        ("v1." + "A" * 9000, "longer than any"),
        ("v1." + store.packed("[" * 10**6), "nested too deeply"),
        (coded(position=10**9), "position: 1000000000 is outside this run"),
        (coded(supposed=[99]), "supposed: names a site that has no facility"),
        (coded(lesson={"number": 9}), "lesson: there are only 4"),
        (coded(run={"scenario": "../../etc/passwd"}), "is not on this server"),
        (coded(run={"scenario": "own-" + "0" * 24}), "no longer has that scenario"),
        (coded(run={"scenario": "geant", "requests": 10**8}), "requests: should be less than"),
    ],
    ids=lambda value: value[:30],
)
def test_a_tampered_link_gets_a_clear_message(code, cause):
    reply = send(files, None, "link", code)
    assert reply["message"].startswith("This link could not be opened: ")
    assert cause in reply["message"]
    assert "moment" not in reply


@pytest.mark.parametrize("number", range(len(book.LESSONS)))
def test_a_lesson_has_one_question_with_one_right_answer(number):
    (options,) = [page.options for page in book.pages(RUNS, number) if page.options]
    assert sum(options.values()) == 1
