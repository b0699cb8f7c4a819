"""The public contract: an answer is completed, told and checked, whatever it leaves out."""

import random
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import lcsvne
from lcsvne.errors import AlgorithmFault
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.explanation.summary import summary
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.registry import plugins
from lcsvne.simulation.replay import Replay
from tests.algorithms.test_limits import ring
from tests.making import scenarios, stories

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")

ROOT = Path(__file__).parents[2]
WORKED = lcsvne.generate("worked-example")
BUSY = lcsvne.generate("nobel-us", load=70, requests=70, mtbf=5)
KINDS = [
    {"protects": ()},
    {},
    {"pooled": True},
    {"protects": "link"},
    {"protects": "link,site", "pooled": True},
]


def fitting(wish, substrate):
    return [s for s in wish["candidates"] if substrate.nodes[s]["capacity"] >= wish["demand"]]


def somewhere(request, substrate):
    dice, working = random.Random(request.graph["seed"]), {}
    for node, wish in request.nodes(data=True):
        left = [site for site in fitting(wish, substrate) if site not in working.values()]
        if not left:
            return "matching" if fitting(wish, substrate) else "candidates"
        working[node] = dice.choice(left)
    return {"working": working}


def story_of(scenario, name, number=0):
    algorithm = plugins.find_algorithm(name)
    return narrate(algorithm, Situation.before(Replay(scenario, algorithm), number))


@settings(max_examples=60)
@given(scenarios(), st.sampled_from(KINDS), st.sampled_from(["Own", "Own+Pool"]))
def test_nodes_alone_are_completed_soundly_and_told_to_the_end(scenario, kind, name):
    lcsvne.register(somewhere, "Own", **kind)
    name = "Own" if kind.get("pooled") else name
    result = lcsvne.run(scenario, name)
    assert lcsvne.verify(scenario, result).empty
    told = list(stories(scenario, plugins.find_algorithm(name)))
    assert [s.fields()["decision"]["accepted"] for s in told] == result.decisions.accepted.tolist()
    assert all(summary(story).text for story in told)


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_the_nodes_stay_where_they_were_put_and_a_block_has_our_proof(kind):
    wanted = {}

    @lcsvne.register(name="Own", **kind)
    def own(request, substrate):
        wanted[request.graph["id"]] = answer = somewhere(request, substrate)
        return answer

    decisions = lcsvne.run(BUSY, "Own").decisions
    for row in decisions.query("accepted").itertuples():
        assert row.working == wanted[row.request]["working"]
        assert bool(row.backup) == (kind.get("protects") != ())
    blocked = decisions.query("cause == 'bandwidth'").request
    proofs = (lcsvne.explain(BUSY, name, "Own").proof for name in blocked)
    proof = next(proof for proof in proofs if proof.get("cut"))
    assert max(link["free"] for link in proof["cut"]) < proof["bandwidth"]


@pytest.mark.parametrize("pooled", [False, True])
def test_whatever_part_of_an_answer_is_given_is_kept(pooled):
    given = {}

    def partly(request, substrate):
        answer = somewhere(request, substrate)
        if isinstance(answer, str):
            return answer
        dice, working = random.Random(request.graph["seed"]), answer["working"]
        first, wish = next(iter(request.nodes(data=True)))
        spare = [site for site in fitting(wish, substrate) if site not in working.values()]
        answer["backup"] = {first: spare[0]} if spare and dice.random() < 0.5 else {}
        a, b, need = next(iter(request.edges(data="bandwidth")))
        roomy = nx.restricted_view(
            substrate, [], [e[:2] for e in substrate.edges(data="bandwidth") if e[2] < need + 20]
        )
        if dice.random() < 0.5 and nx.has_path(roomy, working[a], working[b]):
            path = nx.shortest_path(roomy, working[a], working[b])
            answer["links"] = [{"source": b, "target": a, "working": path[::-1]}]
        given[request.graph["id"]] = answer
        return answer

    lcsvne.register(partly, pooled=pooled)
    result, kept = lcsvne.run(BUSY, "partly"), set()
    assert lcsvne.verify(BUSY, result).empty
    for row in result.decisions.query("accepted").itertuples():
        answer = given[row.request]
        assert answer["backup"].items() <= row.backup.items()
        for link in answer.get("links", []):
            assert link["working"][::-1] in [each["working"] for each in row.links]
        if (kind := (bool(answer["backup"]), "links" in answer)) not in kept:
            kept.add(kind)
            assert (
                "plug-in's own path" in str(lcsvne.explain(BUSY, row.request, "partly"))
            ) == kind[1]
    assert len(kept) == 4


