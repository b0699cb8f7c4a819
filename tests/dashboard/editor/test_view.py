"""The server's side of opening and editing."""

import json
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from dashboard.live import view as live
from dashboard.saving import view as files
from dashboard.state import store
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from dashboard.ui.channel import answer_safely
from dashboard.ui.labels import WORKLOAD, as_sentence
from lcsvne.formats.scenario_writer import scenario_text
from tests.dashboard.asking import (
    edit,
    own,
    run_of,
    saved,
    seen,
    send,
    set_,
    small,
    upload,
    walk,
    words,
)
from tests.making import scenarios
from tests.marks import examples


@pytest.mark.parametrize("version", [1, 2])
def test_the_frozen_design_and_editor_states_still_open(frozen, version):
    name = store.put_text((frozen / "design-v1.json").read_text("utf-8"))
    editor = json.loads((frozen / f"editor-state-v{version}.json").read_text("utf-8"))
    reply = edit({"run": {"scenario": name, "requests": 10}}, ("submit",), editor=editor)
    assert not reply["message"]
    assert len(run_of(reply["live"]).scenario.requests) == 12


edits = st.one_of(
    st.tuples(
        st.sampled_from(["tap", "tap", "add_link", "add_wire", "allow", "move", "add_site"]),
        st.fixed_dictionaries(
            {"what": st.sampled_from(["", "site", "link"]), "x": st.integers(-900, 900)}
            | dict.fromkeys(["index", "other"], st.integers(0, 5))
        ),
    ),
    st.tuples(st.sampled_from(["remove_site", "remove_link", "tap_node", "remove_node", "withdraw",
                               "add_node", "add_node", "submit", "remove_wire", "keep_requests"]),
              st.integers(0, 2)),
    st.tuples(st.just("tool"), st.sampled_from(["move", "site", "link", "remove"])),
    st.tuples(st.just("tab"), st.sampled_from(["sites", "links", "workload", "request"])),
    st.builds(
        set_,
        st.sampled_from(["label", "capacity", "across", "up", "bandwidth", "node", "demand", "need",
                         "lifetime", "title", "find", "random", "workload.mtbf", "workload.nodes",
                         "workload.seed", "workload.sites", "workload.load"]),
        st.sampled_from(["0", "3", "2,5", "", "b", "-1", "true", "1e99", "nan", "2-4"]),
        st.integers(0, 3),
    ),
)  # fmt: skip


@settings(max_examples=examples(25, in_ci=8))
@given(st.none() | scenarios(), st.lists(edits, min_size=8, max_size=16))
def test_any_edits_leave_a_run_that_shows_and_a_refused_one_changes_nothing(made, taken):
    state, editor = walk(own(made) if made else small(), ("events", 3), ("fail", 1)), None
    for action in taken:
        reply = edit(state, action, editor=editor)
        assert "reset" not in reply["message"]
        assert not reply["message"] or reply["live"] == state
        state, editor = reply["live"], reply["state"]
    assert seen(state, Runs()) == seen(state)


def test_a_changed_capacity_is_the_only_change():
    start = walk(small(), ("fail", 3), ("events", 4))
    after = edit(start, set_("capacity", "12,5", 2))["live"]
    old, new = (json.loads(saved(state, "scenario")) for state in (start, after))
    old["substrate"]["nodes"][2]["capacity"] = 12.5
    assert (new, after["position"]) == (old, start["position"])


def test_a_drawn_request_arrives_now_after_the_past_and_before_the_future():
    start = walk(small(), ("events", 6), ("fail", 5), ("seek", 20), ("fail", 3))
    picks = [("allow", {"other": site}) for site in (3, 4, 6)]
    after = edit(start, ("add_node",), *picks, ("submit",))["live"]
    old, new = run_of(start), run_of(after)
    assert after["position"] == start["position"] + 1
    assert new.scenario.requests.ids[20] == "own1"
    assert new.decision(20).embedding.working[0] in (4, 6)
    assert [(e.subject, e.time) for e in new.outages] == [(e.subject, e.time) for e in old.outages]
    assert new.metrics(start["position"]) == old.metrics(start["position"])


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (set_("workload.requests", "30000"), "less than or equal to 20000"),
        (set_("workload.nodes", "2-200"), "30 nodes per request"),
        (set_("workload.connectivity", "0.001"), "too low"),
        (set_("workload.sites", "2900"), "1,500 sites"),
        (set_("capacity", "1,000"), 'such as 12.5, not "1,000"'),
        (upload("from,to\n" + "".join(f"{n},{n + 1}\n" for n in range(1600))), "1,500 sites"),
        (("upload", {"title": "big", "files": {"big": "A" * 27_000_000}}), "20,000,000 bytes"),
    ],
)
def test_limits_are_checked_on_the_server(action, message):
    assert message in edit({"run": {"scenario": "paper", "requests": 9}}, action)["message"]


