"""A plug-in that claims to survive more than a facility's failure is held to it."""

import pytest

import lcsvne
from tests.making import request, scenario
from tests.simulation.test_verify_risks import DUCT, LINKS, SITES, line, recovery

WANTED = [request(name, {"a": (1, "AD"), "b": (1, "BC")}, {"ab": 3}) for name in "rs"]
CUT = [{"link": ["A", "B"], "time": 2, "duration": 1}]
ALL = "facility,link,site,group"


def run(answer, protects=ALL, requests=1, failures=CUT):
    lcsvne.register(lambda request, substrate: answer, "Mine", protects=protects)
    case = scenario(SITES, LINKS, WANTED[:requests], failures, groups=DUCT)
    return case, lcsvne.run(case, "Mine")


def test_its_recoveries_are_reserved_logged_and_used():
    case, result = run(line())
    assert lcsvne.verify(case, result, against=ALL).empty
    # Of the square and its diagonal one link works, and the other four are held once each.
    assert result.metrics["link_protection_efficiency"] == 1 / 4
    assert [next(iter(own["risk"])) for own in result.decisions.recovery[0]] == [
        "link",
        "site",
        "site",
        "group",
    ]
    with pytest.raises(lcsvne.InputError, match="would reserve 3 on link A–C, which has 2 free"):
        run(line(), requests=2)


@pytest.mark.parametrize(
    ("place", "wrong", "message"),
    [
        (0, None, "it has no recovery for link A–B"),
        (3, None, "it has no recovery for group duct"),
        (0, {"links": []}, "if link A–B fails: link a–b has no new path"),
        (3, recovery({"group": "duct"}, "ACB"), "a new path over the failed link A–C"),
        (1, recovery({"site": "A"}, "ACB"), "node a is on A, which is down then"),
        (1, recovery({"site": "A"}, "CB", {"a": "C"}), "moves a to C, which is not its backup"),
        (0, recovery({"link": ["A", "B"]}, "DCB", {"a": "D"}), "neither lost nor cut off"),
        (1, {"risk": {"site": "Z"}}, '"Z" is not a site'),
    ],
)
def test_a_wrong_recovery_stops_the_run(place, wrong, message):
    answer = line()
    answer["recovery"][place : place + 1] = [answer["recovery"][place] | wrong] if wrong else []
    with pytest.raises(lcsvne.InputError, match=message):
        run(answer)


def test_it_is_held_only_to_what_it_claims():
    answer = line() | {"recovery": line()["recovery"][:1]}
    assert run(answer, ["link"])[1].metrics["accepted"] == 1
    assert run("risk", "link")[1].metrics["blocked_by"]["risk"] == 1
    with pytest.raises(lcsvne.InputError, match='"duct" is not one of facility, link'):
        run(answer, "duct")


def test_it_does_not_see_a_link_that_is_down_and_may_not_use_it():
    seen = []
    lcsvne.register(lambda _, substrate: seen.append(substrate) or line(), "Mine")
    case = scenario(SITES, LINKS, WANTED[:1], [{"link": ["A", "B"], "time": 0}], groups=DUCT)
    with pytest.raises(lcsvne.InputError, match="uses A–B, which is down"):
        lcsvne.run(case, "Mine")
    assert not seen[0].has_edge("A", "B")
    assert seen[0].graph["risk_groups"] == DUCT
