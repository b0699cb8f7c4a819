"""Customers, availabilities and new links from a planner's workbook or CSV files."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest

import lcsvne
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.scenario_writer import request_fields, scenario_text, substrate_fields
from lcsvne.formats.workbook_writer import workbook_bytes
from lcsvne.model.request import Contract, Requests
from lcsvne.workload.carrier import regional_carrier
from tests.formats.samples import gml, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")

SITES = [
    ["id", "name", "cpu", "lon", "lat"],
    ["VIE", "Vienna", 90, 16.37, 48.21],
    ["STP", "St. Pölten", 50, 15.62, 48.20],
    ["LNZ", "Linz", 80, 14.29, 48.31],
    ["LIE", "Liezen", 0, 14.24, 47.57],
    ["GRZ", "Graz/Nord", 80, 15.44, 47.07],
]
LINKS = [
    ["from", "to", "bandwidth (Gbps)"],
    *(
        [one[0], other[0], 100]
        for one, other in zip(SITES[1:], SITES[2:] + SITES[1:2], strict=True)
    ),
]
FACILITIES = ["VIE", "STP", "LNZ", "GRZ"]
HEAD = ["Customer", "SLA", "Part", "vCPU", "Sites", "Linked to", "Bandwidth", "Latency"]
BANK = [
    ["Bank", 99.95, "web", 4, "Vienna, St. Pölten", "db", 2, "20 ms"],
    [None, None, "db", 8, "Linz; GRZ"],
]
WANTED = {
    "id": "c1",
    "label": "Bank",
    "min_availability": 0.9995,
    "nodes": [
        {"id": "web", "demand": 4, "candidates": ["VIE", "STP"]},
        {"id": "db", "demand": 8, "candidates": ["LNZ", "GRZ"]},
    ],
    "links": [{"source": "web", "target": "db", "bandwidth": 2, "max_delay": 20}],
}


def text(rows):
    cells = ([f'"{cell}"' if cell is not None else "" for cell in row] for row in rows)
    return "".join(",".join(row) + "\n" for row in cells)


@pytest.fixture
def book(tmp_path):
    def write(**sheets):
        path = tmp_path / "book.xlsx"
        path.write_bytes(workbook(**{"Sites": SITES, "Links": LINKS} | sheets))
        return path

    return write


@pytest.fixture
def folder(tmp_path):
    def write(**files):
        for name, rows in ({"sites": SITES, "links": LINKS} | files).items():
            (tmp_path / f"{name}.csv").write_text(text(rows), encoding="utf-8")
        return tmp_path

    return write


def customers(*topology, **options):
    scenario = lcsvne.generate(*topology, **options)
    return [request_fields(scenario.substrate, request) for request in scenario.requests]


def bank_with(**cells):
    first = [
        cells.get(name.replace(" ", "_"), cell) for name, cell in zip(HEAD, BANK[0], strict=True)
    ]
    return [HEAD, first, BANK[1]]


def test_the_template_reads_back_as_the_regional_carrier(tmp_path):
    carrier, path = regional_carrier(), tmp_path / "template.xlsx"
    path.write_bytes(workbook_bytes(carrier))
    with collecting_notes() as notes:
        read = lcsvne.generate(path)
    wanted, got = (json.loads("".join(scenario_text(each))) for each in (carrier, read))
    assert got["substrate"] == wanted["substrate"]
    assert got["requests"] == wanted["requests"]
    assert notes == ["1 site with the capacity 0: each is a switch with no data centre"]
    sheets = openpyxl.load_workbook(path)
    assert sheets.sheetnames == ["Sites", "Links", "Customers", "New links"]
    assert sum(" km of " in str(cell.value) for cell in sheets["Customers"]["E"]) == 1
    facts = lcsvne.inspect(path)
    assert (facts["customers"], facts["new_links"], facts["links"]) == (12, 4, 18)


def test_a_name_in_a_written_workbook_is_never_a_formula():
    carrier = regional_carrier()
    requests = Requests.of([carrier.requests[0]._replace(contract=Contract("=1+1"))])
    raw = workbook_bytes(replace(carrier, requests=requests))
    cell = openpyxl.load_workbook(io.BytesIO(raw))["Customers"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_workbook_a_folder_and_a_table_of_its_own_give_the_same(book, folder, tmp_path):
    files = folder(clients=[HEAD, *BANK])
    assert customers(files) == [WANTED]
    table = files / "clients.csv"
    assert customers(files / "links.csv", site_table=files / "sites.csv", customers=table) == [
        WANTED
    ]
    assert customers(book(Customers=[HEAD, *BANK])) == [WANTED]
    assert customers(book(), customers=table) == [WANTED]
    with pytest.raises(InputError, match="seems to be a table of customers, not a substrate"):
        lcsvne.generate(table)
    assert lcsvne.inspect(table)["customers"] == 1


def test_parts_links_and_targets_may_have_a_sheet_each(book):
    path = book(
        Clients=[["Client ID", "Name", "Uptime"], ["K1", "Bank", "99,95 %"], ["K2", "Gone", 99]],
        Components=[
            ["Client ID", "Component", "Cores", "Location"],
            ["K1", "web", 4, "VIE"],
            ["K1", "web", 4, "STP"],
            ["K1", "db", "8 vCPU", "LNZ GRZ"],
        ],
        Circuits=[
            ["Client ID", "From component", "To component", "Mbps", "Max RTT (ms)"],
            ["K1", "web", "DB", 2000, 50],
            ["K1", "db", "web", 500, 40],
        ],
    )
    assert customers(path) == [WANTED]


def test_links_may_have_both_their_ends_beside_the_parts_or_in_a_sheet_with_no_customer(book):
    parts, link = [row[:5] for row in (HEAD, *BANK)], ["web", "db", 2, 20]
    ends = ["From", "To", "Gbps", "Delay"]
    assert customers(book(Customers=[parts[0] + ends, *parts[1:], [None] * 5 + link])) == [WANTED]
    assert customers(book(Customers=parts, **{"Service links": [ends, link]})) == [WANTED]


@pytest.mark.parametrize("target", [99.95, "99,95 %", 0.9995, "0,9995", "≥ 99.95%", "99,950"])
def test_the_spellings_of_a_target(book, target):
    assert customers(book(Customers=bank_with(SLA=target))) == [WANTED]


@pytest.mark.parametrize(
    ("place", "sites"),
    [
        ("vienna / st polten", ["VIE", "STP"]),
        ("Graz/Nord/Linz", ["LNZ", "GRZ"]),
        ("Linz\nLiezen or VIE", ["VIE", "LNZ"]),
        ("within 60 km of Vienna", ["VIE", "STP"]),
        ("within 50 km of Vienna", ["VIE"]),
        ("Liezen (60 miles)", ["LNZ"]),
        ("GRZ; 60km around Vienna", ["VIE", "STP", "GRZ"]),
        (None, FACILITIES),
        ("anywhere", FACILITIES),
    ],
)
def test_the_spellings_of_a_place(book, place, sites):
    with collecting_notes() as notes:
        [bank] = customers(book(Customers=bank_with(Sites=place)))
    assert bank["nodes"][0]["candidates"] == sites
    assert any("may run anywhere" in note for note in notes) == (place is None)


def test_placed_customers_go_first_and_their_places_widen_no_list(book):
    rows = [
        ["Service", "Component", "CPU", "Near", "Radius (km)", "Primary", "DR site"],
        ["Total", "app", 1, "Vienna", 60],
        ["Shop", None, None],
        [None, "till", 2, "Vienna", 60, "Linz", "Vienna"],
    ]
    shop, total = customers(book(Sheet1=rows))
    assert (shop["id"], shop["label"], total["id"], total["label"]) == ("c2", "Shop", "c1", "Total")
    places = {"candidates": ["VIE", "STP"], "working": "LNZ", "backup": "VIE"}
    assert shop["nodes"] == [{"id": "till", "demand": 2, **places}]


def test_further_links_stand_on_further_rows(folder):
    rows = [
        HEAD,
        BANK[0],
        [None] * 5 + ["cache", "500 Mbps", "800 µs"],
        BANK[1],
        [],
        [None, None, "cache", 1],
    ]
    [bank] = customers(folder(customers=rows))
    further = {"source": "web", "target": "cache", "bandwidth": 0.5, "max_delay": 0.8}
    assert bank["links"] == [*WANTED["links"], further]


def test_link_speeds_are_kept_for_customers_and_a_unit_applies_to_both(book):
    links = [["from", "to", "speed"], *([*row[:2], "10 Gbps"] for row in LINKS[1:])]
    path = book(Links=links, Customers=bank_with(Bandwidth="200 Mbit/s"))
    for unit, sizes in (None, (10, 0.2)), ("Mbps", (10_000, 200)):
        graph, [bank] = lcsvne.to_networkx(lcsvne.generate(path, unit=unit))
        assert (
            graph.edges["VIE", "STP"]["bandwidth"],
            bank.edges["web", "db"]["bandwidth"],
        ) == sizes


def test_a_unit_says_what_a_scenario_counts_in(tmp_path):
    lcsvne.save(regional_carrier(), tmp_path / "own.json")
    table = tmp_path / "mine.csv"
    table.write_text("customer,part,cpu,linked to,Mbps\nMine,a,1,b,500\n,b,1\n")
    for topology in (tmp_path / "own.json", "regional-carrier"):
        [mine] = customers(topology, customers=table, unit="Gbps")
        assert mine["links"][0]["bandwidth"] == 0.5


def test_every_wrong_row_is_named_with_its_sheet_and_cause(book):
    rows = [
        HEAD,
        ["Bank", "120%", "web", 4, "Viena, Linz", "dbb", 2],
        [None, None, "db", "many", "Liezen"],
        ["Shop", 99, "till", None, None, "till", 1, "soon"],
        [None, 99.9, "desk", 1, None, "till"],
    ]
    quotes = [["From", "To", "Price"], ["Linz", "Rome", 5], ["Linz", "GRZ", None]]
    with pytest.raises(InputError) as error:
        lcsvne.generate(book(Customers=rows, Quotes=quotes))
    head, *lines = str(error.value).split("\n  ")
    assert head.endswith("book.xlsx: has 12 mistakes:")
    assert [line.replace('sheet "Customers", row ', "") for line in lines] == [
        '2: the target should be from 50 to 100%, as in 99.95 or 0.9995, not "120%"',
        '2: "Viena" is not a site; the nearest name is "Vienna"',
        '2: "Bank" has no part "dbb"; the nearest name is "db"',
        '3: demand should be a number, not "many"',
        '3: there is no data centre in "Liezen"',
        '4: limit should be from 0 to 1,000,000 ms, not "soon"',
        '4: links "till" to itself',
        '4: the part "till" has no demand',
        '5: gives "Shop" another target than 4 does',
        '5: the link from "desk" to "till" has no bandwidth',
        'sheet "Quotes", row 2: "Rome" is not a site',
        'sheet "Quotes", row 3: has no cost',
    ]


def test_columns_and_tables_can_be_named(book):
    head = ["Kunde", "Ziel", "Teil", "Bedarf", "Orte", "Gegenstelle", "Rate", "Laufzeit"]
    roles = (
        "customer min_availability part demand candidates linked_to customers.bandwidth max_delay"
    )
    path = book(Kunden=[head, *BANK])
    assert lcsvne.inspect(path)["customers"] == 0
    assert customers(path, columns=dict(zip(roles.split(), head, strict=True))) == [WANTED]
    with pytest.raises(InputError, match=r"which column of the customers .* --column customer="):
        lcsvne.generate(path, tables={"customers": "Kunden"})
    assert lcsvne.inspect(book(Customers=[HEAD, *BANK]), tables={"customers": ""})["customers"] == 0


def test_random_requests_come_on_top_only_if_they_are_asked_for(book, tmp_path):
    requests = lcsvne.generate(book(Customers=[HEAD, *BANK]), requests=5).requests
    assert requests.stay.tolist() == [True] + [False] * 5
    table = tmp_path / "mine.csv"
    table.write_text("customer,part,cpu,sites\nMine,app,2,Linz; Ried\n")
    assert [each["label"] for each in customers("regional-carrier", customers=table)] == ["Mine"]
    assert len(customers("regional-carrier", customers=table, load=3, requests=4)) == 5


@pytest.mark.parametrize("title", ["New links", "Quotes", "Candidates", "Sheet3"])
def test_a_price_list_is_never_the_links(tmp_path, title):
    offers = [
        ["A end", "Z end", "Cost (EUR)", "Length", "Speed", "Availability"],
        ["Vienna", "Linz", "€540,000", "180 km", "400 Mbps", 99.9],
        ["STP", "GRZ", "1.2M"],
    ]
    (tmp_path / "b.xlsx").write_bytes(workbook(**{title: offers}, Sites=SITES, Sheet2=LINKS))
    fields = substrate_fields(lcsvne.generate(tmp_path / "b.xlsx", requests=1).substrate)
    assert len(fields["links"]) == 5
    terms = {"cost": 540_000, "km": 180, "bandwidth": 0.4, "availability": 0.999}
    assert fields["new_links"] == [
        {"source": "VIE", "target": "LNZ", **terms},
        {"source": "STP", "target": "GRZ", "cost": 1_200_000},
    ]


def test_links_with_a_cost_or_a_customer_and_sites_with_a_tenant_stay_what_they_are(book):
    links = [
        [*LINKS[0], "cost", "customer", "service"],
        *([*row, 10, "Bank", "IP"] for row in LINKS[1:]),
    ]
    sites = [[*SITES[0], "tenant", "role"], *([*row, "Bank", "core"] for row in SITES[1:])]
    contacts = [["Customer", "City", "Phone"], ["Bank", "Linz", 123]]
    facts = lcsvne.inspect(book(Links=links, Sites=sites, Customers=contacts))
    assert [table["use"] for table in facts["tables"]] == ["sites", "links", None]


def test_sheets_that_were_left_empty_are_neither_links_nor_customers(book):
    path = book(Customers=[HEAD], **{"New links": [["From", "To", "Cost"]]})
    scenario = lcsvne.generate(path)
    assert (len(scenario.substrate.ends), len(scenario.requests)) == (5, 1000)


def test_a_graph_file_may_have_tables_beside_it(tmp_path):
    (tmp_path / "net.gml").write_text(gml(['label "Linz"', 'label "Graz"', ""], ["0 1", "1 2"]))
    (tmp_path / "a.csv").write_text("customer,part,cpu,sites\nMine,app,2,Linz; Graz\n")
    (tmp_path / "quotes.csv").write_text("Made in May\n\nfrom,to,cost (k€)\nLinz,2,1.5\n", "utf-8")
    scenario = lcsvne.generate(tmp_path)
    assert scenario.requests[0].candidates(0) == [0, 1]
    assert [link[:3] for link in scenario.substrate.new_links] == [(0, 2, 1500)]


def test_sites_and_links_have_availabilities_in_tables_and_graphs(book, tmp_path):
    sites = [[*SITES[0], "Tier"], [*SITES[1], "99,99 %"], *SITES[2:]]
    links = [[*LINKS[0], "Availability"], [*LINKS[1], 0.999], [*LINKS[2], 120], *LINKS[3:]]
    with collecting_notes() as notes:
        scenario = lcsvne.generate(
            book(Sites=sites, Links=links), columns={"availability": "Tier"}, requests=1
        )
    graph = lcsvne.to_networkx(scenario)[0]
    assert graph.nodes["VIE"]["availability"] == 0.9999
    assert [share for *_, share in graph.edges(data="availability") if share] == [0.999]
    assert any('"Links", row 3: availability should be from 50 to 100%' in note for note in notes)
    path = tmp_path / "net.gml"
    path.write_text(
        gml(["availability 99.9", ""], ["0 1 availability 0.99", "0 1 availability 0.9"])
    )
    graph = lcsvne.to_networkx(lcsvne.generate(path, requests=1))[0]
    assert (graph.nodes["0"]["availability"], graph.edges["0", "1"]["availability"]) == (0.999, 0.9)


@pytest.mark.parametrize("cost", ["4 200 000 zł", "PLN 4,200,000", "4.2M SEK", "R$ 4200000"])
def test_a_cost_may_name_other_currencies(book, cost):
    path = book(Quotes=[["from", "to", "Quote"], ["VIE", "LNZ", cost]])
    [offer] = lcsvne.generate(path, requests=1).substrate.new_links
    assert offer.cost == 4_200_000


def test_lit_capacity_is_the_bandwidth(book):
    path = book(
        Links=[["A end", "Z end", "Lit capacity (Gbps)"], *LINKS[1:]], Customers=[HEAD, *BANK]
    )
    links = substrate_fields(lcsvne.generate(path).substrate)["links"]
    assert {link["bandwidth"] for link in links} == {100}


def test_a_workbook_with_limits_and_no_lengths_or_positions_is_refused(book):
    path = book(Sites=[row[:3] for row in SITES], Customers=[HEAD, *BANK])
    with pytest.raises(InputError, match=r"no position for Vienna–St. Pölten, .*max_delay="):
        lcsvne.inspect(path)
