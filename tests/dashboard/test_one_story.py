"""Random commands in Live, the editor and Plan, after each of which all the screens must agree."""

import re
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import lcsvne
from dashboard.live import view as live
from dashboard.state.live import LiveState
from lcsvne.simulation.terms import EFFECTS
from tests.dashboard.asking import (
    PlanTab,
    disc_at,
    edit,
    found,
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

TAKEN = Counter()  # the kinds of change that have been tried
FEW = st.integers(0, 11)
STEPS = st.tuples(st.sampled_from(["events", "arrivals"]), st.integers(-3, 6))
EDITS = st.one_of(
    st.builds(set_, st.sampled_from(["capacity", "bandwidth"]), st.sampled_from(["8", "200"]), FEW),
    st.builds(set_, st.just("label"), st.sampled_from(["Here", "There"]), FEW),
    st.tuples(st.sampled_from(["remove_link", "remove_site", "withdraw"]), st.integers(0, 2)),
    st.builds(lambda site: ("move", {"index": site, "x": 300, "y": 200}), FEW),
    st.just(("keep_requests",)),
)
SET_UPS = st.sampled_from([{"load": 9}, {"algorithm": "FA"}, {"algorithm": "MW-MC"}])


def counts_in(text):
    """The counts by effect in a sentence of Events."""
    matches = {
        effect: re.search(rf"(\d+) (networks? )?{said}", text) for effect, said in EFFECTS.items()
    }
    return Counter({EFFECTS[effect]: int(match[1]) for effect, match in matches.items() if match})


def panel(state, tab):
    return send(live, state, "tab", tab)["panels"]["content"]


def totals(state):
    """The counts by effect under Figures."""
    text = words(panel(state, "figures"))
    return Counter(
        {said: int(n) for said, n in re.findall(rf"({'|'.join(EFFECTS.values())}) (\d+)", text)}
    )


def down(state):
    """The networks that the list shows as down."""
    rows = found(panel(state, "networks"), "button", "listed")
    return {words(row).split()[0] for row in rows if words(row).split()[1].lower() == "down"}


class Tab(RuleBasedStateMachine):
    """Keeps a history as the browser does: the state before each reply that names a change."""

    @initialize(algorithm=st.sampled_from(["MW-MC", "FA", "FA-Link"]))
    def start(self, algorithm):
        self.state = walk(small(30), ("configure", {"algorithm": algorithm, "load": 40}))
        self.history = {"undo": [], "redo": []}

    def become(self, state, change):
        is_another_run = LiveState(**state).sides != LiveState(**self.state).sides
        assert change or not is_another_run, "a change that Undo would not know of"
        if change:
            self.history["undo"].append((self.state, seen(self.state)))
            self.history["redo"].clear()
            TAKEN[change.split()[0]] += 1
        self.state = state

    def in_live(self, *action):
        reply = send(live, self.state, *action)
        assert "could not be restored" not in reply["message"]
        self.become(reply["state"], reply.get("change"))

    def in_editor(self, *actions):
        reply = edit(self.state, *actions)
        self.become(reply.get("live", self.state), reply.get("change"))

    @rule(action=STEPS | st.tuples(st.just("seek"), st.sampled_from([5, 20, 99])))
    def step(self, action):
        self.in_live(*action)

    @rule(risk=st.integers(0, 48))  # the USA has 14 data centres, 21 links and 14 sites
    def fail(self, risk):
        self.in_live("fail", risk)

    @rule(site=st.integers(0, 5))
    def flood(self, site):
        self.in_live("flood", disc_at(self.state, site))

    @rule(choice=FEW)
    def repair(self, choice):
        if failed := sorted(run_of(self.state).moment(self.state["position"]).failed):
            self.in_live("repair", failed[choice % len(failed)])

    @rule(index=st.integers(0, 2))
    def remove(self, index):
        self.in_live("remove", index)

    @rule(changes=SET_UPS)
    def configure(self, changes):
        self.in_live("configure", dict(changes))

    @rule(action=EDITS)
    def revise(self, action):
        self.in_editor(action)

    @rule(sites=st.sets(st.integers(0, 5), min_size=2, max_size=3))
    def submit(self, sites):
        allowed = (("allow", {"index": 0, "other": site}) for site in sites)
        self.in_editor(("add_node",), *allowed, ("submit",))

    @rule()
    def reopen(self):
        self.in_editor(upload(saved(self.state, "scenario")), ("use",))

    @rule()
    def buy(self):
        plan = PlanTab(self.state)
        plan("make", {"budget": "40", "target": ""})
        change = plan("apply")["change"]
        self.become(plan.live, change)

    @precondition(lambda self: any(self.history.values()))
    @rule(ways=st.lists(st.sampled_from(["undo", "redo"]), max_size=3))
    def go_back(self, ways):
        for way in ["undo", *ways]:
            self.travel(way)

    def travel(self, way):
        if not self.history[way]:
            return
        state, picture = self.history[way].pop()
        self.history["redo" if way == "undo" else "undo"].append((self.state, seen(self.state)))
        reply = send(live, self.state, "restore", {"live": state})
        assert (reply["state"], reply["change"]) == (state, "")
        assert seen(state) == picture
        self.state = state
        TAKEN[way] += 1

    @invariant()
    def the_counts_agree(self):
        here = self.state | {"request": None, "pin": None, "resource": None, "horizon": None}
        story = send(live, here, "tab", "story")["panels"]
        kicker = words(story["headline"]).split()[0]
        if kicker not in ("Failure", "Repair"):
            return
        cells = [
            words(cell).removesuffix(" (still running)")
            for table in found(story["content"], "div", "counts")
            for cell in table[2:]
        ]
        shown = +Counter({cell.lstrip("0123456789 "): int(cell.split()[0]) for cell in cells})
        assert counts_in(words(found(panel(here, "events"), "button", "event")[0])) == shown

        before = here | {"position": here["position"] - 1}
        moves = {
            said: n
            for said, n in shown.items()
            if not said.endswith(("lost a backup", "regained a backup"))
        }
        assert totals(here) - totals(before) == moves
        assert len(down(here) - down(before)) == shown["went down"]
        assert len(down(before) - down(here)) == shown["came back up"]

        said = words(story["headline"])
        verb = "went down" if kicker == "Failure" else "came back up"
        if shown[verb]:
            assert re.search(rf"\b{shown[verb]} (more )?networks? {verb}", said)
        if total := re.search(r"(\d+) (in all|(is|are) still down)", said):
            assert int(total[1]) == len(down(here))
        assert ("Every network is" in said) <= (not down(here))
        TAKEN["counted"] += bool(shown)

    @invariant()
    def the_saved_scenario_gives_the_same_log(self):
        with TemporaryDirectory() as folder:
            case, log = Path(folder, "case.json"), Path(folder, "log.jsonl")
            case.write_text(saved(self.state, "scenario"), "utf-8")
            lcsvne.run(lcsvne.load(case), self.state["run"]["algorithm"]).save_log(log)
            assert log.read_text("utf-8") == saved(self.state, "log")


@pytest.mark.usefixtures("plans_in_place")
def test_after_any_commands_the_screens_the_files_and_the_history_agree():
    run_state_machine_as_test(Tab, settings=settings(max_examples=12, stateful_step_count=25))
    kinds = "fail cut flood repair apply submit open change undo redo counted"
    assert not [kind for kind in kinds.split() if not TAKEN[kind]]
