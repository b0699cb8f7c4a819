"""The lessons' captions against their runs. `test_distance.py` has the lesson on delay."""

import math
import re

import networkx as nx
import pytest

from dashboard.debugger import view as debugger
from dashboard.debugger.state import DebuggerState, worked_out
from dashboard.lessons import book
from dashboard.lessons.page import Stage
from dashboard.lessons.talk import MOST_CAPTION
from dashboard.live import view as live
from dashboard.ui.rich_text import RichText
from lcsvne.model.numbers import amount
from lcsvne.planning.impacts import pair_impacts, single_impacts
from lcsvne.simulation.effects import Effect
from lcsvne.simulation.status import State, live_path
from tests.dashboard.asking import RUNS, after, found, send, words

NUMBER = re.compile(r"(?<![\w.])\d+(?:[,.]\d+)*%?")


def page(lesson, number):
    return book.pages(RUNS, lesson - 1)[number - 1]


def stage(lesson, number, algorithm=None):
    state = page(lesson, number).state
    run = state.run.but(algorithm=algorithm or state.run.algorithm)
    return Stage(RUNS, run, position=state.position)


def step(lesson, number, ahead=0):
    state = DebuggerState(**page(lesson, number).visit[1])
    story = worked_out(RUNS, state).story
    return story, story.steps[state.step + ahead]


def links(of):
    """What each link has reserved, as working and backup."""
    return of.moment.substrate.by_kind(of.moment.reserved)[1]


def graph_of(of):
    return nx.Graph(of.moment.substrate.ends.tolist())


def weight(of, name):
    substrate, site = of.moment.substrate, of.labels.index(name)
    around = substrate.bandwidth[(substrate.ends == site).any(axis=1)].sum()
    return amount(substrate.capacity[site]) * amount(around)


def hops(of):
    return [int((links(of)[:, use] > 0).sum()) for use in (0, 1)]


def two_failures():
    moments = [stage(4, 6, name).moment for name in ("FA", "MW-MC")]
    harmful = [pair_impacts(moment, 1, False).harmful for moment in moments]
    return [math.comb(moments[0].substrate.size, 2), *harmful, *(len(m.active) for m in moments)]


def idle_share():
    reserved = links(stage(4, 1, "MW-MC"))
    return f"{reserved[:, 1].sum() / reserved.sum():.0%}"


def heaviest():
    story, _ = step(6, 18)
    graph = nx.Graph()
    graph.add_weighted_edges_from((f"r{r}", s, heavy) for (r, s), heavy in story.weights.items())
    return sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph, True))


def revenue(of):
    return round(of.replay.metrics(of.position)["time_average_revenue"])


def blocked(of):
    return of.replay.metrics(of.position)["blocking_probability"]


def won_back():
    bare, paper, pooled = (revenue(stage(4, 1, name)) for name in ("Unprotected", "MW-MC", "FA"))
    return [bare, f"{(pooled - paper) / (bare - paper):.0%}"]


# The numbers that a page's panels and map do not show, worked out again from its run.
NOT_ON_SHOW = {
    (1, 3): lambda: [amount(stage(1, 3).request.demand[1:].sum())],
    (2, 3): lambda: [weight(stage(2, 3), name) for name in "CF"],
    (3, 2): lambda: hops(stage(3, 2)),
    (3, 4): lambda: [
        figure
        for side in (stage(3, 4), stage(3, 4, "MW-MC"))
        for figure in (sum(hops(side)), hops(side)[1], amount(links(side).sum()))
    ],
    (4, 1): lambda: [idle_share(), RUNS.usual("germany50").load],
    (4, 5): won_back,
    (4, 6): two_failures,
    (5, 5): lambda: [f"{blocked(stage(5, 5, 'FA')):.1%}"],
    (6, 19): lambda: [heaviest()],
}


@pytest.mark.parametrize("lesson", [1, 2, 3, 4, 5, 6, 8])
def test_each_number_is_on_its_page_or_is_worked_out_again(lesson):
    for number, each in enumerate(book.pages(RUNS, lesson - 1), 1):
        reply = after(None, ("lesson", {"number": lesson - 1, "page": number - 1}))
        if each.visit:
            reply = send(debugger, each.visit[1], "show")
        panels = [tree for name, tree in reply["panels"].items() if name != "lesson"]
        shown = set(NUMBER.findall(" ".join(map(words, panels))))
        for value in NOT_ON_SHOW.get((lesson, number), list)():
            shown.add(value if isinstance(value, str) else f"{value:,g}")
        assert set(NUMBER.findall(each.text.replace("Algorithm 1", ""))) <= shown, number
        text = RichText()
        text.caption(each.text)
        text.blocks(each.prose.body if each.prose else "")
        assert not text.problems
        assert len(each.text) <= MOST_CAPTION


@pytest.mark.parametrize("width", range(300, 460, 20))
def test_every_site_of_the_example_is_named_in_a_narrow_map(width):
    screen = {"width": width, "height": 520, "svg": True, "aim": "subject"}
    reply = send(live, None, "lesson", {"number": 1}, screen=screen)
    for picture in reply["map"]["files"].values():
        assert sorted(re.findall(r"([A-F]) \(\d+\)", picture)) == list("ABCDEF")


def states(of):
    return {of.moment.status(network).state for network in of.moment.active}