def test_with_no_backups_each_link_takes_a_shortest_path_that_fits():
    lcsvne.register(somewhere, protects=())
    calm = lcsvne.generate("nobel-us", load=1, requests=20)
    substrate, _ = lcsvne.to_networkx(calm)
    links = lcsvne.run(calm, "somewhere").decisions.query("accepted").links.explode()
    paths = [link["working"] for link in links]
    assert [len(p) - 1 for p in paths] == [
        nx.shortest_path_length(substrate, p[0], p[-1]) for p in paths
    ]


def test_a_pool_sees_what_it_holds_and_what_an_answer_would_add():
    foreseen, pools = [], []

    @lcsvne.register(pooled=True)
    def careful(request, substrate):
        pools.append(sum(spare for *_, spare in substrate.edges(data="pool")))
        answer = somewhere(request, substrate)
        foreseen.append(None if isinstance(answer, str) else lcsvne.would_add(answer))
        return answer

    replay = Replay(
        lcsvne.generate("nobel-us", load=70, requests=40), plugins.find_algorithm("careful")
    )
    for number in range(40):
        before = replay.before_arrival(number)
        after = replay.moment(replay.after_arrival(number))
        assert (foreseen[number] or 0) == (after.reserved.sum() - before.reserved.sum()) / 1e6
        assert pools[number] == before.reserved[before.substrate.size :, 1].sum() / 1e6
    assert None in foreseen


@pytest.mark.parametrize("name", ["MW-MC", "SE", "Greedy", "Unprotected"])
def test_a_pool_keeps_the_placement_and_the_guarantee(name):
    first = (lcsvne.run(BUSY, each).decisions.working[0] for each in (name, f"{name}+pool"))
    assert next(first) == next(first)
    result = lcsvne.run(BUSY, f"{name}+Pool")
    assert lcsvne.verify(BUSY, result, against="facility").empty
    for row in result.decisions.groupby("cause", dropna=False).head(2).itertuples():
        assert (
            lcsvne.explain(BUSY, row.request, f"{name}+Pool").decision["accepted"] == row.accepted
        )


def test_what_cannot_be_pooled_says_why():
    with pytest.raises(lcsvne.InputError, match="FA pools its backups already"):
        lcsvne.run(WORKED, "FA+Pool")
    with pytest.raises(lcsvne.InputError, match="no backups has none to pool"):
        lcsvne.register(somewhere, protects=(), pooled=True)


def test_a_plug_in_may_take_a_baselines_name():
    lcsvne.register(lambda request, substrate: "matching", "GREEDY")
    assert lcsvne.run(WORKED, "Greedy").metrics["accepted"] == 0


@pytest.mark.parametrize("as_graph", [False, True])
def test_the_matching_is_scipys_and_is_walked_through(as_graph):
    totals = []

    @lcsvne.register
    def matcher(request, substrate):
        dice = random.Random(request.graph["seed"])
        rows = {
            n: {s: dice.uniform(-5, 9) for s in fitting(w, substrate)}
            for n, w in request.nodes(data=True)
        }
        rows[("a",)] = dict.fromkeys(rows["a"], 1)
        graph = nx.Graph(
            {row: {s: {"weight": w} for s, w in of.items()} for row, of in rows.items()}
        )
        answer = lcsvne.match(graph if as_graph else rows)
        matrix = np.array([[of.get(site, -1e6) for site in substrate] for of in rows.values()])
        best = matrix[linear_sum_assignment(matrix, maximize=True)].sum()
        found = (
            -1e6
            if answer == "matching"
            else 1 + sum(rows[n][s] for n, s in answer["working"].items())
        )
        totals.append((max(best, -1e5), max(found, -1e5)))
        return answer

    decisions = lcsvne.run(BUSY, "matcher").decisions
    best, found = zip(*totals, strict=True)
    assert found == pytest.approx(best)
    lines = [step.line for step in story_of(BUSY, "matcher").steps]
    assert [line for line in lines if line in ("graph", "label", "total", "answer")] == [
        "graph",
        "label",
        "total",
        "answer",
    ]
    stuck = totals.index((-1e5, -1e5))
    proof = lcsvne.explain(BUSY, decisions.request[stuck], "matcher").proof
    assert len(proof["rows"]) > len(proof["facilities"])


