from hypothesis import given, settings

import lcsvne
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from tests.accounting.counting import names, peaks, running
from tests.making import request, scenario, scenarios


@settings(max_examples=100)
@given(scenarios())
def test_what_is_reserved_is_the_load_under_the_worst_failure(scenario):
    replay = Replay(scenario, ALGORITHMS["FA"])
    for position in range(len(replay.schedule) + 1):
        moment = replay.moment(position)
        peak = peaks(*running(moment))
        assert moment.reserved.sum(axis=1).tolist() == [peak[n] for n in names(moment.substrate)]


def test_backups_for_different_failures_share_and_those_for_one_do_not():
    def accepted(algorithm, homes):
        requests = [request(f"r{n}", {"a": (4, home + "S")}) for n, home in enumerate(homes)]
        sites = {"A": 8, "B": 8, "C": 8, "S": 4}
        return lcsvne.run(scenario(sites, {}, requests), algorithm).decisions.accepted.tolist()

    assert accepted("MW-MC", "ABC") == [True, False, False]
    assert accepted("FA", "ABCA") == [True, True, True, False]
