"""Mixed-integer programs, solved by HiGHS: scipy's, or in a browser its WebAssembly build."""

import sys
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats, Ints

_OPTIMAL, _INFEASIBLE = 0, 2  # statuses of `scipy.optimize.milp`


class Milp(NamedTuple):
    """Minimise `cost` · x, with 0 ≤ x ≤ `most` and `least` ≤ A x ≤ `greatest`."""

    cost: Floats
    is_whole: Floats  # 1 for an integer variable
    most: Floats
    row: Ints  # of each entry of A; entries in one place add up
    column: Ints
    factor: Floats
    least: Floats
    greatest: Floats


class MilpResult(NamedTuple):
    values: Floats | None  # of the best solution that was found
    is_optimal: bool
    is_infeasible: bool
    bound: float  # no solution costs less


def solve(program: Milp, **options: float) -> MilpResult:
    """Solve with scipy's options `node_limit`, `time_limit` and `mip_rel_gap`."""
    if sys.platform == "emscripten":
        return _solve_in_browser(program, options)
    from scipy import optimize, sparse  # slow to import, and seldom needed

    places = program.row.astype(np.int32), program.column.astype(np.int32)  # for scipy 1.14
    matrix = sparse.csr_array((program.factor, places), (len(program.least), len(program.cost)))
    result = optimize.milp(
        program.cost,
        constraints=optimize.LinearConstraint(matrix, program.least, program.greatest),
        integrality=program.is_whole,
        bounds=optimize.Bounds(0, program.most),
        options=options,
    )
    bound = result.get("mip_dual_bound") or 0
    return MilpResult(result.x, result.status == _OPTIMAL, result.status == _INFEASIBLE, bound)


def _solve_in_browser(program: Milp, options: dict[str, float]) -> MilpResult:
    """Hand the program, with its matrix in compressed rows, to `assets/site/highs.mjs`."""
    import highs
    from pyodide.ffi import to_js

    width = len(program.cost)
    places, entry = np.unique(
        program.row.astype(np.int64) * width + program.column, return_inverse=True
    )
    model = {
        "colCost": program.cost,
        "colLower": np.zeros(width),
        "colUpper": program.most,
        "integrality": program.is_whole,
        "rowLower": program.least,
        "rowUpper": program.greatest,
        "starts": np.searchsorted(places // width, np.arange(len(program.least) + 1)),
        "indices": places % width,
        "values": np.bincount(entry, program.factor),
    }
    lists = {name: array.tolist() for name, array in model.items()}
    values, *verdict = highs.solve(to_js(lists), to_js(options)).to_py()
    return MilpResult(np.array(values) if values else None, *verdict)
