"""A plug-in that is being worked on: its faults, its new text, and its smallest cases."""

import json

import pytest

import lcsvne
from dashboard import plugins as channel
from dashboard.debugger import view as debugger
from dashboard.live import view as live
from dashboard.state.runs import Runs
from lcsvne.registry.plugins import load_plugins
from scripts.driving import ROOT
from tests.dashboard import asking
from tests.dashboard.asking import found, words

ROOMIEST = (ROOT / "examples" / "roomiest.py").read_text()
RETURN = '    return {"working"'


def failing_on(request, how="raise KeyError('oops')"):
    return ROOMIEST.replace(RETURN, f"    if request.graph['id'] == {request!r}: {how}\n{RETURN}")


class Desk:
    """A file, a server that watches it, and a tab at the tenth request."""

    def __init__(self, file):
        self.file, self.runs = file, Runs()
        file.write_text(ROOMIEST)
        load_plugins([file])
        run = {"scenario": "nobel-eu", "load": 5, "requests": 30, "algorithm": "Roomiest"}
        self.state = self.send(live, {"run": run}, "seek", 10)["state"]

    def send(self, view, state, action, value=None):
        return asking.send(view, state, action, value, runs=self.runs)

    def save(self, text):
        """Live's reply once the tab has noticed, or the channel's if the file cannot be run."""
        self.file.write_text(text)
        looked = self.send(channel, None, "look")
        if looked["trouble"]:
            return looked
        return self.send(live, self.state, "reloaded", {"files": [looked["files"][0][0]]})


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "mine.py")


def test_a_saved_file_shows_at_the_same_request_as_a_new_server_would_show_it(desk):
    subject = {"run": desk.state["run"], "request": 9}
    old = desk.send(debugger, subject, "open")
    reply = desk.save(ROOMIEST.replace("max(", "min("))
    assert reply["state"] == desk.state
    assert reply["message"].startswith("Loaded mine.py again. Under Roomiest, request r10 now has")
    assert "Of the 9 decisions before it, 9 changed." in reply["message"]
    fresh = Runs()
    assert reply["panels"] == asking.send(live, desk.state, "show", runs=fresh)["panels"]
    new = desk.send(debugger, subject, "reloaded")["panels"]
    assert new == asking.send(debugger, subject, "open", runs=fresh)["panels"] != old["panels"]


def test_a_change_that_decides_nothing_differently_is_called_that(desk):
    message = desk.save(ROOMIEST + "# a remark\n")["message"]
    assert message.endswith("is accepted, as before. Of the 9 decisions before it, none changed.")


def test_a_file_that_cannot_run_is_named_and_the_old_code_goes_on(desk):
    before = desk.send(live, desk.state, "show")
    assert "SyntaxError in mine.py, line 1" in desk.save("def (")["trouble"]
    assert desk.send(live, desk.state, "show") == before


def test_a_new_name_comes_into_the_menus(desk):
    desk.save(ROOMIEST.replace("def Roomiest", "def Second"))
    menus = desk.send(channel, None, "look")["menus"]
    assert all("Second" in words(menu) for menu in menus.values())


@pytest.mark.parametrize(
    ("how", "said"),
    [
        ("raise KeyError('oops')", "It raised an exception. KeyError in mine.py, line 17"),
        ("return {'working': dict.fromkeys(working, 'Oslo')}", "Its answer breaks a rule."),
    ],
)
@pytest.mark.parametrize("number", [4, 10, 20])
def test_a_fault_opens_the_debugger_on_the_users_own_line(desk, number, how, said):
    reply = desk.save(failing_on(f"r{number}", how))
    if number > 10:
        reply = desk.send(live, desk.state, "seek", 30)
    assert reply["message"] == f"Roomiest fails on request r{number}, so the run stops there."
    assert reply["arrivals"] == number - 1
    view, state = reply["visit"]
    shown = desk.send(debugger, state, "open")
    assert (view, state["request"]) == ("debugger", number - 1)
    assert said in words(shown["panels"]["step_headline"])
    lines = found(shown["panels"]["pseudocode"], "li")
    assert [how in words(line) for line in lines if line[1].get("aria-current")] == [True]
    assert "Node a takes" in words(desk.send(debugger, state, "go", 0)["panels"]["step_headline"])
    assert not desk.send(live, reply["state"], "show")["message"]


def test_a_fault_beside_the_run_keeps_both_sides_and_can_be_undone(desk):
    desk.save(failing_on("r4"))
    plain = desk.state | {"run": desk.state["run"] | {"algorithm": "FA"}}
    reply = desk.send(live, plain, "configure", {"rival": "Roomiest"})
    assert (reply["state"]["rival"], reply["change"]) == ("Roomiest", "compare with Roomiest")
    assert reply["visit"][1] == {"run": desk.state["run"], "request": 3, "beside": "FA"}


