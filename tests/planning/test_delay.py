"""Plans and pictures of scenarios with limits on delay."""

import pytest

import lcsvne
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.model.delays import link_delays
from tests.making import request, scenario_data

ROOMY = dict.fromkeys("ABCDE", 50)


def case(sites=ROOMY, narrow=(), limit=2, candidates="AC"):
    """b is on B or D. A and C are 1 ms from both, and E is 5 ms from every site."""
    delays = {"AB": 1, "BC": 1, "CD": 1, "AD": 1, "AE": 5, "BE": 5, "CE": 5, "DE": 5}
    wish = request("r1", {"a": (5, candidates), "b": (5, "BD")}, {"ab": 5})
    wish["links"][0]["max_delay"] = limit
    links = {name: 1 if name in narrow else 10 if "E" in name else 50 for name in delays}
    data = scenario_data(sites, links, [wish]) | {"version": 3}
    for link, delay in zip(data["substrate"]["links"], delays.values(), strict=True):
        link |= {"delay": delay, "km": 300 * delay}
    return scenario_from(data)


def blocked_for_delay(scenario, algorithm):
    return lcsvne.run(scenario, algorithm).metrics["blocked_by"]["delay"]


@pytest.mark.parametrize("algorithm", ["MW-MC", "FA"])
@pytest.mark.parametrize(
    ("scenario", "wanted"),
    [
        (case(narrow=("BC", "CD")), {"B–C", "C–D"}),
        (case(ROOMY | {"C": 1, "E": 5}, candidates="ACE"), {"C"}),
    ],
    ids=["a quicker route", "a nearer data centre"],
)
def test_room_that_would_keep_a_limit_is_the_obstacle_and_is_bought(scenario, wanted, algorithm):
    assert blocked_for_delay(scenario, algorithm) == 1
    plan = lcsvne.plan(scenario, algorithm, target_blocking=0)
    assert plan.to_dict()["beyond_capacity"] == {}
    assert set() < set(plan.upgrades["name"]) <= wanted
    assert "That includes blocks for delay" in str(plan)
    assert lcsvne.run(plan.upgraded, algorithm).metrics["accepted"] == 1
    assert plan.upgraded.requests[0].limit(0) == 2_000_000
    assert link_delays(plan.upgraded.substrate).tolist() == link_delays(scenario.substrate).tolist()


@pytest.mark.parametrize("algorithm", ["MW-MC", "FA", "FA-Risk"])
def test_nothing_is_bought_for_candidates_that_are_too_far_apart(algorithm):
    plan = lcsvne.plan(case(narrow=("AB", "BC"), candidates="AE"), algorithm, target_blocking=0)
    assert plan.upgrades.empty
    assert plan.to_dict()["beyond_capacity"] == {"delay": 1}
    assert "No capacity would help 1 request: the allowed data centres are too far" in str(plan)


def test_a_far_choice_is_put_down_to_the_algorithm_and_another_is_offered():
    plan = lcsvne.plan(lcsvne.generate("far-backup"), "MW-MC", budget=100)
    assert plan.upgrades.empty
    assert "For 1 request it is not a lack of room" in str(plan)
    assert "no capacity would help" not in str(plan).lower()
    assert "the algorithm FA would block 0.0%" in str(plan)


def test_a_kilometre_is_priced_by_the_given_length():
    plan = lcsvne.plan(case(narrow=("BC", "CD")), target_blocking=0, bandwidth_price=0, km_price=2)
    assert plan.cost == pytest.approx(2 * 300 * plan.upgrades["amount"].sum())
    assert plan.cost > 0


def test_too_slow_is_reported_only_where_there_are_limits(tmp_path):
    limited = lcsvne.generate("nobel-us", requests=8, delay_stretch=1.5)
    for scenario in (limited, lcsvne.generate("nobel-us", requests=8)):
        plan = lcsvne.plan(scenario, "FA", budget=0)
        plan.save_report(tmp_path / "report.html")
        report = (tmp_path / "report.html").read_text(encoding="utf-8")
        shown = [
            "<th>Too slow</th>" in report,
            "<dt>Delay</dt>" in report,
            "too slow on average" in str(plan),
            "worst_slow" in plan.to_dict()["exposure"][0],
        ]
        assert shown == [scenario is limited] * 4


def test_a_picture_says_which_limit_a_network_breaks():
    scenario = lcsvne.generate("nobel-us", requests=8, delay_stretch=1.5)
    run, found = lcsvne.run(scenario, "FA"), lcsvne.plan(scenario, "FA", budget=0)
    links = [row["link"] for row in found.to_dict()["exposure"] if "link" in row and row["slow"]]
    pictures = (
        lcsvne.draw(run, request=f"r{number}", fail=link)._repr_svg_()
        for link in links
        for number in range(1, 9)
    )
    assert any(" is too slow:</" in picture and ">limit " in picture for picture in pictures)