def test_the_claims_about_an_embedding():
    placed, failed, repaired = stage(1, 2), stage(1, 5), stage(1, 6)
    request, embedding = placed.request, placed.embedding
    assert all(site in request.candidates(node) for node, site in enumerate(embedding.working))
    assert len({*embedding.working.tolist()}) == len(request.nodes)
    now = failed.moment.status(failed.moment.active[0])
    assert "–".join(failed.labels[s] for s in live_path(embedding, now, 0)) in page(1, 5).text
    assert (failed.moment.reserved == placed.moment.reserved).all()
    assert states(repaired) == {State.PROTECTED}
    assert not any(repaired.after(site).moment.networks_down for site in range(len(placed.labels)))


def test_the_claims_about_the_greedy_choice():
    greedy = stage(2, 3)
    request, labels, capacity = greedy.request, greedy.labels, greedy.moment.substrate.capacity
    fitting = [
        {labels[site] for site in request.candidates(node) if capacity[site] >= need}
        for node, need in enumerate(request.demand)
    ]
    taken = []
    for node in (-request.demand).argsort():
        taken.append(max(fitting[node].difference(taken), key=lambda name: weight(greedy, name)))
    assert taken == [labels[site] for site in greedy.story.outcome.board.match.values()]
    assert f"c takes {taken[2]}" in page(2, 3).text
    assert fitting[1] == {"C", "E"} <= set(taken)
    assert not greedy.first
    routing = [{s.key for s in stage(2, 5, n).replay.algorithm.pseudocode} for n in ("SE", "MW-AC")]
    assert ["spur" in keys for keys in routing] == [False, True]


def test_the_claims_about_routing():
    spurs, tree = stage(3, 2), stage(3, 4, "MW-MC")
    graph, placed = graph_of(spurs), spurs.embedding
    places = [[*each.working.tolist(), *each.backup.tolist()] for each in (placed, tree.embedding)]
    assert places[0] == places[1]
    assert len(set(places[0])) == 4
    distance = nx.multi_source_dijkstra_path_length(graph, set(placed.path(0, 0)))
    shortest = nx.shortest_path_length(graph, *places[0][:2])
    assert hops(spurs) == [shortest, sum(distance[site] for site in places[0][2:])]
    assert nx.is_tree(nx.Graph(spurs.moment.substrate.ends[links(tree).any(axis=1)].tolist()))
    assert hops(tree)[1] < hops(spurs)[1]


def test_the_claims_about_pooling():
    bare, paper, pooled = (stage(4, 1, name) for name in ("Unprotected", "MW-MC", "FA"))
    assert revenue(paper) < revenue(pooled) < revenue(bare)
    for each in (paper, pooled):  # "the same guarantee"
        assert not any(impact.down for impact in facility_impacts(each))
    busiest = max(facility_impacts(pooled), key=lambda impact: impact.moved)
    assert stage(4, 5).count(Effect.MOVED) == busiest.moved
    link = page(4, 3).state.resource
    assert pooled.moment.view.pool.change[:, link].max() == pooled.moment.reserved[link, 1]
    one, other = page(4, 6).state.supposed
    assert f"worst: {pooled.after(one).after(other).moment.networks_down} go" in page(4, 6).text


def facility_impacts(of):
    impacts = single_impacts(of.moment)
    return [impact for impact in impacts if of.moment.substrate.is_facility(impact.risks[0])]


def test_the_claims_about_a_cut():
    paper, guarded, mended = stage(5, 1), stage(5, 1, "FA-Link"), stage(5, 3, "FA-Link")
    assert not any(impact.down for impact in facility_impacts(paper))
    assert not any(impact.down for impact in single_impacts(guarded.moment) if is_link(impact))
    assert not any(mended.moment.status(network).moved for network in mended.moment.active)
    assert stage(5, 4).moment.networks_down
    assert not stage(5, 4, "FA-Risk").moment.networks_down


def is_link(impact):
    substrate = stage(5, 1).moment.substrate
    return substrate.size <= impact.risks[0] < substrate.risks.resources


def test_the_invariant_and_the_proof_hold_on_every_step():
    story, last = step(6, 18)
    for board in (each.board for each in story.steps if each.phase == "matching"):
        slack = {
            (row, site): board.row_labels[row] + board.site_labels[site] - heavy
            for (row, site), heavy in story.weights.items()
        }
        assert min(slack.values()) == 0 == min(board.site_labels.values())
        assert not any(slack[edge] for edge in board.match.items())
        assert {s for s, label in board.site_labels.items() if label} <= {*board.match.values()}
    assert len(last.board.match) == len(story.rows)
    assert sum(story.weights[edge] for edge in last.board.match.items()) == heaviest()


def test_the_tree_grows_on_the_pages_that_say_so():
    def drawn(number):
        panel = send(debugger, page(6, number).visit[1], "show")["panels"]["bipartite"]
        return len(found(found(panel, "div", "sides")[0], "line", "tree"))

    def tight(number, row):
        return {site for each, site in step(6, number)[1].board.tight if each == row}

    assert [drawn(number) for number in (9, 12, 13, 14)] == [1, 0, 1, 2]
    assert len(tight(9, 1)) == 1
    assert [step(6, number, 1)[1].line for number in (9, 14)] == ["relabel", "relabel"]
    story, asked = step(6, 11)
    [root] = asked.focus.rows
    assert (tight(11, root), tight(12, root)) == (set(), set(story.rows[root].sites))
    assert set(story.rows[root].sites) <= set(asked.board.match.values())
    assert len(step(6, 17)[1].board.match) == len(story.rows) - 1  # "the last row"


def test_the_claims_about_the_trap():
    story, proof = step(8, 3)
    reach = {site for row in proof.focus.rows for site in story.rows[row].sites}
    assert reach == set(proof.focus.sites)
    assert len(reach) < len(proof.focus.rows)
    assert step(8, 4)[1].focus.witness
    assert "accepts" in page(8, 4).text
