from itertools import permutations

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import linear_sum_assignment

from lcsvne.graph.matching import NO_EDGE, favour_rows, hungarian, trace_space

matrices = arrays(
    np.int64,
    st.tuples(st.integers(1, 5), st.integers(1, 6)),
    elements=st.sampled_from([NO_EDGE, NO_EDGE, 0, 1, 2, 3, 5]),
    fill=st.nothing(),
)


def complete_matchings(weight):
    rows, columns = weight.shape
    chosen = (weight[range(rows), match] for match in permutations(range(columns), rows))
    return [edges for edges in chosen if NO_EDGE not in edges]


@settings(max_examples=400)
@given(matrices)
def test_the_weight_equals_brute_force_or_the_stuck_rows_break_halls_condition(weight):
    match, _, _, stuck, _ = hungarian(weight, trace_space(0))
    every = complete_matchings(weight)
    if every:
        assert not len(stuck)
        assert len(set(match)) == len(weight)
        assert NO_EDGE not in weight[range(len(weight)), match]
        assert weight[range(len(weight)), match].sum() == max(edges.sum() for edges in every)
    else:
        assert (weight[stuck] != NO_EDGE).any(axis=0).sum() < len(set(stuck))


@settings(max_examples=400)
@given(matrices, st.integers(1, 4))
def test_among_the_heaviest_the_working_rows_get_the_most(weight, working):
    working = min(working, len(weight))
    match, row_label, column_label, stuck, _ = hungarian(weight, trace_space(0))
    if not len(stuck):
        final = favour_rows(weight, match, row_label, column_label, working)
        edges = weight[range(len(weight)), final]
        best = max((other.sum(), other[:working].sum()) for other in complete_matchings(weight))
        assert len(set(final)) == len(weight)
        assert (edges.sum(), edges[:working].sum()) == best


def test_large_matchings_equal_scipys():
    random = np.random.default_rng(1)
    for _ in range(20):
        weight = random.integers(0, 2**40, (40, 60))
        match = hungarian(weight, trace_space(0))[0]
        best = weight[linear_sum_assignment(weight, maximize=True)].sum()
        assert weight[range(40), match].sum() == best