def test_a_step_has_its_scores_and_its_line_and_does_nothing_unless_asked():
    class Loud:
        def __str__(self):
            raise AssertionError("nobody is looking")

    lcsvne.step(Loud())
    lcsvne.register(lambda *graphs: lcsvne.step(Loud(), scores=Loud()) or "matching", "quiet")
    assert lcsvne.run(WORKED, "quiet").metrics["blocked_by"]["matching"] == 1
    plugins.load_plugins([ROOT / "examples" / "roomiest.py"])
    story = story_of(WORKED, "Roomiest")
    second = story.steps[1]
    assert (second.text, second.table.rows) == (
        "Node b takes the roomiest that is left.",
        [("E", "45"), ("C", "25")],
    )
    assert second.board.match == {0: 0, 1: 4}
    assert "lcsvne.step(" in second.focus.source.lines[second.focus.source.number]
    assert [each.reason for each in summary(story).comparisons] == [
        f"a higher score than {s}" for s in "BCC"
    ]
    assert sys.getprofile() is None


@pytest.mark.parametrize(
    ("last", "text", "detail"),
    [
        ("return 1 / 0", "It raised an exception.", "ZeroDivisionError in own.py, line 5"),
        ("return {'working': {'a': 'F'}}", "Its answer breaks a rule.", "not among its candidates"),
        ("pass", "Its answer breaks a rule.", 'returned nothing; return {"working"'),
        (
            "return {'a': 'A'}",
            "Its answer breaks a rule.",
            'returned {"a": "A"}; return {"working"',
        ),
        ("return lcsvne.match({'a': {}})", "It raised an exception.", "node b has no row"),
    ],
)
def test_a_fault_is_told_with_the_steps_so_far_and_the_users_line(tmp_path, last, text, detail):
    code = (
        f"import lcsvne\n@lcsvne.register\ndef own(r, s):\n    lcsvne.step('So far')\n    {last}\n"
    )
    (tmp_path / "own.py").write_text(code)
    plugins.load_plugins([tmp_path / "own.py"])
    story = story_of(WORKED, "own")
    assert isinstance(story.answer, AlgorithmFault)
    assert [step.text for step in story.steps] == ["So far", text]
    assert detail in story.outcome.detail
    assert story.outcome.focus.source.number == 5


def test_a_step_that_cannot_be_drawn_says_why_and_leaves_the_decision_as_in_the_run():
    @lcsvne.register
    def own(request, substrate):
        lcsvne.step("Scored", scores={"A": float("inf")})
        return "bandwidth"

    story = story_of(WORKED, "own")
    assert story.answer.cause == lcsvne.run(WORKED, "own").decisions.cause[0] == "bandwidth"
    assert story.steps[0].text == "Scored"
    assert 'cannot be drawn: scores: "A" has' in story.steps[0].detail


def test_a_saved_file_takes_over_and_a_broken_one_changes_nothing(tmp_path):
    def save(cause):
        file.write_text(f"import lcsvne\nlcsvne.register(lambda r, s: {cause}, 'own')\n")

    def cause():
        return lcsvne.run(WORKED, "own").decisions.cause[0]

    file = tmp_path / "own.py"
    save("'matching'")
    plugins.load_plugins([file])
    for text in ("bandwidth", "matching"):
        save(repr(text))
        plugins.reload_plugins()
        assert cause() == text
    save("(")
    with pytest.raises(lcsvne.InputError, match=r"SyntaxError in own\.py, line 2"):
        plugins.reload_plugins()
    assert (cause(), len(plugins.sources())) == ("matching", 1)


def test_a_plug_in_sees_delays_and_limits_and_is_held_to_them():
    scenario, seen = scenario_from(ring(2)), []

    @lcsvne.register(protects=())
    def roundabout(request, substrate):
        seen.append((request["a"]["b"]["max_delay"], substrate["C"]["D"]["delay"]))
        link = {"source": "a", "target": "b", "working": list("ADCB")}
        return {"working": {"a": "A", "b": "B"}, "links": [link]}

    with pytest.raises(lcsvne.InputError, match=r"A–D–C–B of a–b takes 8.ms, over its limit of 2"):
        lcsvne.run(scenario, "roundabout")
    assert seen == [(2, 6)]
    lcsvne.register(lambda request, substrate: "delay", "shy")
    assert lcsvne.run(scenario, "shy").metrics["blocked_by"]["delay"] == 1
