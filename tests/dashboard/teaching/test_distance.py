"""Delay in teaching: the lesson against what Live shows on its pages, and an exported talk."""

import re

from dashboard.lessons import book, talk
from dashboard.teaching import view as teaching
from dashboard.teaching.slides import slides_html
from tests.dashboard.asking import RUNS, after, run_of, send, walk, words

PAGES = book.pages(RUNS, 6)


def moment_of(page):
    return RUNS.replay(page.state.run).moment(page.state.position)


def test_each_delay_in_a_caption_is_on_its_page():
    for number, page in enumerate(PAGES):
        panels = after(None, ("lesson", {"number": 6, "page": number}))["panels"]
        caption = " ".join(page.text.split())
        shown = " ".join(map(words, panels.values())).replace(caption, "")
        if not page.options:  # a question is about a request that is yet to come
            assert set(re.findall(r"([\d.]+)\sms", page.text)) <= set(re.findall(r"[\d.]+", shown))


def test_the_story_is_that_of_the_run():
    free, failed, question, blocked, aware, moved = PAGES
    states = [[now.status(each).state for each in now.active] for now in map(moment_of, PAGES)]
    assert states == [["protected"], ["recovered"], [], [], ["protected"], ["recovered"]]
    assert [text for text, right in question.options.items() if right] == ["It blocks the request"]
    before, later = map(float, re.findall(r"([\d.]+)\sms", failed.text))
    taken, limit = map(float, re.findall(r"([\d.]+)\sms", moved.text))
    assert max(before, taken) <= limit < later

    replay = RUNS.replay(blocked.state.run)
    first, second = replay.scenario.requests
    for field in ("demand", "bandwidth"):
        assert getattr(first, field).tolist() == getattr(second, field).tolist()
    assert all(first.candidates(node) == second.candidates(node) for node in (0, 1))
    far, near = (moment_of(page).active[0].embedding for page in (free, aware))
    assert replay.decision(1).rejection.sites == (far.backup[0], far.working[1])
    capacity = replay.scenario.substrate.capacity
    assert capacity[near.backup[0]] < capacity[far.backup[0]]


def test_the_last_suggestion_makes_it_too_slow_in_live_and_in_an_exported_talk():
    last = PAGES[-1]
    other = moment_of(last).active[0].embedding.working.item(1)
    assert f"fail {moment_of(last).substrate.labels[other]} as well" in last.text
    state = walk(last.state.model_dump(mode="json"), ("fail", other))
    assert run_of(state).moment(state["position"]).networks_slow == 1
    name = send(teaching, {"talk": None, "live": state}, "add")["talk"]["name"]
    assert "r2 is too slow:</" in slides_html(RUNS, talk.stored(name), False, "tab")
