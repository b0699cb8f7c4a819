import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from benchmarks.explanations import disagreements, ends_in
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from tests.making import QUICK, algorithms, papers, request, scenario, scenarios, stories
from tests.marks import always_first, examples


@pytest.mark.parametrize("algorithm", always_first(QUICK.values()), ids=QUICK)
def test_on_the_papers_set_up_the_steps_end_in_the_runs_decision(algorithm):
    assert disagreements(lcsvne.generate(requests=120, load=80), algorithm) == []


@settings(max_examples=examples(150, in_ci=50))
@given(scenarios(), algorithms)
def test_so_they_do_among_ties_and_failures(scenario, algorithm):
    assert disagreements(scenario, algorithm) == []


def test_that_check_notices_another_decision():
    paper = lcsvne.generate(requests=1)
    ours, theirs = (Replay(paper, ALGORITHMS[name]) for name in ("MW-MC", "RS-MC"))
    story = narrate(ours.algorithm, Situation.before(ours, 0))
    answer = theirs.decision(0).answer
    assert not ends_in(story._replace(answer=answer), answer)


@settings(max_examples=examples(150, in_ci=50))
@given(scenarios(), algorithms)
def test_lines_are_the_algorithms_own_and_the_labels_stay_a_proof(scenario, algorithm):
    code = algorithm.phases
    for story in stories(scenario, algorithm):
        phases = [step.phase for step in story.steps]
        assert phases == sorted(phases, key=list(code).index)
        for step in story.steps:
            assert step.code in code[step.phase]
            board = step.board
            if step.phase == "matching":
                for (row, site), weight in story.weights.items():
                    assert board.row_labels[row] + board.site_labels[site] >= weight - 1e-9
                assert set(board.match.items()) <= board.tight
            if step.line == "total":
                total = sum(story.weights[edge] for edge in board.match.items())
                labels = sum(board.row_labels) + sum(board.site_labels.values())
                assert labels == pytest.approx(total)


def test_the_worked_example_is_told_with_its_numbers():
    text = str(lcsvne.explain(lcsvne.generate("worked-example"), "r1", "MW-AC"))
    for sentence in (
        "Node b needs 8 units, and 2 of its 3 candidates have that free. Struck out: D (4 free).",
        "20 of free capacity × (20 + 15 + 20) on its links = 1,100.",
        "Nodes b and c will share a backup. The group is formed by C, which has the highest count",
        "The 5 weights add up to 7,150.",
        "the nodes would get 3,325 of it instead of 4,425.",
        "The backup C lies on the working path, and needs no spur.",
        "saves 10 units. It reserves 5 on 3 links, 15 in all. Three separate paths would take 25.",
        "24 of node demand + 9 of bandwidth = 33.",
    ):
        assert sentence in text


def test_a_tie_within_the_tree_names_the_rival_edge():
    text = str(lcsvne.explain(lcsvne.generate("grouping-trap"), "r1"))
    assert "It ties with backup for a → E, and comes first in the file." in text


def test_the_tie_rule_is_shown_where_it_changes_the_matching():
    changed = 0
    for story in stories(lcsvne.generate(requests=40), ALGORITHMS["MW-MC"]):
        for before, step in zip(story.steps, story.steps[1:], strict=False):
            if step.line == "tie":
                moved = set(step.board.match.items()) - set(before.board.match.items())
                assert ("A swap gives" in step.text) == bool(moved)
                assert not moved or moved == set(step.focus.gained)
                changed += bool(moved)
    assert changed


@given(scenarios(), papers, st.data())
def test_an_exported_moment_gives_the_same_steps_even_with_a_what_if(scenario, algorithm, data):
    number = data.draw(st.integers(0, len(scenario.requests) - 1))
    situation = Situation.before(Replay(scenario, algorithm), number)
    if data.draw(st.booleans()):
        situation = situation.what_if({0: 100_001}, {}, {0: [0, 1, 2]}, {1: 999_999})
    alone = scenario_from(json.loads("".join(scenario_text(situation.alone()))))
    story = narrate(algorithm, situation)
    again = lcsvne.explain(alone, situation.request.id, algorithm.name)
    assert again.decision == story.fields()["decision"]
    assert again.steps.text.tolist() == [step.in_full for step in story.steps]


@settings(max_examples=30)
@given(scenarios())
def test_fas_moment_is_exported_with_its_past(scenario):
    replay = Replay(scenario, ALGORITHMS["FA"])
    situation = Situation.before(replay, len(scenario.requests) // 2)
    saved = scenario_from(json.loads("".join(scenario_text(situation.with_its_past(replay)))))
    again = lcsvne.explain(saved, situation.request.id, "FA")
    assert again.to_dict() == narrate(replay.algorithm, situation).fields()


def test_an_unknown_request_is_named():
    with pytest.raises(lcsvne.InputError, match='"r9" is not in the scenario; its ids are x'):
        lcsvne.explain(scenario({"A": 1}, {}, [request("x", {"a": (1, "A")})]), "r9")
