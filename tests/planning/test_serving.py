"""The planner for customers, against trying every link."""

import json
import random
from itertools import combinations

import networkx as nx
import pytest
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.model.availability import availabilities

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")


def ring(seed, sites=7):
    """A roomy ring with a price for every chord, and customers with tight limits."""
    chance = random.Random(seed)
    substrate = nx.relabel_nodes(nx.cycle_graph(sites), str)
    nx.set_node_attributes(substrate, 100, "capacity")
    for *_, link in substrate.edges(data=True):
        link.update(bandwidth=100, delay=1, availability=chance.choice([0.999, 0.9999]))
    substrate.graph["new_links"] = [
        {"source": a, "target": b, "cost": chance.randint(60, 100), "bandwidth": 100, "delay": 1}
        | {"availability": 0.9999}
        for a, b in combinations(substrate, 2)
        if not substrate.has_edge(a, b)
    ]
    customers = []
    for number in range(5):
        customer = nx.Graph(label=f"Customer {number}", min_availability=0.9985)
        places = chance.sample(sorted(substrate), 4)
        customer.add_node("a", demand=1, candidates=places[:2])
        customer.add_node("b", demand=1, candidates=places[2:])
        customer.add_edge("a", "b", bandwidth=1, max_delay=chance.choice([1, 2, 2]))
        customers.append(customer)
    return substrate, customers


def shortfall(scenario, algorithm):
    found = lcsvne.assess(scenario, algorithm)
    return int((~found["accepted"]).sum()), int(found["verdict"].isin(["missed", "open"]).sum())


@pytest.mark.parametrize("algorithm", ["MW-MC", "FA"])
@pytest.mark.parametrize("seed", range(4))
def test_with_money_for_one_link_it_finds_the_best(seed, algorithm):
    substrate, customers = ring(seed)
    scenario = lcsvne.build(substrate, customers)
    results = [(*shortfall(scenario, algorithm), 0)]
    for offer in substrate.graph["new_links"]:
        laid = substrate.copy()
        fields = {name: offer[name] for name in ("bandwidth", "delay", "availability")}
        laid.add_edge(offer["source"], offer["target"], **fields)
        laid.graph["link_order"] = [*substrate.edges, (offer["source"], offer["target"])]
        results.append((*shortfall(lcsvne.build(laid, customers), algorithm), offer["cost"]))
    assert min(results) < results[0]
    plan = lcsvne.plan(scenario, algorithm, budget=100, new_links=True, capacity_price=1000,
                       bandwidth_price=1000)  # fmt: skip
    assert (*shortfall(plan.upgraded, algorithm), plan.cost) == min(results)


@pytest.fixture(scope="module")
def carrier():
    return lcsvne.generate("regional-carrier")


@pytest.fixture(scope="module")
def plan(carrier):
    return lcsvne.plan(carrier, new_links=True, currency="EUR")


def test_a_plan_admits_all_and_says_what_assessing_its_scenario_gives(carrier, plan):
    assert not lcsvne.assess(carrier)["accepted"].all()
    then = lcsvne.assess(plan.upgraded)
    assert then["accepted"].all()
    assert plan.blocking_after == 0
    said = plan.to_dict()["customers"]
    assert [each["availability_low"] for each in said] == list(then["availability_low"])
    assert lcsvne.verify(plan.upgraded, lcsvne.run(plan.upgraded)).empty
    assert plan.cost == plan.upgrades["cost"].sum()


