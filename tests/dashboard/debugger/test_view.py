"""The server's side of the debugger, without a browser."""

import json
from functools import partial

import pytest
from hypothesis import given, settings

import lcsvne
from dashboard.debugger import view as debugger
from dashboard.state.uploads import runs_opening
from tests.dashboard import asking
from tests.dashboard.asking import found, words
from tests.making import algorithms, scenarios
from tests.marks import examples

send = partial(asking.send, debugger)
WORKED = {"run": {"scenario": "worked-example", "algorithm": "MW-AC"}, "request": 0}


def edit(state, what, index, value):
    return send(state, "edit", {"what": what, "index": index, "value": value})


def outcome(reply):
    return words(found(reply["panels"]["step_request"], "span", "chip")[0])


@settings(max_examples=examples(25, in_ci=8))
@given(scenarios(), algorithms)
def test_every_step_is_drawn_on_elements_that_exist(tmp_path_factory, scenario, algorithm):
    file = tmp_path_factory.mktemp("own") / "own.json"
    lcsvne.save(scenario, file)
    runs = runs_opening(file)
    run = {"scenario": runs.opening.scenario, "algorithm": algorithm.name}
    state = {"run": run, "request": len(scenario.requests) - 1}
    for step in range(-1, send(state, "open", runs=runs)["steps"]):
        for pane in ("substrate", "matrix") if step else ("what_if",):
            reply = send(state | {"step": step, "pane": pane}, "show", runs=runs)
            for picture in reply["map"]["pictures"] if reply["map"] else ():
                ids = [element["id"] for element in picture]
                assert len(set(ids)) == len(ids)
                assert {end for element in picture for end in element.get("ends", ())} <= set(ids)


def test_it_opens_on_the_answer_and_a_stored_step_stays_where_it_was():
    blocked = {"run": {"scenario": "grouping-trap"}, "request": 0}
    assert words(send(blocked, "open")["panels"]["step_headline"]).startswith("Why it is blocked")
    assert send(blocked | {"step": 0}, "open")["panels"]["step_count"].startswith("Step 1 of")
    answer = send(WORKED, "open")
    assert [words(title) for title in found(answer["panels"]["bipartite"], "p")] == [
        "a A: more room than B",
        "b E: more room than C",
        "c F: E has more room, but is taken by node b",
    ]
    assert answer["panels"]["pseudocode"] is None
    first = send(answer["state"], "steps", 1)
    assert (first["state"]["step"], send(first["state"], "phases", -1)) == (0, answer)


def test_the_matching_shows_its_ceiling_fall_and_its_total_rise_until_they_meet():
    replies = (send(WORKED | {"step": step}, "show") for step in range(16, 35))
    bars = [found(reply["panels"]["invariant"], "b")[1:] for reply in replies]
    ceiling, total = zip(
        *([int(words(b).replace(",", "")) for b in two] for two in bars), strict=True
    )
    assert (sorted(ceiling, reverse=True), sorted(total)) == (list(ceiling), list(total))
    assert (ceiling[0], ceiling[-1], total[0], total[-1]) == (9675, 7150, 0, 7150)


@pytest.mark.parametrize(("scenario", "is_turned"), [("worked-example", False), ("paper", True)])
def test_the_matrix_has_the_graphs_rows_as_rows_or_else_as_columns(scenario, is_turned):
    state = {
        "run": {"scenario": scenario},
        "request": int(is_turned),
        "step": 999,
        "pane": "matrix",
    }
    panels = send(state, "show")["panels"]
    (rows,) = found(panels["bipartite"], "div", "rows")
    names = [words(row) for row in found(rows, "b") if "unused" not in row[1]["className"]]
    table = found(panels["sheet"], "tr")
    headings = (
        found(table[0], "th") if is_turned else [th for tr in table[1:] for th in found(tr, "th")]
    )
    assert list(map(words, headings)) == names


@pytest.mark.parametrize(
    ("what", "index", "value"),
    [
        ("demand", 0, "21"),
        ("bandwidth", 0, "26"),
        ("free", 1, "9.5"),
        ("forbid", 2, "5"),
        ("algorithm", 0, "se"),
    ],
)
def test_each_kind_of_change_can_block_the_worked_example(what, index, value):
    reply = edit(WORKED, what, index, value)
    assert outcome(reply) == "blocked"
    assert outcome(send(reply["state"], "reset")) == "accepted"


def test_another_candidate_springs_the_trap():
    trap = {"run": {"scenario": "grouping-trap"}, "request": 0}
    assert outcome(send(trap, "show")) == "blocked"
    assert outcome(edit(trap, "allow", 2, "2")) == "accepted"


def test_a_value_set_back_is_no_change():
    back = edit(edit(WORKED, "demand", 1, "3")["state"], "demand", 1, "8.0")
    assert back["state"] == send(WORKED, "show")["state"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("demand", 1, "ten"), 'Demand of b: should be a number such as 12.5, not "ten"'),
        (("free", 6, "-1"), "Free bandwidth of A–B: should be greater than or equal to 0"),
        (("bandwidth", 0, "nan"), "Bandwidth of a–b: should be a finite number"),
        (("allow", 0, "77"), "Candidates: number 77 does not exist here"),
        (("algorithm", 0, "best"), "Algorithm: 'best' is not one of"),
    ],
)
def test_a_bad_value_is_named_and_changes_nothing(change, message):
    reply = edit(WORKED, *change)
    assert reply["message"].startswith(message)
    assert reply["state"] == send(WORKED, "show")["state"]


def test_a_version_1_state_opens(frozen):
    state = json.loads((frozen / "debugger-state-v1.json").read_text())
    reply = send(state, "show")
    assert reply["message"] == ""
    assert state.items() <= reply["state"].items()


def test_a_state_that_makes_no_sense_leads_back_to_the_live_view():
    reply = send(WORKED | {"request": 5}, "open")
    assert reply["state"] is None
    assert "request: 5 is outside this run" in reply["message"]


def test_a_limit_may_be_typed_with_its_unit():
    far = {"run": {"scenario": "far-backup"}, "request": 1}
    assert outcome(send(far, "show")) == "blocked"
    assert outcome(edit(far, "max_delay", 0, "20 ms")) == "accepted"
