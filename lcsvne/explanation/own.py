"""A plug-in's steps: those that it adds itself, its matching, and what completes its answer."""

from lcsvne.algorithms.facts import (
    Answered,
    Attempted,
    Fact,
    Grouped,
    Matched,
    Noted,
    Offered,
    Picked,
    Rerouted,
    Routed,
    Weighed,
)
from lcsvne.algorithms.steps import GraphRow, Narrator, weight
from lcsvne.explanation import nodes, pooling, routing
from lcsvne.explanation.delays import explain_rerouting
from lcsvne.explanation.matching import explain_matching
from lcsvne.wording import counted

_MOST_SCORES = 30  # in a table


def explain_function(narrator: Narrator, facts: list[Fact]) -> None:
    """What a plug-in did until it returned. Of several matchings, the last is told in full."""
    request, view, narrator.measure = narrator.request, narrator.view, "score"
    for node, demand in enumerate(request.demand.tolist()):
        usable = (
            site for site in request.candidates(node) if view.capacity[site] >= max(demand, 1)
        )
        narrator.rows.append(GraphRow((node,), False, tuple(usable)))
    narrator.note(checked=len(request.nodes), rows=frozenset(range(len(request.nodes))))
    graphs = [fact for fact in facts if isinstance(fact, Offered)]
    if graphs:
        narrator.rows = list(graphs[-1].rows)
    scores: dict[int, float] = {}
    for earlier, fact in zip([None, *facts], facts, strict=False):
        if isinstance(fact, Noted):
            scores = fact.scores or scores
            _explain_note(narrator, fact, {} if graphs else scores)
        elif isinstance(fact, Matched) and graphs and earlier is graphs[-1]:
            _explain_graph(narrator, graphs[-1])
            explain_matching(narrator, fact)
        elif isinstance(fact, Answered) and fact.working:
            _explain_answer(narrator, fact, {} if graphs else scores)


def _explain_note(narrator: Narrator, noted: Noted, scores: dict[int, float]) -> None:
    placed = _place(narrator, noted.working, noted.backup, scores)
    ranked = sorted(noted.scores, key=lambda site: -noted.scores[site])[:_MOST_SCORES]
    cells = {site: [weight(noted.scores[site])] for site in ranked}
    text, _, detail = noted.text.strip().partition("\n")
    narrator.say(
        "own",
        text,
        narrator.table(("Data centre", "Score"), cells),
        " ".join(detail.split()),
        rows=placed,
        scores=noted.scores,
        source=noted.source,
    )


def _place(
    narrator: Narrator, working: dict[int, int], backup: dict[int, int], scores: dict[int, float]
) -> list[int]:
    """Put hosts on the board, and return the rows that change. Each keeps the latest `scores`."""
    match = dict(working)
    for node, site in backup.items():
        rows = (n for n, row in enumerate(narrator.rows) if row.backup and node in row.nodes)
        row = next(rows, len(narrator.rows))
        if row == len(narrator.rows):
            narrator.rows.append(narrator.rows[node]._replace(backup=True))
        match[row] = site
    changed = [row for row, site in match.items() if narrator.board.match.get(row) != site]
    for row in changed:
        scored = scores.keys() & narrator.rows[row].sites
        narrator.edge_weights |= {(row, site): scores[site] for site in scored}
    narrator.note(rows=narrator.board.rows | set(match), match={**narrator.board.match, **match})
    return changed


def _explain_graph(narrator: Narrator, graph: Offered) -> None:
    narrator.note(rows=frozenset(range(len(graph.rows))), match={})
    edges = counted(sum(len(row.sites) for row in graph.rows), "edge")
    detail = f"it has {counted(len(graph.rows), 'row')} and {edges}."
    if graph.shift:
        detail += f" So that no weight is below 0, each is raised by {weight(graph.shift)}."
    narrator.say("graph", "it hands a graph to the matching.", None, detail, source=graph.source)


def _explain_answer(narrator: Narrator, answer: Answered, scores: dict[int, float]) -> None:
    has_steps = bool(narrator.steps)
    backups = {node: site for node, site in enumerate(answer.backup) if site >= 0}
    _place(narrator, dict(enumerate(answer.working)), backups, scores)
    rows = narrator.rows
    match = {
        row: site
        for row, site in narrator.board.match.items()
        if not rows[row].backup or backups.get(rows[row].nodes[0]) == site
    }
    narrator.note(match=match, rows=frozenset(match))
    narrator.say(
        "answer",
        f"it returns where the nodes work{', and their backups' * bool(backups)}.",
        narrator.table(
            ("Data centre", "Who"), {s: [rows[r].name(narrator.request)] for r, s in match.items()}
        ),
        "" if has_steps else "it adds no steps of its own. `lcsvne.step` would add one.",
        source=answer.source,
    )


def explain_completion(narrator: Narrator, facts: list[Fact]) -> None:
    """The backups and the paths that were found for a plug-in's answer."""
    request = narrator.request
    for fact in facts:
        if isinstance(fact, Weighed):
            sites = {s for n in range(len(request.nodes)) for s in request.candidates(n)}
            _keep_working(narrator)
            narrator.note(weights={site: fact.weight.item(site) for site in sites})
        elif isinstance(fact, Grouped | Picked):
            nodes.explain_nodes(narrator, [fact])
        elif isinstance(fact, Routed):
            (routing.explain_trees if fact.by_tree else routing.explain_rest)(narrator, fact)
        elif isinstance(fact, Rerouted):
            explain_rerouting(narrator, fact)
        elif isinstance(fact, Attempted):
            _keep_working(narrator)
            pooling.explain_around(narrator, fact)


def _keep_working(narrator: Narrator) -> None:
    """Take the backups off the board, since they are about to be chosen."""
    match = {row: s for row, s in narrator.board.match.items() if not narrator.rows[row].backup}
    narrator.note(match=match, rows=frozenset(match), weights={})
