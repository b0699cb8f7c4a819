"""Cutting links, failing sites and flooding regions, without a browser."""

import json

import pytest

import lcsvne
from dashboard.debugger import view as debugger
from dashboard.live import view as live
from dashboard.saving import view as files
from dashboard.state import store
from lcsvne.formats.risk_fields import risk_in_words
from tests.dashboard.asking import (
    WORKED,
    after,
    disc_at,
    drawn,
    edit,
    faces,
    lines,
    own,
    run_of,
    saved,
    seen,
    send,
    set_,
    small,
    upload,
    walk,
    words,
)
from tests.making import request, scenario

SUBSTRATE = lcsvne.generate("worked-example").substrate
A, B, C, D, E, F = range(6)
CE = SUBSTRATE.size + SUBSTRATE.links_on([C, E])[0]


def headline(reply):
    return words(reply["panels"]["headline"])


def test_under_the_papers_algorithms_a_cut_takes_a_network_down_and_the_screen_says_why():
    reply = after(WORKED, ("resource", CE), ("fail",))
    assert (
        "C–E is cut. 1 network went down. A network can only use routes reserved for it."
        in headline(reply)
    )
    assert lines(reply, "severed") == {frozenset([C, E])}
    assert not lines(reply, "working")
    [reason] = drawn(reply, "reason")
    assert reason["resource"] == CE
    assert "the path of a–b is cut" in reason["data"]["text"]
    assert "is repaired. 1 network came back up" in headline(after(reply["state"], ("repair",)))
    assert seen(after(reply["state"], ("remove", 0))["state"]) == seen(WORKED)


def test_a_whole_site_has_no_switch_left_and_takes_its_links():
    reply = after(WORKED, ("resource", C), ("fail_site",))
    assert "The whole site at C has failed" in headline(reply)
    assert faces(reply, "failed") == {C: "×"}
    assert "switch, still up" not in words(reply["map"]["legend"])
    at_c = {frozenset(ends) for ends in SUBSTRATE.ends.tolist() if C in ends}
    assert lines(reply, "severed") == at_c
    link = after(reply["state"], ("resource", CE))
    assert "Repair the whole site" in words(link["panels"]["actions"])
    assert (
        not run_of(state := after(link["state"], ("repair",))["state"])
        .moment(state["position"])
        .down
    )


def test_a_flood_leaves_the_past_as_it_was_and_can_be_taken_back():
    start = walk(small(), ("configure", {"algorithm": "FA-Risk"}))
    flooded = walk(start, ("flood", disc_at(start, 3)), ("events", 9), ("flood", disc_at(start, 7)))
    assert [region["sites"] for region in flooded["run"]["regions"]] == [[3], [7]]
    assert seen(walk(flooded, ("seek", 20)))[0] == seen(start)[0]
    second_only = walk(flooded, ("remove", 0))
    assert [region["sites"] for region in second_only["run"]["regions"]] == [[7]]
    assert 7 in run_of(second_only).moment(second_only["position"]).down
    assert walk(second_only, ("remove", 0))["run"] == start["run"]
    missed = send(live, start, "flood", {"middle": [9000, 9000], "rim": [9000, 9001]})
    assert "no site or link in it" in missed["message"]


def test_planning_for_a_flood_makes_it_a_group_that_fa_risk_survives():
    start = walk(None, ("seek", 60))
    flooded = after(start, ("flood", disc_at(start, 10, 60)))
    assert "No algorithm has planned for it" in headline(flooded)
    risk = flooded["state"]["run"]["injections"][0][1]
    planned = after(flooded["state"], ("plan_for_flood", risk))
    assert "down under MW-MC, and none under FA-Risk" in headline(planned)
    assert "regions" not in planned["state"]["run"]


def flooded_and_cut():
    start = walk(small(), ("configure", {"algorithm": "FA-Risk", "rival": "MW-MC"}))
    site = run_of(start).scenario.substrate.risks.resources + 1
    moves = ("fail", 20), ("events", 3), ("repair", 20), ("fail", site), ("events", 4)
    return walk(start, *moves, ("flood", disc_at(start, 7)))


def test_links_replays_and_exports_carry_it_all(tmp_path):
    state = flooded_and_cut()
    code = send(files, state, "share")["link"]
    assert seen(send(files, None, "link", code)["moment"]["live"]) == seen(state)
    assert seen(edit(None, upload(saved(state, "replay")))["live"]) == seen(state)
    (tmp_path / "case.json").write_text(saved(state, "scenario"))
    (tmp_path / "log").write_text(saved(state, "log"))
    exported = lcsvne.load(tmp_path / "case.json")
    assert lcsvne.verify(exported, tmp_path / "log").empty
    lcsvne.run(exported, "FA-Risk").save_log(tmp_path / "again")
    assert (tmp_path / "again").read_text() == saved(state, "log")
    assert "blocked_by_risk" in saved(state, "metrics")


