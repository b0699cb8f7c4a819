"""What "Could it fit?" gives to check when the answer is no."""

from hypothesis import given, settings

from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.steps import Narrator
from lcsvne.explanation.could_fit import Finding, with_finding
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.obstacles import find_obstacle
from lcsvne.explanation.situation import Situation
from lcsvne.formats.scenario_reader import scenario_of
from lcsvne.model.embedding import Rejection, SolverStatus
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay
from tests.making import scenarios, stories


def refused(candidates):
    """The proof and the "no" for one link on a line of sites, whose middle link is thin."""
    nodes = [{"id": name, "capacity": 9} for name in "ABCD"]
    sizes = {"AB": 9, "BC": 2, "CD": 9}
    links = [{"source": a, "target": b, "bandwidth": size} for (a, b), size in sizes.items()]
    ends = [{"id": n, "demand": 1, "candidates": list(own)} for n, own in candidates.items()]
    request = {"id": "r1", "arrival": 1, "lifetime": 1, "nodes": ends}
    request["links"] = [{"source": "a", "target": "b", "bandwidth": 5}]
    scenario = scenario_of(substrate={"nodes": nodes, "links": links}, requests=[request])
    replay = Replay(scenario, ALGORITHMS["MW-MC"])
    story = narrate(replay.algorithm, Situation.before(replay, 0))
    return story.outcome, with_finding(story, Finding(status=SolverStatus.INFEASIBLE)).steps[-1]


def test_a_cut_that_stops_every_placement_is_shown():
    _, no = refused({"a": "AB", "b": "CD"})
    assert "only at A and B, and the other only at C and D" in no.detail
    assert no.table.rows == [("B–C", "2")]


def test_without_a_short_proof_the_algorithms_own_stays():
    proof, no = refused({"a": "AC", "b": "BD"})
    assert "no short proof" in no.detail
    assert proof.focus.full
    assert (no.focus, no.table) == (proof.focus, proof.table)


@settings(max_examples=25)
@given(scenarios())
def test_what_has_an_obstacle_never_fits(scenario):
    for story in stories(scenario, ALGORITHMS["FA"]):
        request, view = story.situation.request, story.situation.view
        if find_obstacle(Narrator(request, view, ())):
            assert isinstance(search(request, view), Rejection)
