"""The built-in algorithms: the paper's six, and five that go beyond it."""

from functools import partial

from lcsvne.algorithms import end_to_end, joint
from lcsvne.algorithms.algorithm import Algorithm, Family
from lcsvne.algorithms.anycast import anycast
from lcsvne.algorithms.aware import exact
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.aware.tuning import FOR_SITES, TUNED, Tuning
from lcsvne.algorithms.links import Router
from lcsvne.algorithms.multicast import multicast
from lcsvne.algorithms.sequential import sequential
from lcsvne.explanation import nodes, pooling, routing
from lcsvne.explanation import pseudocode as code
from lcsvne.model.embedding import Sharing
from lcsvne.model.risks import ANY_FACILITY, ANY_FACILITY_OR_LINK, ANY_RISK, NOTHING, Protection
from lcsvne.registry.staged import LinkMapping, NodeMapping, staged

HEAVIEST = NodeMapping(
    joint.maximum_weight,
    code.WEIGH + code.WORKING_ROWS + code.GROUP_ROWS + code.HUNGARIAN + code.TIE,
    nodes.explain_nodes,
)
RANDOM = NodeMapping(
    joint.random_selection,
    code.WORKING_ROWS + code.GROUP_ROWS + code.LOTS + code.HUNGARIAN,
    nodes.explain_nodes,
)
ONE_TO_ONE = NodeMapping(
    joint.one_to_one,
    code.WEIGH + code.WORKING_ROWS + code.OWN_ROWS + code.HUNGARIAN + code.TIE,
    nodes.explain_nodes,
)
SEQUENTIAL = NodeMapping(sequential, code.WEIGH + code.ONE_BY_ONE, nodes.explain_nodes)

MULTICAST = LinkMapping(
    Router(multicast, Sharing.WITHIN_REQUEST, by_tree=True), code.TREES, routing.explain_trees
)
ANYCAST = LinkMapping(Router(anycast, Sharing.WITHIN_REQUEST), code.SPURS, routing.explain_spurs)
END_TO_END = LinkMapping(
    Router(end_to_end.shared, Sharing.WITHIN_REQUEST), code.END_TO_END, routing.explain_end_to_end
)
DEDICATED = LinkMapping(
    Router(end_to_end.dedicated, Sharing.DEDICATED), code.PAIRINGS, routing.explain_pairings
)


def priced_search(
    *,
    name: str,
    summary: str,
    colour: str,
    protects: Protection = ANY_FACILITY,
    tuning: Tuning = TUNED,
) -> Algorithm:
    """An algorithm that runs FA's search, with pooled backups for what it `protects` against."""
    return Algorithm(
        name=name,
        summary=summary,
        colour=colour,
        embed=partial(search, protects=protects, tuning=tuning),
        sharing=Sharing.POOLED if protects else Sharing.WITHIN_REQUEST,
        protects=protects,
        pseudocode=code.priced_search(protects, tuning),
        explain=pooling.explain_search,
        family=Family.OURS,
        sees_past=True,
    )


# fmt: off
_PAPERS = (
    staged(HEAVIEST, MULTICAST, name="MW-MC", colour="#0b7a75",
           summary="heaviest matching, multicast trees"),
    staged(HEAVIEST, ANYCAST, name="MW-AC", colour="#62a032",
           summary="heaviest matching, anycast spurs"),
    staged(RANDOM, MULTICAST, name="RS-MC", colour="#35a7c9",
           summary="random matching, multicast trees"),
    staged(RANDOM, ANYCAST, name="RS-AC", colour="#cf6aa8",
           summary="random matching, anycast spurs"),
    staged(SEQUENTIAL, END_TO_END, name="SE", colour="#8d6b49",
           summary="working first, then backups (reconstruction)"),
    staged(ONE_TO_ONE, DEDICATED, name="Full-P", colour="#64708a",
           summary="nothing shared (reconstruction)"),
)
# fmt: on
_BEYOND = (
    priced_search(
        name="FA",
        summary="failure-aware: backups pooled across requests",
        colour="#c2189b",
    ),
    priced_search(
        name="FA-Link",
        summary="pooled backups that also survive a cut link",
        colour="#7a1f5c",
        protects=ANY_FACILITY_OR_LINK,
    ),
    priced_search(
        name="FA-Risk",
        summary="pooled backups that also survive a link, a site or a group",
        colour="#22304d",
        protects=ANY_RISK,
        tuning=FOR_SITES,
    ),
    priced_search(
        name="Unprotected",
        summary="FA's search, with no backups",
        colour="#98935a",
        protects=NOTHING,
    ),
    Algorithm(
        name="Exact",
        summary="least added reservation, against data centre failures; small scenarios only",
        colour="#7468d9",
        embed=exact.exact,
        sharing=Sharing.POOLED,
        protects=ANY_FACILITY,
        pseudocode=code.PROGRAM,
        explain=pooling.explain_program,
        family=Family.OURS,
        limit=exact.LIMIT,
        uses_solver=True,
        sees_past=True,
    ),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _PAPERS + _BEYOND}
PAPERS_SIX = tuple(algorithm.name for algorithm in _PAPERS)
DEFAULT_ALGORITHM = "MW-MC"
GROUP_PLANNER = "FA-Risk"  # the one to offer for a scenario's groups
