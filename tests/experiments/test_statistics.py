import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lcsvne.experiments.claims import Ordering, Ratio
from lcsvne.experiments.statistics import estimate


@given(st.lists(st.integers(-1000, 1000), min_size=2, max_size=12, unique=True))
def test_an_interval_equals_scipys(values):
    ours, theirs = estimate(values), stats.ttest_1samp(values, 0).confidence_interval(0.95)
    assert (ours.low, ours.high) == pytest.approx(theirs, abs=1e-6)


def test_one_value_has_no_interval():
    assert estimate([3]) == (3, math.inf)


def rows(**tables):
    """Each table is load by seed."""
    return [
        {"algorithm": name, "load": load + 1, "seed": seed, "m": value}
        for name, table in tables.items()
        for (load, seed), value in np.ndenumerate(np.array(table, float))
    ]


ABOVE = Ordering("A is above B", "m", [("A", "B")])


def test_a_verdict_follows_scipys_paired_test():
    random, seen = np.random.default_rng(3), set()
    for _ in range(60):
        base = random.normal(100, 30, 5)  # seeds differ far more than algorithms do
        a, b = base + random.normal(random.choice([-2, 0, 2]), 1, 5), base + random.normal(0, 1, 5)
        low, high = stats.ttest_rel(a, b).confidence_interval(0.95)
        finding = ABOVE.judge(rows(A=[a], B=[b]))
        expected = "holds" if low > 0 else "does not hold" if high < 0 else "inconclusive"
        assert finding.verdict == expected
        assert f"{(a - b).mean():+.3f} ± {(high - low) / 2:.3f}" in finding.evidence
        seen.add(expected)
    assert len(seen) == 3


def test_one_load_that_clearly_reverses_an_ordering_refutes_it():
    finding = ABOVE.judge(rows(A=[[9, 9.1, 9.2], [1, 1.01, 1.02]], B=[[2, 2, 2], [2, 2, 2]]))
    assert finding.verdict == "does not hold"
    assert "at 2 Erlangs" in finding.evidence


def test_the_loads_of_one_seed_are_not_taken_for_more_seeds():
    assert ABOVE.judge(rows(A=[[3, 2.1]] * 30, B=[[2, 2]] * 30)).verdict == "inconclusive"


def test_too_little_data_is_inconclusive():
    assert ABOVE.judge(rows(A=[[3]], B=[[1]]))[1:] == ("inconclusive", "needs two seeds or more")
    assert ABOVE.judge(rows(A=[[3, 4]]))[1:] == ("inconclusive", "needs runs of B")


@pytest.mark.parametrize(
    ("a", "verdict"),
    [([3, 3.1, 2.9], "holds"), ([1.8, 1.7, 1.9], "does not hold"), ([2, 3, 4], "inconclusive")],
)
def test_a_ratio(a, verdict):
    finding = Ratio("thrice", "m", ("A", "B"), (2.5, 3.5)).judge(rows(A=[a], B=[[1, 1, 1]]))
    low, high = np.exp(stats.ttest_1samp(np.log(a), 0).confidence_interval())
    assert finding.verdict == verdict
    assert f"({low:.2f} to {high:.2f})" in finding.evidence
