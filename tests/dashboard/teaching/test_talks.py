"""Talks, exercises and addresses, without a browser."""

import base64
import csv
import json
import os
import shutil
from contextlib import suppress
from types import SimpleNamespace

import pytest

from dashboard.debugger import view as debugger
from dashboard.lessons import talk as talks
from dashboard.live import view as live
from dashboard.saving import address
from dashboard.saving import view as files
from dashboard.state import store
from dashboard.state.runs import Runs
from dashboard.teaching import view as teaching
from dashboard.ui.channel import Command
from lcsvne import InputError
from lcsvne.simulation.replay import Unfinished, patience
from tests.dashboard.asking import WORKED, edit, found, send, set_, walk, words
from tests.dashboard.teaching.talking import HOSTILE, Tab


@pytest.fixture
def tab():
    tab = Tab()
    own = walk(edit(WORKED, set_("label", HOSTILE))["live"], ("fail", 0))
    tab("add", moment=own)
    tab("add", {"debugger": {"run": WORKED["run"], "request": 0, "step": 5}})
    tab("add", {"plan": {"when": "now"}})
    tab.type("caption", HOSTILE)
    tab.type("notes", "a secret")
    for option, text in enumerate(["No", "Yes"]):
        tab.type("option", text, 2, option)
    tab.type("right", "on", 2, 1)
    return tab


def test_pages_play_in_their_order_and_a_last_question_is_answered(tab):
    assert [tab.play(page)["visit"][0] for page in range(3)] == ["live", "debugger", "plan"]
    assert HOSTILE in words(tab.play(0)["panels"]["lesson"])
    assert "Not quite. Yes." in words(tab.play(3, 0)["panels"]["lesson"])
    assert "Right. Yes." in words(tab.play(3, 1)["panels"]["lesson"])
    tab("earlier", 1)
    tab("remove", 2)
    assert [tab.play(page)["visit"][0] for page in range(2)] == ["debugger", "live"]
    tab("remove", 1)
    assert not talks.stored(tab.name).designs


def test_a_saved_talk_opens_whole_on_a_server_that_has_nothing(tab):
    text = tab("save", "talk")["download"]["text"]
    before = tab.play(0)["panels"]
    shutil.rmtree(store.cache_folder() / "scenarios")
    other = Tab()
    assert "with 3 pages" in other.upload(text)["message"]
    assert other.play(0)["panels"] == before


def test_the_frozen_talk_opens(frozen):
    tab = Tab()
    assert "with 3 pages" in tab.upload((frozen / "talk-v1.json").read_text("utf-8"))["message"]
    assert "has failed" in words(tab.play(0)["panels"]["headline"])
    assert "Right. Yes." in words(tab.play(3, 1)["panels"]["lesson"])


def test_an_export_keeps_text_as_text_and_notes_to_itself(tab):
    page = tab("save", "slides")["download"]["text"]
    assert page.count('<section class="slide">') == 4
    assert "<img" not in page
    assert "{{ 7 * 7 }}" in page
    assert "a secret" not in page
    assert "a secret" in tab("save", "notes")["download"]["text"]


def test_a_talk_of_more_runs_than_the_cache_holds_opens_and_exports(monkeypatch):
    monkeypatch.setattr("dashboard.state.runs._CACHED_BYTES", 1000)  # four runs
    seeds, position = range(6), 5
    own = [{"scenario": "nobel-us", "requests": 20, "seed": seed} for seed in seeds]
    talk = talks.Talk(pages=[{"live": {"run": run, "position": position}} for run in own])

    def in_turns(name, action, value):
        """The reply of a new worker, which has time for one event in each turn."""
        runs, command = Runs(), Command(serial=1, state={"talk": name}, action=action, value=value)
        for _ in range(4 * len(seeds) * position):
            with suppress(Unfinished), patience(-1):
                return teaching.answer(runs, command)
        pytest.fail("it goes round in circles")

    opened = in_turns(None, "upload", base64.b64encode(talk.text().encode()).decode())
    assert "with 6 pages" in opened["message"]
    name = opened["talk"]["name"]
    assert words(in_turns(name, "show", None)["form"]).count("Live: ") == 6
    exported = in_turns(name, "save", "slides")["download"]["text"]
    assert exported == send(teaching, {"talk": name}, "save", "slides")["download"]["text"]
    assert exported.count('<section class="slide">') == 6


