"""The debugger's answer: each reason is checked against the substrate and the decision."""

import re

import pytest
from hypothesis import given, settings

import lcsvne
from lcsvne.explanation.summary import summary
from lcsvne.model.embedding import Embedding
from lcsvne.registry.built_in import ALGORITHMS
from tests.making import QUICK, algorithms, scenarios, stories

BUSY = lcsvne.generate("germany50", load=70, requests=70)


@pytest.mark.parametrize("name", ["MW-MC", "SE", "Full-P"])
def test_the_winner_has_the_most_room_unless_the_named_holder_has_taken_it(name):
    kinds = set()
    for story in stories(BUSY, ALGORITHMS[name]):
        if not isinstance(story.answer, Embedding):
            continue
        request, view = story.situation.request, story.situation.view
        labels, ends = view.substrate.labels, view.substrate.ends
        for node, told in enumerate(summary(story).comparisons):
            room = {
                labels[s]: view.capacity[s]
                / 1e6
                * view.bandwidth[(ends == s).any(axis=1)].sum()
                / 1e6
                for s in request.candidates(node)
                if view.capacity[s] >= request.demand[node]
            }
            assert told.winner == labels[story.answer.working[node]]
            assert {bar.name: bar.value for bar in told.bars}.items() <= room.items()
            own = room.pop(told.winner)
            best = max(room, key=room.get)
            if taken := re.fullmatch("(.*) has more room, but is taken by node (.*)", told.reason):
                assert room[taken[1]] == room[best] > own
                assert taken[1] == labels[story.answer.working[request.nodes.index(taken[2])]]
            assert told.reason.startswith("more room than") == (own > room[best])
            assert "passed over" not in told.reason
            kinds.add(bool(taken))
    assert kinds == {True, False}


@settings(max_examples=60)
@given(scenarios(), algorithms)
def test_every_decision_has_an_answer_and_no_bar_that_fell_short_reaches_the_need(
    scenario, algorithm
):
    for story in stories(scenario, algorithm):
        told = summary(story)
        if isinstance(story.answer, Embedding):
            assert [each.node for each in told.comparisons] == list(
                range(len(story.answer.working))
            )
        elif told.comparisons:
            need, *others = told.comparisons[0].bars
            assert all((bar.value < need.value) == (bar.role == "short") for bar in others)


@pytest.mark.parametrize("algorithm", QUICK.values(), ids=QUICK)
def test_a_headline_is_one_short_sentence(algorithm):
    texts = {step.text for story in stories(BUSY, algorithm) for step in story.steps}
    assert [text for text in texts if len(text) > 90 or ". " in text] == []
