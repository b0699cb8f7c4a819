"""Exact: the embedding that adds the least reservation under FA's rules, by HiGHS."""

from functools import partial

from lcsvne.accounting.reservations import added_in_all, overbooked, reservation_of
from lcsvne.algorithms.algorithm import SizeLimit
from lcsvne.algorithms.aware.program import Program, flow_variables
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.facts import Fact, Modelled, Recorder
from lcsvne.algorithms.limits import slow_paths
from lcsvne.model.embedding import Cause, Embedding, Rejection, Solved, SolverStatus
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

LIMIT = SizeLimit(flow_variables, 800)
SEARCH_NODES = 200  # a bound on work rather than time, so that one scipy always agrees with itself


def exact(
    request: Request,
    view: SubstrateView,
    seed: int = 0,
    record: Recorder = None,
    seconds: float | None = None,
) -> Embedding | Rejection:
    """Embed a request so that it adds the least reservation, by solving its integer program.

    The solver's work is bounded; given `seconds` its time is, and then the answer may vary.
    Where it stops short, FA's answer stands in if it is better.
    """

    adds = partial(added_in_all, view, request)  # the objective

    facts: list[Fact] = []
    guess = search(request, view, seed, facts.append)
    if record:
        record(facts[0])  # FA's cost table, which says where each node fits
    if isinstance(guess, Rejection) and (
        guess.cause == Cause.CANDIDATES or (guess.too_slow and guess.too_slow.is_nearest)
    ):
        return guess._replace(solved=Solved(SolverStatus.INFEASIBLE))
    program = Program(request, view)
    result = (
        program.solve(time_limit=seconds) if seconds else program.solve(node_limit=SEARCH_NODES)
    )
    found = [guess] if isinstance(guess, Embedding) else []
    proved = False
    if result.values is not None:
        solution = program.embedding(result.values)
        # The solver works to a tolerance, and the ledger does not.
        fits = overbooked(view, reservation_of(view.substrate, request, solution)) is None
        if fits and not any(slow_paths(view.substrate, request, solution)):
            found.append(solution)
            proved = result.is_optimal
    bound = max(result.bound, 0) * program.unit  # no embedding adds less
    if record:
        heuristic = adds(guess) if isinstance(guess, Embedding) else None
        record(Modelled(program.variables, program.constraints, heuristic, bound))
    if not found:
        status = SolverStatus.INFEASIBLE if result.is_infeasible else SolverStatus.OUT_OF_TIME
        assert isinstance(guess, Rejection)
        return Rejection(guess.cause, solved=Solved(status))
    best = min(found, key=adds)  # on a tie FA's, whose backups keep clear of the pool's peaks
    gap = 0.0 if proved or not adds(best) else max(1 - bound / adds(best), 0)
    status = SolverStatus.FEASIBLE if gap else SolverStatus.OPTIMAL
    return best._replace(solved=Solved(status, gap))