def test_a_dashboard_that_opens_on_a_faulty_algorithm_opens_on_the_fault(desk):
    desk.save(failing_on("r1"))
    desk.runs.opening = desk.runs.opening.but(algorithm="Roomiest")
    assert desk.send(live, None, "show")["visit"][1]["request"] == 0


def test_the_debugger_beyond_a_fault_goes_back_to_it(desk):
    desk.save(failing_on("r4"))
    reply = desk.send(debugger, {"run": desk.state["run"], "request": 9}, "reloaded")
    assert reply["state"]["request"] == 3


def test_a_shrunk_fault_opens_in_both_views_and_saves_as_a_case_that_has_it(desk, tmp_path):
    state = desk.save(failing_on("r4"))["visit"][1]
    small = desk.send(debugger, state, "shrink")
    assert "It raised an exception" in words(small["panels"]["step_headline"])
    assert not desk.send(live, small["live"], "adopt")["message"]
    text = desk.send(debugger, small["state"], "export")["download"]["text"]
    assert len(json.loads(text)["substrate"]["nodes"]) <= 2
    (tmp_path / "case.json").write_text(text)
    with pytest.raises(lcsvne.InputError, match="request r4: KeyError"):
        lcsvne.run(lcsvne.load(tmp_path / "case.json"), "Roomiest")


@pytest.mark.parametrize("side", [0, 1])
def test_a_shrunk_disagreement_is_one_side_by_side_and_in_its_file(side, tmp_path):
    paired = asking.walk(None, ("configure", {"rival": "FA"}), ("seek", 0))
    reply = asking.send(live, paired, "run_to", {"when": "differs"})
    own, other = ("MW-MC", "FA")[:: -1 if side else 1]
    run = paired["run"] | {"algorithm": own}
    state = {"run": run, "request": reply["request"], "beside": other}
    assert "Shrink the case" in words(
        asking.send(debugger, state, "open")["panels"]["step_request"]
    )
    small = asking.send(debugger, state, "shrink")
    assert (small["live"]["run"]["algorithm"], small["live"]["rival"]) == (own, other)
    text = asking.send(debugger, small["state"], "export")["download"]["text"]
    (tmp_path / "case.json").write_text(text)
    case = lcsvne.load(tmp_path / "case.json")
    last = [lcsvne.run(case, name).decisions.accepted.iloc[-1] for name in ("MW-MC", "FA")]
    assert last == [False, True]
    assert case.substrate.size < 14


def test_a_renamed_algorithm_takes_the_place_of_the_old_one(desk):
    reply = desk.save(ROOMIEST.replace("def Roomiest", "def Second"))
    assert reply["message"].endswith("Roomiest is gone, and Second takes its place.")
    assert reply["state"] == desk.state | {"run": desk.state["run"] | {"algorithm": "Second"}}
    assert "Roomiest" not in words(desk.send(channel, None, "look")["menus"]["algorithm"])
    assert "gone" not in desk.save(ROOMIEST)["message"]
    assert "Second" not in words(desk.send(channel, None, "look")["menus"]["algorithm"])


def test_live_says_where_the_run_has_stopped_and_explains_that_request(desk):
    state = desk.save(failing_on("r4"))["state"]
    reply = desk.send(live, state, "show")
    assert "Roomiest fails on the next request, r4." in words(reply["panels"]["content"])
    assert reply["request"] == 3


@pytest.mark.parametrize("options", [{}, {"protects": ()}, {"pooled": True}, {"protects": "link"}])
def test_every_step_of_a_plug_in_that_matches_can_be_shown(options):
    @lcsvne.register(**options)
    def Matcher(request, substrate):
        free = substrate.nodes(data="capacity")
        wishes = request.nodes(data="candidates")
        return lcsvne.match({node: {site: free[site] for site in sites} for node, sites in wishes})

    runs, run = Runs(), {"scenario": "nobel-eu", "requests": 3, "algorithm": "Matcher"}
    for name in ("Matcher", "Matcher+Pool")[: 1 if options else 2]:
        state, titles = {"run": run | {"algorithm": name}, "request": 1}, set()
        for step in range(asking.send(debugger, state, "open", runs=runs)["steps"]):
            for pane in ("matrix", "substrate"):
                reply = asking.send(debugger, state | {"step": step}, "pane", pane, runs=runs)
                titles.add(words(reply["panels"]["step_headline"]).split()[0])
        assert "Matching" in titles
