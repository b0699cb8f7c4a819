import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.formats.decision_log import log_entry
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection, schedule_of
from lcsvne.simulation.sentences import describe_event, describe_status
from lcsvne.simulation.simulator import Simulator
from tests.making import algorithms, scenarios


def injections(data, scenario):
    one = st.builds(
        Injection,
        st.integers(0, len(schedule_of(scenario))),
        st.integers(0, scenario.substrate.size - 1),
        st.booleans(),
    )
    return sorted(data.draw(st.lists(one, max_size=4)), key=lambda injection: injection.after)


def log(replay, arrivals):
    scenario = replay.scenario
    return [
        log_entry(scenario.substrate, scenario.requests[number], replay.decision(number).answer)
        for number in range(arrivals)
    ]


@settings(max_examples=150)
@given(scenarios(), algorithms, st.data())
def test_seeking_equals_stepping(scenario, algorithm, data):
    injected = injections(data, scenario)
    simulator = Simulator(scenario, algorithm, schedule_of(scenario, injected))
    stepped = []
    for position in range(len(simulator.schedule) + 1):
        if position:
            simulator.step()
        stepped.append((simulator.ledger.free.copy(), [*simulator.active], simulator.failed))
    replay = Replay(scenario, algorithm, injected)
    for position in data.draw(st.permutations(range(len(stepped)))):
        moment, (free, active, failed) = replay.moment(position), stepped[position]
        assert np.array_equal(moment.substrate.sizes - moment.reserved.sum(axis=1), free)
        assert [network.number for network in moment.active] == active
        assert moment.failed == failed


@settings(max_examples=150)
@given(scenarios(), algorithms, st.data())
def test_a_branch_equals_a_fresh_run_and_leaves_its_parent_alone(scenario, algorithm, data):
    old, new = injections(data, scenario), injections(data, scenario)
    if data.draw(st.booleans()):
        new = sorted(old + new[:1], key=lambda injection: injection.after)
    parent, count = Replay(scenario, algorithm, old), len(scenario.requests)
    parent.moment(data.draw(st.integers(0, len(parent.schedule))))
    branch, fresh = parent.branch(new), Replay(scenario, algorithm, new)
    assert log(branch, count) == log(fresh, count)
    assert branch.metrics(len(fresh.schedule)) == fresh.metrics(len(fresh.schedule))
    for position in range(len(fresh.schedule)):
        assert branch.moment(position).displaced == fresh.moment(position).displaced
    assert log(parent, count) == log(Replay(scenario, algorithm, old), count)


def test_an_injected_failure_keeps_the_past_and_changes_the_future():
    plain = Replay(lcsvne.generate("nobel-us", requests=80), ALGORITHMS["MW-MC"])
    failed = Replay(plain.scenario, plain.algorithm, [Injection(plain.after_arrival(39), 3, True)])
    site = plain.scenario.substrate.ids[3]

    def uses(entries):
        return any(site in entry.get("working", {}).values() for entry in entries)

    assert log(failed, 40) == log(plain, 40)
    assert uses(log(plain, 80)[40:])
    assert not uses(log(failed, 80)[40:])


@pytest.mark.parametrize(
    ("failed", "state", "reason", "sentence"),
    [
        ("D", "protected", "", "D has failed: no network is affected."),
        ("A", "recovered", "node a moved to B", "1 network moved to a backup and none went down."),
        (
            "C",
            "exposed",
            "no backup for nodes b and c",
            "1 network lost a backup and none went down.",
        ),
        (
            "AE",
            "recovered",
            "node a moved to B and node b moved to C",
            "1 network moved to a backup",
        ),
        (
            "AB",
            "down",
            "node a lost its data centre and its backup, B",
            "B has failed: 1 network went down.",
        ),
        ("EF", "down", "nodes b and c both need their shared backup, C", "1 network went down."),
    ],
)
def test_failures_of_the_worked_example(failed, state, reason, sentence):
    worked = lcsvne.generate("worked-example")
    outages = [Injection(1, worked.substrate.index[site], True) for site in failed]
    replay = Replay(worked, ALGORITHMS["MW-AC"], outages)
    moment = replay.moment(1 + len(failed))
    embedding = moment.active[0].embedding
    now = moment.status(moment.active[0])
    assert now.state == state
    assert describe_status(worked.substrate, worked.requests[0], embedding, now) == reason
    assert sentence in describe_event(replay, next(replay.events_until(moment.position)))


def test_a_network_that_went_down_returns_on_repair():
    outages = [Injection(1, 0, True), Injection(1, 1, True), Injection(1, 0, False)]
    replay = Replay(lcsvne.generate("worked-example"), ALGORITHMS["MW-AC"], outages)
    told = describe_event(replay, next(replay.events_until(4)))
    assert told == "The data centre at A is repaired: 1 network came back up."