def test_the_frozen_link_and_replay_with_risks_open_at_their_moment(frozen):
    [code] = json.loads((frozen / "links-v2-risks.json").read_text("utf-8"))
    assert seen(send(files, None, "link", code)["moment"]["live"]) == seen(flooded_and_cut())
    replay = upload((frozen / "replay-v2-risks.json").read_bytes())
    assert seen(edit(None, replay)["live"]) == seen(flooded_and_cut())


def test_the_frozen_design_with_groups_opens(frozen):
    name = store.put_text((frozen / "design-v2.json").read_text("utf-8"))
    made = run_of({"run": {"scenario": name}}).scenario
    assert [group.id for group in made.substrate.groups] == ["duct", "flood"]
    assert len(made.failures) == 4


@pytest.mark.parametrize(
    ("injection", "message"),
    [
        ({"site": "Atlantis"}, 'injections[0].site: "Atlantis" is not a site'),
        ({"link": ["A", "F"]}, 'no link joins "A" and "F"'),
        ({"group": "duct"}, '"duct" is not a group'),
    ],
)
def test_a_replay_that_names_an_unknown_risk_says_which(injection, message):
    replay = json.loads(saved(WORKED, "replay"))
    replay["injections"] = [{"after": 1, "fails": True, **injection}]
    assert message in edit(None, upload(json.dumps(replay)))["message"]


def test_groups_are_made_named_edited_and_saved():
    def groups(reply):
        assert not reply["message"]
        return json.loads(saved(reply["live"], "scenario")).get("groups")

    def tap(what, index):
        return "tap", {"what": what, "index": index}

    taps = tap("site", A), tap("site", B), tap("site", B), tap("link", CE - SUBSTRATE.size)
    made = edit(WORKED, ("tab", "groups"), ("add_group",), *taps, set_("group", "<duct>"))
    assert groups(made) == [
        {"id": "<duct>", "facilities": ["B"], "sites": ["A"], "links": [["C", "E"]]}
    ]
    risk = run_of(made["live"]).scenario.substrate.risks.count - 1
    failed = after(made["live"], ("fail", risk))
    assert "The group “<duct>” has failed" in headline(failed)

    changes = set_("group", "grid"), ("remove_site", E), tap("site", B)
    changed = edit(failed["state"], *changes, editor=made["state"])
    assert groups(changed) == [{"id": "grid", "sites": ["A"]}]
    assert len(changed["live"]["run"]["injections"]) == 1
    removed = edit(changed["live"], ("remove_group", 0), editor=changed["state"])
    assert (groups(removed), removed["live"]["run"]["injections"]) == (None, [])


def test_an_edit_of_the_substrate_keeps_cuts_and_floods_on_what_they_struck():
    def down(state):
        replay = run_of(state)
        return {
            risk_in_words(replay.scenario.substrate, n)
            for n in replay.moment(state["position"]).down
        }

    state = walk(WORKED, ("fail", CE), ("flood", disc_at(WORKED, F)))
    assert down(edit(state, ("remove_site", A))["live"]) == down(state) > {"link C–E", "facility F"}


def test_the_debugger_draws_each_risk_with_its_recovery_and_the_one_that_has_none():
    ring = dict.fromkeys(["AB", "BC", "CD", "DA"], 9)
    wanted = [request("r", {"a": (1, "AD"), "b": (1, "BC")}, {"ab": 1})]

    def steps(groups):
        run = own(scenario(dict.fromkeys("ABCD", 9), ring, wanted, groups=groups))["run"]
        state = {"run": run | {"algorithm": "FA-Risk"}, "request": 0}
        count = send(debugger, state, "show")["steps"]
        return [send(debugger, state, "go", step) for step in range(count)]

    cut, *sites = [reply for reply in steps([]) if lines(reply, "severed")]
    assert (len(lines(cut, "backup")), len(sites)) == (3, 2)
    proof = steps([{"id": "flood", "sites": ["B", "C"]}])[-1]
    assert "If the group “flood” fails, node b loses every data centre" in words(
        proof["panels"]["step_headline"]
    )
    assert sorted(faces(proof, "failed")) == [B, C]


def test_a_pool_that_is_too_large_is_refused_and_the_run_stays():
    state = own(lcsvne.generate(sites=1000, requests=3))
    assert (
        "risks times data centres and links"
        in send(live, state, "configure", {"algorithm": "FA-Risk"})["message"]
    )
