"""Opening a planner's workbook, or a table of customers, in the dashboard."""

import base64

import pytest

from dashboard.saving import view as files
from dashboard.state.runs import Run
from dashboard.state.uploads import runs_opening
from lcsvne.formats.workbook_writer import workbook_bytes
from lcsvne.workload.carrier import regional_carrier
from tests.dashboard.asking import RUNS, edit, found, run_of, send, set_, small, upload, words

CARRIER = {"run": {"scenario": "regional-carrier"}}
TWO = """Client,Part,vCPU,Sites,Linked to,Mbps
larchwood bank,app,3,"Linz, Ried",db,500
,db,3,"Graz, Leoben"
Newcomer,app,2,"Lienz, Villach"
"""


def parts(reply):
    return [
        each[1]["data-part"] for each in found(reply["panels"]["editor_form"], "section", "part")
    ]


def names(state):
    requests = run_of(state).scenario.requests
    return [requests.name(number) for number in range(len(requests))]


def test_the_template_opens_and_a_table_in_another_unit_goes_on_top():
    raw = base64.b64decode(send(files, None, "template")["download"]["base64"])
    shown = edit(CARRIER, upload(raw, "mine.xlsx"))
    assert parts(shown) == ["links", "sites", "customers", "new_links"]
    assert "12 customers and 4 possible new links" in words(shown["panels"]["editor_headline"])
    opened = edit(CARRIER, ("use",), editor=shown["state"])["live"]
    assert names(opened) == names(CARRIER)

    shown = edit(opened, upload(TWO, "two.csv"))
    assert parts(shown) == ["customers"]
    state = edit(opened, ("use",), editor=shown["state"])["live"]
    assert names(state) == [*names(CARRIER)[1:3], "larchwood bank", *names(CARRIER)[3:], "Newcomer"]
    scenario = run_of(state).scenario
    assert (scenario.requests[2].id, scenario.requests[2].bandwidth.tolist()) == ("c1", [500_000])
    assert len(scenario.substrate.new_links) == 4


def test_customers_turn_random_requests_off_until_the_user_turns_them_on():
    table = upload("customer,part,cpu\nMine,app,2\n")
    before = small()
    state = edit(before, table, ("use",))["live"]
    assert names(state) == ["Mine"]
    old, new = (run_of(each).scenario.substrate for each in (before, state))
    assert new.capacity.tolist() == old.capacity.tolist()
    state = edit(state, set_("random", "true"), table, ("use",))["live"]
    assert len(names(state)) == 41


def test_wrong_rows_are_listed_and_the_preview_keeps_its_menus():
    wrong = upload(TWO.replace("Ried", "Reid").replace("db,500", "bd,500"), "two.csv")
    reply = edit(CARRIER, wrong)
    assert "two.csv has 2 mistakes." in words(reply["panels"]["editor_headline"])
    form = reply["panels"]["editor_form"]
    assert [words(item)[:7] for item in found(form, "li")] == ["Line 2:"] * 2
    roles = [menu[1].get("data-role") for menu in found(form, "select")]
    assert {"customer", "candidates", "customers.bandwidth"} <= set(roles)
    assert edit(CARRIER, wrong, ("use",))["live"]["run"]["scenario"] == "regional-carrier"


def test_a_table_with_unknown_headings_can_be_asked_for_as_customers():
    action, said = upload("Kunde;Teil;Bedarf\nBank;Kern;4\nBank;Tresor;2\n", "kunden.csv")
    form = edit(CARRIER, (action, said))["panels"]["editor_form"]
    [menu] = [each[1] for each in found(form, "select") if each[1].get("data-choice") == "further"]
    said["tables"] = {"customers": menu["data-table"]}
    assert parts(edit(CARRIER, (action, said))) == ["customers"]
    said["columns"] = {"customer": "Kunde", "part": "Teil", "demand": "Bedarf"}
    assert names(edit(CARRIER, (action, said), ("use",))["live"])[-1] == "Bank"


@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
def test_the_server_opens_on_a_workbook(tmp_path):
    (tmp_path / "mine.xlsx").write_bytes(workbook_bytes(regional_carrier()))
    opening = runs_opening(tmp_path / "mine.xlsx").opening
    assert (
        RUNS.scenario(opening).requests.contracts
        == RUNS.scenario(Run(**CARRIER["run"])).requests.contracts
    )
