"""The parts that the built-in algorithms' pseudocode is put together from, in our own words."""

from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.algorithms.steps import Line, Phase
from lcsvne.model.risks import ANY_FACILITY, Protection, RiskKind
from lcsvne.wording import listed

OWN = Phase("own", "Its own steps")
PRUNING = Phase("pruning", "Candidates")
AUXILIARY = Phase("auxiliary", "Auxiliary graph")
MATCHING = Phase("matching", "Matching")
WORKING_NODES = Phase("working", "Working nodes")
BACKUPS = Phase("backups", "Backups")
LINKS = Phase("links", "Links")
PLACEMENT = Phase("placement", "Placement")
MODEL = Phase("model", "Exact model")
PATHS = Phase("paths", "Working paths")
POOL = Phase("pool", "Pooled backups")
RISKS = Phase("risks", "Other risks")
OUTCOME = Phase("outcome", "Outcome")

# The paper's node mappings.
_EACH_NODE = PRUNING.lines(each_node="for each virtual node:")
KEEP_FIXED = PRUNING.lines(fixed="leave each fixed node and backup where it is")
PRUNE = (
    *_EACH_NODE,
    *PRUNING.lines(
        prune="  strike out candidates that lack its demand",
        short="  if fewer than two are left: block",
    ),
    *KEEP_FIXED,
)
WEIGH = PRUNING.lines(weigh="weight of a data centre = free capacity × free bandwidth of its links")
WORKING_ROWS = AUXILIARY.lines(working_row="add a row for each node, joined to its candidates")
OWN_ROWS = AUXILIARY.lines(own_row="add a backup row for each node, joined to the same")
GROUP_ROWS = AUXILIARY.lines(
    count="count the nodes that can use each data centre",
    until_grouped="while a node has no group:",
    group="  group the nodes that can use the data centre with the highest count",
    group_row="  add a backup row, joined to what all of them can use",
)
LOTS = AUXILIARY.lines(lots="draw a random weight for each edge")
HUNGARIAN = MATCHING.lines(
    label="label rows with their top weight, data centres with 0",
    root="for each row, grow a search tree from it:",
    relabel="  no tight edge leaves the tree: shift the labels",
    grow="  one leads to a taken data centre: add its row",
    augment="  one leads to a free one: the rows on the way move over",
    stuck="  no edge at all leaves the tree: block",
    total="the matching is now a heaviest one",
)
TIE = MATCHING.lines(tie="on a tie, give the working rows the most")
_GROUPED_BACKUPS = BACKUPS.lines(
    no_backup="if a node has no candidate left: block",
    count_left="count the nodes that can use each data centre left",
    group_left="group the nodes by the highest count, until all have a group",
    pick_backup="each group takes the heaviest data centre that all its nodes can use",
)
ONE_BY_ONE = (
    WORKING_NODES.lines(
        by_demand="for each node, the largest demand first:",
        pick="  take its heaviest candidate that is not taken",
        none_left="  if all are taken: block",
    )
    + _GROUPED_BACKUPS
)

# The paper's link mappings.
_EACH_LINK = LINKS.lines(
    each_link="for each virtual link:",
    cut="  set aside links that lack its bandwidth",
)
_WORKING_FIRST = _EACH_LINK + LINKS.lines(
    shortest="  take a shortest working path",
    each_link_again="then, for each virtual link:",
    cut_again="  set aside links that lack its bandwidth",
)
_NO_ROUTE = LINKS.lines(no_route="if a search finds no route: block")
_SHARE = LINKS.lines(share="  reserve each substrate link once") + _NO_ROUTE
IN_TIME = LINKS.lines(in_time="route again each path that is over its delay limit, or else block")
SPURS = (
    *_WORKING_FIRST,
    *LINKS.lines(spur="  join each backup to the working path by the shortest spur"),
    *_SHARE,
)
TREES = (
    *_EACH_LINK,
    *LINKS.lines(
        steiner="  join the working and backup data centres of its ends by a smallest tree",
        tree_paths="  read its three paths off the tree",
    ),
    *_SHARE,
)
END_TO_END = (
    *_WORKING_FIRST,
    *LINKS.lines(end_to_end="  take a shortest path from each backup to the other end"),
    *_SHARE,
)
PAIRINGS = (
    *_EACH_LINK,
    *LINKS.lines(pairings="  take a shortest path for each pairing of working and backup"),
    *_NO_ROUTE,
)

