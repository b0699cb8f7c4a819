"""Overlapping failures, availability and migrations."""

from collections import Counter

import pytest
from hypothesis import given, settings

import lcsvne
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection, Kind
from lcsvne.simulation.sentences import describe_status
from lcsvne.simulation.status import State, live_path
from tests.making import algorithms, request, scenario, scenarios

FA = ALGORITHMS["FA"]


def check_every_moment(replay):
    """Returns how often a network was down for lack of room."""
    substrate, crowded, before = replay.scenario.substrate, 0, {}
    for position in range(len(replay.schedule) + 1):
        moment, load, hosts_now = replay.moment(position), Counter(), {}
        for network in moment.active:
            wanted, embedding = replay.scenario.requests[network.number], network.embedding
            now = moment.status(network)
            if now.state == State.DOWN:
                assert len(moment.failed) > 1 or not len(embedding.backup)
                assert moment.failed & before.get(
                    network.number, moment.failed
                )  # none is pushed out
                crowded += now.crowded is not None
                continue
            hosts = embedding.working.copy()
            hosts[list(now.moved)] = embedding.backup[list(now.moved)]
            hosts_now[network.number] = set(hosts.tolist())
            assert len(hosts_now[network.number] - moment.failed) == len(hosts)
            load.update(dict(zip(hosts.tolist(), wanted.demand.tolist(), strict=True)))
            for link, need in enumerate(wanted.bandwidth.tolist()):
                path = live_path(embedding, now, link)
                load.update({substrate.size + hop: need for hop in substrate.links_on(path)})
        assert all(load[resource] <= moment.substrate.sizes[resource] for resource in load)
        before = hosts_now
    return crowded


@settings(max_examples=100)
@given(scenarios(), algorithms)
def test_what_runs_always_fits(scenario, algorithm):
    check_every_moment(Replay(scenario, algorithm))


def test_so_it_does_in_a_storm_of_failures():
    storm = lcsvne.generate("nobel-us", load=60, requests=250, mtbf=1, mttr=0.3)
    assert check_every_moment(Replay(storm, FA)) > 100


def sharing(*outages):
    """x works on A and y on B, and both count on the same 4 units of S."""
    requests = [request(name, {"a": (4, home + "S")}) for name, home in ("xA", "yB")]
    both = scenario({"A": 80, "B": 80, "S": 4}, {}, requests)
    injections = [Injection(2, "ABS".index(site), sign == "-") for sign, site in outages]
    moment = Replay(both, FA, injections).moment(2 + len(outages))
    return moment, [moment.status(network) for network in moment.active]


def test_a_network_that_runs_keeps_its_place_and_the_other_returns_when_it_can():
    assert [now.state for now in sharing("-A", "-B")[1]] == ["recovered", "down"]
    assert [now.state for now in sharing("-B", "-A")[1]] == ["down", "recovered"]
    assert [now.state for now in sharing("-B", "-A", "+B")[1]] == ["recovered", "protected"]
    moment, (_, now) = sharing("-A", "-B")
    wanted, embedding = moment.scenario.requests[1], moment.active[1].embedding
    assert describe_status(moment.substrate, wanted, embedding, now) == "no room on S for its move"


@pytest.mark.parametrize(
    ("algorithm", "availability", "migrations"),
    [("FA", 1 - 1 / 198, 2), ("Unprotected", 1 - 6 / 198, 0)],
)
def test_availability_and_migrations_by_hand(algorithm, availability, migrations):
    requests = [
        request(n, {"a": (4, home + "S")}, arrival=0, lifetime=99) for n, home in ("xA", "yB")
    ]
    requests.append(request("end", {"a": (99, "AS")}, arrival=10))
    failures = [
        {"facility": "A", "time": 1, "duration": 2},
        {"facility": "B", "time": 2, "duration": 4},
    ]
    both = scenario({"A": 80, "B": 80, "S": 4}, {}, requests, failures)
    metrics = lcsvne.run(both, algorithm).metrics
    assert (metrics["availability"], metrics["migrations"]) == (
        pytest.approx(availability),
        migrations,
    )


def test_random_failures_have_the_means_asked_for_and_leave_the_requests_alone():
    plain, rough = (
        lcsvne.generate("geant", load=1, requests=500, mtbf=m, mttr=0.5) for m in (0, 4)
    )
    assert not plain.failures
    assert (plain.requests.demand == rough.requests.demand).all()
    cycles = 22 * rough.requests.arrival[-1] / 4.5
    assert len(rough.failures) == pytest.approx(cycles, rel=0.05)
    assert sum(f.duration for f in rough.failures) == pytest.approx(0.5 * cycles, rel=0.08)


def test_injections_written_as_failures_give_the_same_run():
    plain = Replay(lcsvne.generate("nobel-us", requests=60), FA)
    at = plain.after_arrival
    replay = Replay(plain.scenario, FA, [Injection(at(9), 3, True), Injection(at(30), 3, False)])
    written = Replay(replay.as_scenario(), FA)
    assert (written.schedule.kind == replay.schedule.kind).all()
    assert written.schedule.slots(Kind.FAILURE, Kind.REPAIR).tolist() == [*replay.schedule.injected]
