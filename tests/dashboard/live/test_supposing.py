"""Failures that Plan supposes, in Live."""

from itertools import combinations

import pytest

from lcsvne.model.risks import RiskKind
from tests.dashboard.asking import after, run_of, walk, words


@pytest.fixture(scope="module")
def carrier():
    return walk(None, ("configure", {"scenario": "regional-carrier"}))


def test_any_two_risks_can_be_supposed(carrier):
    risks = run_of(carrier).scenario.substrate.risks
    names = {
        0: "data centre in Vienna",
        risks.number(RiskKind.LINK, 2): "link Linz–Ried",
        risks.number(RiskKind.SITE, 10): "whole site in Graz",
        risks.number(RiskKind.GROUP, 0): "group “Liezen duct”",
    }
    for one, other in combinations(names, 2):
        reply = after(carrier | {"supposed": [one, other], "request": None}, ("show",))
        said = f"Suppose we lose the {names[one]} and the {names[other]}."
        assert said in words(reply["panels"]["headline"])
    links = [risks.number(RiskKind.LINK, link) for link in (2, 3)]
    reply = after(carrier | {"supposed": links}, ("show",))
    assert "the links Linz–Ried and Ried–Salzburg." in words(reply["panels"]["headline"])


def test_a_supposed_failure_opens_on_the_chosen_network_touched_or_not(carrier):
    told = {
        network.number: after(carrier | {"supposed": [0], "request": network.number}, ("show",))
        for network in run_of(carrier).moment(carrier["position"]).active
    }
    assert all(reply["request"] == number for number, reply in told.items())
    assert all("Suppose" in words(reply["panels"]["headline"]) for reply in told.values())
    spared = {"is not affected" in words(reply["panels"]["content"]) for reply in told.values()}
    assert spared == {True, False}