# The outcome, with which every algorithm ends.
_DECIDED = OUTCOME.lines(
    reserve="accepted: reserve capacity and bandwidth",
    earn="  earn the node demand plus the bandwidth",
    proof="blocked: reserve nothing, for this reason",
)
_CHECK = OUTCOME.lines(check="  if the nodes were the cause: was there a mapping after all?")
_ASK = OUTCOME.lines(ask="  on request: could it have fitted, with pooled backups?")
ENDING = _DECIDED + _ASK
STAGED_ENDING = _DECIDED + _CHECK + _ASK
FAULT = OUTCOME.lines(fault="an exception or a broken rule stops the run")

# Beyond the paper.
_CAN_WORK = _EACH_NODE + PRUNING.lines(can_work="  it can work where its demand is free")
_CAN_PROTECT = PRUNING.lines(can_protect="  it can have its backup where that failure leaves room")
_HOMELESS = PRUNING.lines(homeless="  if that leaves no choice: block")
_EACH_FAILURE = POOL.lines(each_failure="for each node, suppose that its data centre fails:")
_ADD = POOL.lines(add="  reserve only what exceeds the worst failure so far")
PROGRAM = (
    *_CAN_WORK,
    *_CAN_PROTECT,
    *_HOMELESS,
    *MODEL.lines(
        program="write every placement and path as one integer program, for data centre failures",
        solve="find the least added reservation, with bounded work",
    ),
    *PATHS.lines(read_path="read each working path off the solution"),
    *_EACH_FAILURE,
    *POOL.lines(read_backup="  read its backup and paths off the solution"),
    *_ADD,
    *ENDING,
)


def priced_search(protects: Protection, tuning: Tuning) -> tuple[Line, ...]:
    """The lines of FA's search, with backups for what it `protects` against."""
    again = f"place again, up to {tuning.placements} times (twice that with limits on delay)"
    placing = PLACEMENT.lines(
        price="price data centres and links: the fuller, the dearer",
        again="after a failed try, double the price of the data centre to blame",
        first="place the nodes, each where it is cheapest and near its neighbours",
        backtrack="  back up from dead ends; if all ways are dead: block",
        move="move single nodes while the estimate falls",
    )
    usable = _CAN_WORK + (_CAN_PROTECT if protects else ()) + _HOMELESS
    return usable + placing + around_nodes(protects, again) + ENDING


def around_nodes(protects: Protection, otherwise: str = "block") -> tuple[Line, ...]:
    """The lines of FA's search once the nodes are placed. A failure leads to `otherwise`."""
    lines = PATHS.lines(
        by_size="for each virtual link, the largest first:",
        cheapest="  take the cheapest path with room",
        rip_up="  if it has none: rip all up, and put it first",
        stuck_again=f"  if that fails too: {otherwise}",
    )
    if protects:
        lines += (
            *_EACH_FAILURE,
            *POOL.lines(quote="  price each backup by what it and its paths add to the pool"),
            *_ADD,
            *POOL.lines(no_spare=f"  if none has room: {otherwise}"),
        )
    if others := [kind for kind in RiskKind if kind in protects - ANY_FACILITY]:
        lines += RISKS.lines(
            each_risk=f"for each {listed(others, joint='or')} that touches the request:",
            recover="  move what it hits, and reserve what exceeds the worst risk so far",
            no_recovery=f"  if there is no room: {otherwise}",
        )
    return lines


# Plug-ins.
FUNCTION = (
    *OWN.lines(
        own="the function adds a step",
        graph="it hands a graph to the matching",
    ),
    *HUNGARIAN,
    *TIE,
    *Phase("answer", "What it returns").lines(answer="it returns where the nodes work"),
)
CALLED = WORKING_NODES.lines(called="another algorithm places the nodes")
_REST = LINKS.lines(
    given="keep each path that was given",
    rest="give each other path a shortest way with room",
)


def completion(protects: Protection) -> tuple[Line, ...]:
    """The lines of all the ways in which a plug-in's answer may be completed."""
    if not protects:
        return _REST + _NO_ROUTE + IN_TIME
    return _GROUPED_BACKUPS + TREES[:-1] + _REST + _NO_ROUTE + IN_TIME + around_nodes(protects)
