"""The marking, against brute force over every answer that can be given."""

import re
from collections import Counter
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcsvne.practice.exercises import Order, exercises, tasks
from lcsvne.practice.sheet import sheet_html
from lcsvne.practice.task import TOPICS
from lcsvne.simulation.replay import patience
from tests.making import SIX, scenarios, stories

MOST_OPTIONS = 11


def subsets(items):
    return [frozenset(own) for size in range(len(items) + 1) for own in combinations(items, size)]


def struck(task):
    [node] = task.step.focus.rows
    need = max(task.request.demand[node], 1)
    return {frozenset(s for s in task.request.candidates(node) if task.view.capacity[s] < need)}


def groups(task):
    rows = task.story.rows
    usable = [set(row.sites) for row in rows if not row.backup]
    taken = {n for row in task.before.rows if rows[row].backup for n in rows[row].nodes}
    waiting = set(range(len(usable))) - taken
    counts = Counter(site for sites in usable for site in sites)
    open_sites = set().union(*(usable[node] for node in waiting))
    best = max(counts[site] for site in open_sites)
    return {
        frozenset(n for n in waiting if s in usable[n]) for s in open_sites if counts[s] == best
    }


def paths(task):
    """Every order of distinct rows from the root, each taking the next one's facility."""
    board, weights = task.before, task.story.weights
    [root] = set(task.step.board.match) - set(board.match)
    free = set(board.site_labels) - set(board.match.values())
    found = set()
    for length in range(len(board.match) + 1):
        for rest in permutations(board.match, length):
            rows = [root, *rest]
            for end in free:
                edges = list(zip(rows, [*map(board.match.get, rest), end], strict=True))
                slack = (
                    board.row_labels[r] + board.site_labels[s] - weights.get((r, s), -1)
                    for r, s in edges
                )
                if not any(slack):
                    found.add(frozenset(map(task._edges.index, edges)))
    return found


def usable_links(task):
    return [link for link in task.options if link not in task.step.focus.full]


def spurs(task):
    substrate = task.view.substrate
    graph = nx.empty_graph(substrate.size)
    graph.add_edges_from(substrate.ends[usable_links(task)].tolist())
    ways = list(nx.all_simple_paths(graph, task._backup, set(task._working)))
    if task._backup in task._working:
        return {frozenset()}
    return {frozenset(substrate.links_on(way)) for way in ways if len(way) == min(map(len, ways))}


def trees(task):
    def joins(links):
        graph = nx.empty_graph(task._terminals)
        graph.add_edges_from(task.view.substrate.ends[list(links)].tolist())
        return all(nx.has_path(graph, *pair) for pair in pairwise(task._terminals))

    found = list(filter(joins, subsets(usable_links(task))))
    return {links for links in found if len(links) == len(found[0])}


def shifts(task):
    """The shifts within the search tree that keep the invariant and make a way out tight."""
    board, weights, found = task.before, task.story.weights, set()
    holders = {site: row for row, site in board.match.items()}
    reach = nx.DiGraph([(row, holders[site]) for row, site in board.tight if site in holders])
    reach.add_node(task._root)
    rows = {task._root, *nx.descendants(reach, task._root)}
    falling = {option for option, row in task._falling.items() if row in rows}
    for rising, (option, amount) in product(subsets(list(task._rising)), task._amounts.items()):
        sites = {task._rising[each] for each in rising}
        slack = {
            (r, s): round(
                board.row_labels[r]
                + board.site_labels[s]
                - heavy
                + amount * ((s in sites) - (r in rows)),
                6,
            )
            for (r, s), heavy in weights.items()
        }
        is_sound = min(slack.values()) >= 0 and not any(map(slack.get, board.match.items()))
        if is_sound and any(not slack[r, s] for r, s in slack if r in rows and s not in sites):
            found.add(frozenset({*falling, *rising, option}))
    return found


ORACLES = {
    "pruning": struck,
    "grouping": groups,
    "labels": shifts,
    "matching": paths,
    "spur": spurs,
    "tree": trees,
}


def check(task):
    right = ORACLES[task.topic](task)
    assert frozenset(task.solution) in right
    faults = {chosen: task.fault(chosen) for chosen in subsets(list(task.options))}
    assert {chosen for chosen, fault in faults.items() if fault is None} == right
    assert all(fault.endswith(".") for fault in faults.values() if fault is not None)
    return len(right)


@settings(max_examples=25)
@given(scenarios(failures=False), st.sampled_from(list(SIX.values())))
def test_on_small_scenarios(scenario, algorithm):
    for story in stories(scenario, algorithm)[:3]:
        for task in tasks(story).values():
            assert task.fault(task.solution) is None
            if len(task.options) <= MOST_OPTIONS - 2:
                check(task)


@pytest.mark.parametrize("topic", TOPICS)
def test_on_exercises_with_ties(topic):
    made = exercises(Order(topic=topic, students=12))
    asked = [task for own in made for task in own.tasks.values()]
    most = max(check(task) for task in asked if len(task.options) <= MOST_OPTIONS)
    assert (most > 1) == (topic not in ("pruning", "labels"))


@pytest.mark.parametrize("topic", TOPICS)
@pytest.mark.parametrize("size", ["small", "large"])
def test_each_student_gets_another_exercise_that_fits_its_topic(topic, size):
    order = Order(topic=topic, size=size, seed=5, students=6)
    made = exercises(order)
    pages = sheet_html(order, made, is_key=False).split('<section class="sheet">')[1:]
    assert len({page.split("</p>", 1)[1] for page in pages}) == 6
    assert all(any(task.is_telling for task in own.tasks.values()) for own in made)
    assert max(own.scenario.substrate.size for own in made) <= 12
    first = exercises(order.model_copy(update={"students": 1}))
    assert pages[0].startswith(
        sheet_html(order, first, False).split('<section class="sheet">')[1][:-40]
    )
    assert sheet_html(order, made, is_key=True).count("<b>") == "".join(pages).count("<li ")


def test_the_right_amount_is_not_always_the_smallest():
    made = exercises(Order(topic="labels", students=12))
    asked = [task for own in made for task in own.tasks.values()]
    assert len({len(task.options) - max(task.solution) for task in asked}) == 3


@pytest.mark.parametrize("topic", ["labels", "matching"])
def test_a_sheet_shows_no_answer_and_its_key_counts_as_the_link_does(topic):
    order = Order(topic=topic, size="large")
    made = exercises(order)
    asked = list(made[0].tasks.values())
    [(number, question)] = re.findall(r'<li value="(\d+)">(.*)', sheet_html(order, made, False))
    assert question == asked[int(number) - 1].question
    key = re.findall(r'<li value="(\d+)"><span class="muted">(.*?)<', sheet_html(order, made, True))
    assert key == [(str(n), task.question) for n, task in enumerate(asked, 1)]


def test_exercises_are_made_however_short_the_servers_turn_is():
    order = Order(topic="tree", students=3)
    with patience(-1):
        assert len(exercises(order)) == 3
