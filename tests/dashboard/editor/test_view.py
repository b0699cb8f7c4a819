"""The server's side of opening, editing and saving."""

import base64
import csv
import io
import json
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from dashboard.editor import view as scenario
from dashboard.editor.forms import PARAMETERS
from dashboard.live import ranking
from dashboard.live import view as live
from dashboard.saving import view as files
from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from dashboard.ui.channel import Command, answer_safely
from lcsvne.formats.scenario_writer import scenario_text
from tests.making import QUICK, request, scenarios
from tests.making import scenario as written

RUNS = Runs()


def send(view, state, action, value=None, runs=RUNS):
    reply = view.answer(runs, Command(serial=1, state=state, action=action, value=value))
    return json.loads(json.dumps(reply, allow_nan=False))


def walk(state, *actions):
    for action in actions:
        state = send(live, state, *action)["state"]
    return state


def edit(state, *actions, editor=None):
    for action in actions:
        reply = send(scenario, {"live": state, "editor": editor}, *action)
        state, editor = reply.get("live", state), reply["state"] or editor
    return reply


def upload(text, name="file"):
    raw = text.encode() if isinstance(text, str) else text
    return "upload", {"title": name, "files": {name: base64.b64encode(raw).decode()}}


def saved(state, kind):
    return send(files, state, "save", kind)["download"]["text"]


def seen(state, runs=RUNS):
    reply = send(live, state, "show", runs=runs)
    assert not reply["message"]
    return reply["graphs"], reply["panels"], reply["charts"]


def run_of(state):
    return RUNS.replay(live.restored(RUNS, state).run)


def small():
    return walk(None, ("configure", {"scenario": "nobel-us", "requests": 40}), ("seek", 20))


def own(made):
    return {"run": {"scenario": store.put(Design.of(made, "Mine"))}}


def set_(what, text, index=0):
    return "set", {"what": what, "index": index, "text": text}


moves = st.one_of(
    st.tuples(st.just("events"), st.integers(-2, 6)),
    st.tuples(st.sampled_from(["fail", "repair", "resource", "request"]), st.integers(0, 5)),
    st.tuples(st.just("configure"), st.sampled_from([{"algorithm": n} for n in QUICK])),
    st.tuples(st.just("configure"), st.just({"rival": "FA"})),
)


@settings(max_examples=25)
@given(scenarios(), st.lists(moves, min_size=3, max_size=10))
def test_a_replay_gives_the_same_picture_and_saves_as_itself(made, taken):
    state = walk(own(made), *taken)
    text = saved(state, "replay")
    opened = edit(small(), upload(text))["live"]
    assert seen(opened, Runs()) == seen(state)
    assert saved(opened, "replay") == text


@settings(max_examples=80)
@given(st.data())
def test_a_damaged_replay_gives_a_message_and_never_a_traceback(data):
    start = walk(None, ("configure", {"scenario": "worked-example"}), ("fail", 0))
    raw = saved(start, "replay").encode()
    at = data.draw(st.integers(0, 330) | st.integers(0, len(raw)))
    junk = data.draw(st.sampled_from([b"", b"9", b"-", b'"', b"[", b"x", b"\xff", b"99999"]))
    reply = edit(start, upload(raw[:at] + junk + raw[at + data.draw(st.integers(0, 9)) :]))
    assert reply["state"] or reply["message"].startswith(
        "Not opened, and nothing has changed. file"
    )


def test_a_replay_stays_editable_only_while_its_recipe_gives_its_scenario():
    data = json.loads(saved(small(), "replay"))
    assert send(live, edit(None, upload(json.dumps(data)))["live"], "show")["generated"]
    data["recipe"]["seed"] = 2
    opened = edit(None, upload(json.dumps(data)))["live"]
    assert not send(live, opened, "show")["generated"]
    assert seen(opened) == seen(small())


def test_the_frozen_replay_design_and_editor_state_still_open(frozen):
    shown = send(live, None, "show", runs=runs_opening(frozen / "replay-v1.json"))
    assert shown["panels"]["sentence"][-1].startswith("Facility A failed. Under MW-AC")
    assert (shown["state"]["rival"], shown["state"]["resource"]) == ("FA", 0)
    name = store.put_text((frozen / "design-v1.json").read_text("utf-8"))
    editor = json.loads((frozen / "editor-state-v1.json").read_text("utf-8"))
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


@settings(max_examples=25)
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


def test_random_failures_bring_availability_and_the_exports_verify(tmp_path):
    state = edit(small(), set_("workload.mtbf", "2"))["live"]
    state = walk(state, ("configure", {"algorithm": "FA"}), ("fail", 3))
    assert "Availability" in json.dumps(seen(state)[1]["figures"])
    for kind in ("scenario", "log", "graphml"):
        (tmp_path / kind).write_text(saved(state, kind), "utf-8")
    exported = lcsvne.load(tmp_path / "scenario")
    assert len(exported.failures) > 3
    assert lcsvne.verify(exported, tmp_path / "log").empty
    *_, last = csv.DictReader(io.StringIO(saved(state, "metrics")))
    assert float(last["revenue"]) == lcsvne.run(exported, "FA").metrics["revenue"]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@x", " =1", "a;=1+1"])
def test_a_name_is_no_formula_in_the_csv(name):
    made = written({"A": 5, "B": 5}, {}, [request(name, {"a": (1, "AB")})])
    (row,) = csv.DictReader(io.StringIO(saved(own(made), "metrics")))
    assert all(not cell.lstrip().startswith(tuple("=+-@")) for cell in row["request"].split(";"))
    assert row["request"].replace("'", "") == name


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
    assert len(replies) > 2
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
        return reply["panels"]["editor_sentence"][-1]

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
        (set_("workload.mttr", "-1"), f"{PARAMETERS['mttr']}: should be"),
        (set_("workload.nodes", "9-2"), f"{PARAMETERS['nodes']}: "),
    ],
)
def test_a_refused_value_is_named_as_in_the_form(action, message):
    assert edit(small(), action)["message"].startswith(message)


def test_the_ranking_names_the_facility_that_takes_most_down():
    state = walk(small(), ("fail", 3), ("tab", "risk"), ("ranking", "down"))
    replay, at = run_of(state), state["position"]

    def down(state):
        now = run_of(state).moment(state["position"])
        return sum(now.standing(network).state == "down" for network in now.active)

    harm = {site: down(walk(state, ("fail", site))) - down(state) for site in range(14)}
    (worst,) = ranking.singles(replay, at, "down")[0].sites
    assert harm[worst] == max(harm.values()) > 0
    name = replay.scenario.substrate.labels[worst]
    assert seen(state)[1]["sentence"][-1].endswith(f"{name} the most ({harm[worst]}).")
