"""Exact: the embedding that adds the least reservation under FA's rules, by HiGHS."""

from lcsvne.accounting.claims import added, claim, overbooked
from lcsvne.algorithms.algorithm import SizeLimit
from lcsvne.algorithms.aware.program import Program, flow_variables
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.facts import Fact, Modelled, Recorder
from lcsvne.model.embedding import Cause, Embedding, Rejection, Solved, Status
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

LIMIT = SizeLimit(flow_variables, 800)
SEARCH_NODES = 200  # a bound on work rather than time, so that a replay never differs
_OPTIMAL, _INFEASIBLE = 0, 2


def exact(
    request: Request,
    view: SubstrateView,
    seed: int = 0,
    record: Recorder = None,
    seconds: float | None = None,
) -> Embedding | Rejection:
    """Solve one request's program: with bounded work, or for `seconds`, and then it may vary.

    Where the solver stops short, FA's answer stands in if it is better.
    """

    def adds(embedding: Embedding) -> int:
        return sum(added(view, claim(view.substrate, request, embedding)).tolist())

    facts: list[Fact] = []
    guess = search(request, view, seed, facts.append)
    if record:
        record(facts[0])
    if isinstance(guess, Rejection) and guess.cause == Cause.CANDIDATES:
        return guess._replace(solved=Solved(Status.INFEASIBLE))
    program = Program(request, view)
    result = program.solve({"time_limit": seconds} if seconds else {"node_limit": SEARCH_NODES})
    found = [guess] if isinstance(guess, Embedding) else []
    proved = False
    if result.x is not None:
        best = program.embedding(result.x)
        # The solver works to a tolerance, and the ledger does not.
        if overbooked(view, claim(view.substrate, request, best)) is None:
            found.append(best)
            proved = result.status == _OPTIMAL
    bound = max(result.get("mip_dual_bound") or 0, 0) * program.unit
    if record:
        heuristic = adds(guess) if isinstance(guess, Embedding) else None
        record(Modelled(program.variables, program.constraints, heuristic, bound))
    if not found:
        status = Status.INFEASIBLE if result.status == _INFEASIBLE else Status.OUT_OF_TIME
        assert isinstance(guess, Rejection)
        return Rejection(guess.cause, solved=Solved(status))
    best = min(found, key=adds)  # on a tie FA's, whose backups keep clear of the pool's peaks
    gap = 0.0 if proved or not adds(best) else max(1 - bound / adds(best), 0)
    return best._replace(solved=Solved(Status.FEASIBLE if gap else Status.OPTIMAL, gap))