def test_a_lost_design_is_asked_for_and_a_long_run_comes_in_turns(tmp_path, monkeypatch):
    monkeypatch.setenv("LCSVNE_CACHE", str(tmp_path))
    state = edit(small(), set_("capacity", "61"))["live"]
    name = state["run"]["scenario"]
    copy = send(files, state, "copy", name)["copy"]
    shutil.rmtree(tmp_path / "scenarios")
    runs, command = Runs(), {"serial": 1, "state": state, "action": "show"}

    def ask(**more):
        return answer_safely(lambda own: live.answer(runs, own), command | more)

    assert ask()["missing"] == [name]
    clock = iter(range(10**6))
    monkeypatch.setattr("lcsvne.simulation.replay.monotonic", lambda: next(clock) / 10)
    replies = [ask(copies=[copy])]
    while "unfinished" in replies[-1]:
        replies.append(ask())
    assert len(replies) > 1
    assert (replies[-1]["state"], replies[-1]["message"]) == (state, "")


def test_the_command_opens_a_network_file(tmp_path):
    (tmp_path / "net.csv").write_text("source,target\nA,B\nB,C\nC,A\n")
    with pytest.warns(lcsvne.InputNote):
        runs = runs_opening(tmp_path / "net.csv")
    reply = send(live, None, "show", runs=runs)
    assert (reply["title"], reply["generated"]) == ("net.csv", True)
    assert '"C"' in "".join(scenario_text(runs.replay(runs.opening).scenario))


def test_a_redraw_is_announced_and_kept_requests_outlast_a_removed_site():
    def demands(state):
        return run_of(state).scenario.requests.demand.tolist()

    def hint(reply):
        return words(reply["panels"]["editor_headline"])

    start = edit(small(), set_("workload.mtbf", "2"))["live"]
    assert "drawn again" not in hint(edit(start, set_("capacity", "12")))
    redrawn = edit(start, ("remove_site", 4))
    assert "drawn again" in hint(redrawn)
    assert demands(redrawn["live"]) != demands(start)
    kept = edit(start, ("keep_requests",))["live"]
    assert seen(kept) == seen(start)
    removed = edit(kept, ("remove_site", 4))
    assert "drawn again" not in hint(removed)
    assert demands(removed["live"]) == demands(start)


@pytest.mark.parametrize(("rival", "kept"), [("SE", "SE"), ("Exact", None)])
def test_a_new_network_keeps_the_algorithms_that_take_it_and_disarms_the_tool(rival, kept):
    start = walk(None, ("configure", {"scenario": "worked-example", "algorithm": "FA"}))
    start = walk(start, ("configure", {"rival": rival}))
    ring = "from,to\n" + "".join(f"{n},{(n + 1) % 40}\n" for n in range(40))
    reply = edit(start, ("tool", "remove"), upload(ring), ("use",))
    assert (reply["live"]["run"]["algorithm"], reply["live"]["rival"]) == ("FA", kept)
    assert reply["state"]["tool"] == "move"


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (set_("up", "95"), "Latitude: should be from -90 to 90, not 95"),
        (set_("label", "Boulder"), 'The name "Boulder" is taken'),
        (set_("workload.mttr", "-1"), f"{WORKLOAD['mttr']}: should be"),
        (set_("workload.nodes", "9-2"), f"{WORKLOAD['nodes']}: "),
    ],
)
def test_a_refused_value_is_named_as_in_the_form(action, message):
    assert edit(small(), action)["message"].startswith(message)


def test_a_number_is_echoed_as_it_was_typed():
    assert edit(small(), set_("capacity", "-1"))["message"].endswith(", not -1")


@pytest.mark.parametrize(
    ("title", "verb"),
    [("links.csv and nodes.csv", "have"), ("a.csv and 2 more", "have"), ("R and D.csv", "has")],
)
def test_the_preview_counts_the_files_in_its_verb(title, verb):
    action, value = upload("from,to\nA,B\nB,C\nC,A\n")
    reply = edit(small(), (action, value | {"title": title}))
    assert f"{title} {verb} 3 sites" in words(reply["panels"]["editor_headline"])


def test_a_message_keeps_the_case_of_a_files_name():
    assert "g_links.csv: is empty" in edit(small(), upload("", "g_links.csv"))["message"]
    assert as_sentence("g_links.csv: is empty") == "g_links.csv: is empty"