def retold(change):
    def damage(text):
        data = json.loads(text)
        change(data)
        return json.dumps(data)

    return damage


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:900], "not JSON"),
        (lambda text: "[" * 10**6, "nested too deeply"),
        (retold(lambda talk: talk.update(version=3)), "talks of version 1 or 2, not 3"),
        (retold(lambda talk: talk["pages"][0].pop("live")), "either live or prose"),
        (retold(lambda talk: talk["pages"][1].update(live=None, prose={})), "show no view"),
        (retold(lambda talk: talk["pages"][0].update(shows=["all"])), "pages[0].shows"),
        (retold(lambda talk: talk.update(pages=talk["pages"] * 40)), "at most 100"),
        (retold(lambda talk: talk["pages"][0].update(caption="x" * 401)), "pages[0].caption"),
        (retold(lambda talk: talk["pages"][1]["live"].update(position=99)), "page 2: position"),
        (retold(lambda talk: talk["pages"][1]["debugger"].update(request=9)), "page 2: request"),
        (retold(lambda talk: talk["pages"][2]["plan"].update(by="x")), "page 3: by"),
        (retold(lambda talk: talk["designs"].update({"own-1": "{}"})), "title: is missing"),
    ],
)
def test_a_damaged_talk_is_named_and_loses_nothing(tab, damage, cause):
    name = tab.name
    message = tab.upload(damage(tab("save", "talk")["download"]["text"]))["message"]
    assert message.startswith("Not opened, and your talk is as it was: ")
    assert cause in message
    assert tab.name == name


def test_a_talk_that_a_browser_could_not_keep_is_refused(tab, monkeypatch):
    name = tab.name
    monkeypatch.setattr(teaching, "MOST_COPY", 2000)
    assert "when it is packed" in tab.type("notes", os.urandom(1500).hex())["message"]
    assert tab.name == name


def test_old_links_to_lessons_open_their_page(frozen):
    for code, text in json.loads((frozen / "lesson-links-v1.json").read_text("utf-8")).items():
        reply = send(live, send(files, None, "link", code)["moment"]["live"], "show")
        assert not reply["message"]
        assert text in words(reply["panels"]["lesson"])


def test_each_link_opens_another_exercise_on_its_first_question():
    order = {"topic": "matching", "students": "3", "seed": "2"}
    reply = send(teaching, None, "links", {"order": order, "address": "https://example.org/x/"})
    _, *rows = csv.reader(reply["download"]["text"].splitlines())
    assert len({link for _, link in rows}) == 3
    state = send(files, None, "link", rows[2][1].removeprefix("https://example.org/x/#"))["moment"][
        "debugger"
    ]
    shown = send(debugger, state, "show")
    assert "Your turn Find an augmenting path" in words(shown["panels"]["step_headline"])
    for _ in range(20):
        for action in ("reveal", "question"):
            shown = send(debugger, shown["state"], action)
    assert "All done: 0 of" in words(shown["panels"]["practice"])
    assert not found(shown["panels"]["practice"], "div", "choices")
    wrong = {"order": order | {"students": "999"}, "address": "https://example.org/"}
    assert "Students" in send(teaching, None, "key", wrong)["message"]


def test_the_rooms_address_is_a_real_adapters(monkeypatch):
    def adapter(name, ip):
        return SimpleNamespace(nice_name=name, ips=[SimpleNamespace(ip=ip, is_IPv4=True)])

    adapters = [
        adapter("lo", "127.0.0.1"),
        adapter("docker0", "172.17.0.1"),
        adapter("wlan0", "192.0.2.7"),
    ]
    monkeypatch.setattr(address.ifaddr, "get_adapters", lambda: adapters)
    assert address.Address.of(None, "0.0.0.0", 80) == ("", "http://192.0.2.7:80/")
    assert address.Address.of(None, "127.0.0.1", 80) == ("", "")
    assert (
        address.Address.of("https://example.org/a", "0.0.0.0", 80).public
        == "https://example.org/a/"
    )
    with pytest.raises(InputError, match="should be like https://"):
        address.Address.of("javascript:alert(1)")


def test_a_refused_caption_and_class_size_are_named_as_in_their_forms(tab):
    assert tab.type("caption", "x" * 401, 1)["message"].startswith("Caption of page 2: should")
    wish = {"order": {"topic": "tree", "students": "0"}, "address": "https://example.org/"}
    assert tab("key", wish)["message"].startswith("Students: should")
