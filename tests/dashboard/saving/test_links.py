"""Links, lessons and tampered state, without a browser."""

import json
import re

import pytest

import lcsvne
from dashboard.debugger import view as debugger
from dashboard.lessons import book
from dashboard.live import view as live
from dashboard.saving import view as files
from dashboard.state import store
from dashboard.state.uploads import runs_opening
from tests.dashboard.asking import RUNS, WORKED, after, found, send, words


def opened(frozen, version):
    """For each frozen link: the reply of the view that it opens."""
    codes = json.loads((frozen / f"links-v{version}.json").read_text("utf-8"))
    moments = [send(files, None, "link", code)["moment"] for code in codes]
    views = {"live": live, "debugger": debugger}
    return [send(views[own["view"]], own[own["view"]], "show") for own in moments]


def test_the_first_frozen_links_open_at_their_moment(frozen):
    """The file has the sentences that version 1 showed. Today's say the same in other words."""
    failure, arrival, step = opened(frozen, 1)
    assert "The data centre in Berlin has failed" in words(failure["panels"]["headline"])
    (counts,) = found(failure["panels"]["content"], "div", "counts")
    assert re.search(r"moved to a backup 11 .* went down 00$", words(counts))  # on each side
    lists = words(send(live, failure["state"], "tab", "networks")["panels"]["content"])
    assert re.findall(r"(\d+) networks active", lists) == ["34", "41"]
    assert "Network r1 is accepted" in words(arrival["panels"]["headline"])
    assert "1 node and 0 links, for 5 units of revenue" in words(arrival["panels"]["headline"])
    assert step["panels"]["step_count"] == "Step 8 of 57"


def test_a_frozen_link_with_a_pin_opens_on_it(frozen):
    (pinned,) = opened(frozen, 2)
    assert pinned == after(WORKED, ("pin", "l1"))


def test_a_link_to_a_servers_own_file_opens_on_another_server(tmp_path):
    lcsvne.save(lcsvne.generate("small-ring"), tmp_path / "ring.json")
    runs = runs_opening(tmp_path / "ring.json")
    here = send(live, None, "fail", 2, runs)
    code = send(files, here["state"], "share", runs=runs)["link"]
    there = send(live, send(files, None, "link", code)["moment"]["live"], "show")
    assert (there["panels"], there["map"]) == (here["panels"], here["map"])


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
        (coded(supposed=[99]), "supposed: names no facility, link, site or group"),
        (coded(lesson={"number": 9}), f"lesson: there are only {len(book.LESSONS)}"),
        (coded(run={"scenario": "../../etc/passwd"}), "is not offered here"),
        (coded(run={"scenario": "own-" + "0" * 24}), "no longer stored"),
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
