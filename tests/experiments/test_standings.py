import pytest
from scipy import stats

from lcsvne.experiments.claims import BLOCKING, R_N, REVENUE, standings


def rows(**blocking):
    """Per algorithm: its blocking for each seed. It earns what it does not block."""
    return [
        {"algorithm": name, "load": 10, "seed": seed, BLOCKING: share, REVENUE: 1 - share}
        for name, shares in blocking.items()
        for seed, share in enumerate(shares)
    ]


def test_it_names_the_best_with_its_lead_over_the_next():
    best, second = [0.10, 0.12, 0.08], [0.20, 0.23, 0.17]
    finding, evidence = standings(rows(C=[0.5] * 3, B=second, A=best))
    assert finding == "A did best: it blocks 10.0% of the requests, against 20.0% for the next, B."
    low, high = stats.ttest_rel(second, best).confidence_interval()
    assert f"lead is 10.00 ± {50 * (high - low):.2f} percentage points." in evidence
    assert "It earns 12.5% more than B" in evidence
    assert evidence.endswith("C blocks the most, 50.0%.")


@pytest.mark.parametrize(
    ("blocking", "said"),
    [
        ({"A": [0.1, 0.3], "B": [0.3, 0.2]}, "which could be chance"),
        ({"A": [0.1], "B": [0.2]}, "it takes two seeds to tell a lead from chance"),
        ({"A": [0.0, 0.0], "B": [0.0, 0.0]}, "A and B tie"),
        ({"A": [0.25]}, "A blocks 25.0% of the requests"),
        (
            {"A": [0.1, 0.9], "B": [0.2]},
            "A did best: it blocks 10.0%",
        ),  # on the seed that both have
    ],
)
def test_it_claims_no_more_than_the_runs_show(blocking, said):
    assert said in " ".join(standings(rows(**blocking)))


def test_no_runs_give_no_standings():
    assert standings([]) is None


@pytest.mark.parametrize(
    ("backed", "ending"),
    [("B", " A keeps no backups, so this is not like for like."), ("AB", " B."), ("", " B.")],
)
def test_it_says_when_only_some_keep_backups(backed, ending):
    table = [
        row | {"accepted": 9, R_N: 1.5 if row["algorithm"] in backed else None}
        for row in rows(A=[0.1, 0.2], B=[0.3, 0.5])
    ]
    assert standings(table)[1].endswith(ending)
