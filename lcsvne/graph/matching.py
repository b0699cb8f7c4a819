"""Maximum-weight matchings that cover every row, by the Hungarian method (Kuhn, 1955)."""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.model.numbers import Ints

NO_EDGE = -1
WEIGHT_BITS = 40  # weights stay below 2**40, which leaves room for `favour_rows`
_INFINITE = 1 << 62

# The moves of the method, as rows (move, row, column, amount) of its trace.
START, RELABEL, GROW, AUGMENT, STUCK = range(5)


def trace_space(rows: int) -> Ints:
    """Room for every move that `hungarian` can make with so many rows."""
    return np.empty((rows * (2 * rows + 2), 4), np.int64)


@kernel
def hungarian(weight: Ints, trace: Ints) -> tuple[Ints, Ints, Ints, Ints, int]:
    """Match every row to its own column for the greatest total weight, in O(rows² columns).

    Returns each row's column, the row labels, the column labels, the stuck rows and the
    number of moves. The stuck rows are none on success; otherwise they have fewer
    columns between them than they are rows (Hall's condition). Moves are written to
    `trace` unless it is empty.
    """
    rows, columns = weight.shape
    match = np.full(rows, -1, np.int64)  # per row: its column
    owner = np.full(columns, -1, np.int64)  # per column: its row
    # An edge's two labels add up to its weight or more. It is tight if they add up exactly.
    row_label = np.zeros(rows, np.int64)
    column_label = np.zeros(columns, np.int64)
    for row in range(rows):
        for column in range(columns):
            row_label[row] = max(row_label[row], weight[row, column])
    # Each row in turn is the root of a tree of tight edges, which grows to an unmatched column.
    slack = np.empty(columns, np.int64)  # per column: how far from tight its best edge is
    parent = np.empty(columns, np.int64)  # per column: the tree's row at the other end of that
    in_tree = np.empty(columns, np.int64)  # per column: 1 once the tree has reached it
    tree_rows = np.empty(rows, np.int64)  # its first `grown` entries, the root first
    moves = 0

    for root in range(rows):
        for column in range(columns):
            slack[column] = _INFINITE
            in_tree[column] = 0
        moves = _log(trace, moves, START, root, -1, 0)
        row = root
        grown = 0
        while row >= 0:
            tree_rows[grown] = row
            grown += 1
            best = -1
            least = _INFINITE
            for column in range(columns):
                if in_tree[column]:
                    continue
                if weight[row, column] != NO_EDGE:
                    gap = row_label[row] + column_label[column] - weight[row, column]
                    if gap < slack[column]:
                        slack[column] = gap
                        parent[column] = row
                # On equal slack an unmatched column ends the search sooner; then file order.
                if slack[column] < least or (
                    slack[column] == least and best >= 0 and owner[column] < 0 <= owner[best]
                ):
                    best = column
                    least = slack[column]
            if best < 0:
                moves = _log(trace, moves, STUCK, root, -1, 0)
                return match, row_label, column_label, tree_rows[:grown], moves
            if least > 0:  # shift the labels until the edge to `best` is tight
                for member in range(grown):
                    row_label[tree_rows[member]] -= least
                for column in range(columns):
                    if in_tree[column]:
                        column_label[column] += least
                    elif slack[column] < _INFINITE:
                        slack[column] -= least
                moves = _log(trace, moves, RELABEL, parent[best], best, least)
            in_tree[best] = 1
            row = owner[best]
            moves = _log(trace, moves, GROW if row >= 0 else AUGMENT, parent[best], best, 0)
        while best >= 0:  # flip the path from the unmatched column back to the root
            row = parent[best]
            owner[best] = row
            given_up = match[row]
            match[row] = best
            best = given_up
    return match, row_label, column_label, tree_rows[:0], moves


@kernel
def _log(trace: Ints, moves: int, move: int, row: int, column: int, amount: int) -> int:
    """Write a move to `trace` unless that is empty, and return the new number of moves."""
    if len(trace):
        trace[moves, 0] = move
        trace[moves, 1] = row
        trace[moves, 2] = column
        trace[moves, 3] = amount
    return moves + 1


@kernel
def favour_rows(weight: Ints, match: Ints, row_label: Ints, column_label: Ints, rows: int) -> Ints:
    """Among the maximum-weight matchings, one that gives the first `rows` the most weight.

    By duality those are the matchings that use tight edges only and cover every column
    with a positive label, so one more assignment on the tight edges finds it. `match`
    stands unless another does strictly better.
    """
    must_cover = (len(weight) + 1) << WEIGHT_BITS  # outweighs all the rows together
    # Row by column: the weights of the second assignment.
    second = np.full(weight.shape, NO_EDGE, np.int64)
    for row in range(len(weight)):
        for column in range(weight.shape[1]):
            tight = weight[row, column] == row_label[row] + column_label[column]
            if tight and weight[row, column] != NO_EDGE:
                second[row, column] = must_cover if column_label[column] > 0 else 0
                if row < rows:
                    second[row, column] += weight[row, column]
    other = hungarian(second, np.empty((0, 4), np.int64))[0]
    gain = 0
    for row in range(rows):
        gain += weight[row, other[row]] - weight[row, match[row]]
    return other if gain > 0 else match