def test_each_purchase_is_needed_by_someone_it_names(carrier, plan, tmp_path):
    plan.save_report(tmp_path / "brief.html")
    text = (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert text.count("<small>Needed to admit ") == len(plan.upgrades)
    assert "540,000\N{NO-BREAK SPACE}EUR" in text
    assert "Under FA that costs nothing" in text
    assert "Erlang" not in text
    _, customers = lcsvne.to_networkx(carrier)
    assert all(customer.graph["label"] in text for customer in customers)


def test_no_link_is_laid_unless_it_is_asked_for_or_over_the_budget(carrier):
    for options in {}, {"new_links": True, "budget": 1000}:
        plan = lcsvne.plan(carrier, **options)
        assert set(plan.upgrades["kind"]) == {"link", "facility"}
        assert "Radio Almrausch stays blocked: link studio–relay" in repr(plan)


def test_its_own_proposal_is_as_winding_as_the_links_that_are_there():
    substrate = nx.path_graph("ABCDE")
    places = {"A": (0, 0), "B": (0, 100), "C": (100, 200), "D": (200, 100), "E": (200, 0)}
    for site, (x, y) in places.items():
        substrate.nodes[site].update(x=x, y=y, capacity=10)
    for a, b, link in substrate.edges(data=True):
        link.update(bandwidth=10, km=2 * abs(complex(*places[a]) - complex(*places[b])))
    customer = nx.Graph()
    customer.add_node("a", demand=1, candidates=["A"])
    customer.add_node("b", demand=1, candidates=["E"])
    customer.add_edge("a", "b", bandwidth=25, max_delay=2)
    failure = {"site": "C", "time": 5}
    scenario = lcsvne.build(substrate, [customer], [failure])
    plan = lcsvne.plan(scenario, "Unprotected", fibre_price=3)
    [row] = plan.upgrades.to_dict("records")
    laid, _ = lcsvne.to_networkx(plan.upgraded)
    assert (row["link"], laid["A"]["E"]["km"]) == (["A", "E"], 400)
    assert row["cost"] == 3 * 400 + row["amount"] - 10  # it is widened too, at 1 a unit
    assert plan.blocking_after == 0
    assert laid.graph["risk_failures"] == [failure]
    assert availabilities(plan.upgraded.substrate).is_assumed[9]


def test_a_link_is_laid_for_random_requests_where_upgrades_are_dearer():
    substrate = nx.barbell_graph(3, 2)
    nx.set_node_attributes(substrate, 300, "capacity")
    nx.set_edge_attributes(substrate, 15, "bandwidth")
    for part in range(3), range(5, 8):
        nx.set_edge_attributes(substrate, dict.fromkeys(combinations(part, 2), 300), "bandwidth")
    substrate.nodes[3]["capacity"] = substrate.nodes[4]["capacity"] = 0
    substrate.graph["new_links"] = [{"source": 0, "target": 7, "cost": 20, "bandwidth": 300}]
    scenario = lcsvne.generate(substrate, load=6, requests=150, nodes=2, link_demand=(5, 10))
    without = lcsvne.plan(scenario, target_blocking=0.01)
    plan = lcsvne.plan(scenario, target_blocking=0.01, new_links=True)
    assert plan.upgrades["kind"][0] == "new link"
    assert plan.cost < without.cost
    assert lcsvne.run(plan.upgraded).metrics["blocking_probability"] == plan.blocking_after <= 0.01


def test_random_requests_on_top_are_planned_for_after_the_customers(carrier):
    substrate, customers = lcsvne.to_networkx(carrier)
    drawn = lcsvne.generate(substrate, load=2, requests=450, nodes=2)
    mixed = lcsvne.build(substrate, customers + lcsvne.to_networkx(drawn)[1])
    plan = lcsvne.plan(mixed, target_blocking=0.02, new_links=True)
    found = plan.to_dict()
    assert all(each["accepted"] for each in found["customers"])
    assert found["load"] == pytest.approx(2, rel=0.2)
    assert found["unseen_requests"] == 225
    assert lcsvne.run(plan.upgraded).metrics["blocking_probability"] == plan.blocking_after <= 0.02


def test_a_link_for_a_customer_is_dropped_where_upgrades_for_traffic_do_as_well():
    substrate = nx.path_graph("ABC")
    nx.set_node_attributes(substrate, 100, "capacity")
    for *_, link in substrate.edges(data=True):
        link.update(bandwidth=1, delay=1)
    offer = {"source": "A", "target": "C", "cost": 1, "bandwidth": 2, "delay": 9}
    substrate.graph["new_links"] = [offer]

    def network(ends, link, **fields):
        request = nx.Graph(**fields)
        request.add_nodes_from((end, {"demand": 1, "candidates": [end]}) for end in ends)
        request.add_edge(*ends, **link)
        return request

    customer = network("AC", {"bandwidth": 2})
    traffic = [
        network(ends, {"bandwidth": 41.5, "max_delay": 1}, arrival=2 * n + 1, lifetime=1)
        for n, ends in enumerate(["AB", "BC"] * 3)
    ]
    for requests, is_laid in ([customer], True), ([customer, *traffic], False):
        scenario = lcsvne.build(substrate, requests)
        plan = lcsvne.plan(scenario, "Unprotected", target_blocking=0.01, new_links=True)
        assert ("new link" in set(plan.upgrades["kind"]), plan.blocking_after) == (is_laid, 0)


def test_the_command_and_the_api_give_the_same(frozen):
    path = frozen / "scenario-v3-customers.json"
    printed = CliRunner().invoke(app, ["assess", str(path), "--algorithm", "fa", "--json"]).stdout
    networks = json.loads(printed)["networks"]
    frame = lcsvne.assess(lcsvne.load(path), "FA")
    for field in "request", "accepted", "availability_low", "availability_high", "meets":
        assert [each[field] for each in networks] == list(frame[field])
    assert {each["meets"] for each in networks} == {True, False}
    assert "Larchwood Bank" in CliRunner().invoke(app, ["assess", str(path)]).stdout


@pytest.mark.parametrize(
    ("seed", "caveat"), [(3, "but only once the rest is bought"), (10, "No customer uses it")]
)
def test_a_link_that_only_helps_in_a_roundabout_way_says_so(seed, caveat, tmp_path):
    plan = lcsvne.plan(lcsvne.build(*ring(seed)), new_links=True)
    plan.save_report(tmp_path / "brief.html")
    text = (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert (len(plan.upgrades), text.count(caveat)) == (2, 1)


def test_the_brief_names_a_pair_of_failures_only_for_those_who_fall_short(tmp_path):
    substrate, customers = ring(0)
    for customer in customers:
        del customer.edges["a", "b"]["max_delay"]
    customers[0].graph["min_availability"] = 1
    lcsvne.plan(lcsvne.build(substrate, customers), "FA-Link").save_report(tmp_path / "brief.html")
    assert (tmp_path / "brief.html").read_text(encoding="utf-8").count(">two at once<") == 4
