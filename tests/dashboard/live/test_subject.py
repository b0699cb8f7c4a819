"""The headline, the map and the side panel speak of one thing, and of the right one."""

from itertools import pairwise

import pytest

import lcsvne
from dashboard.live import view as live
from lcsvne.formats.decision_log import log_entry
from tests.dashboard.asking import (
    WORKED,
    after,
    drawn,
    faces,
    found,
    lines,
    run_of,
    send,
    small,
    walk,
    words,
)

A, B, C, D, E, F = range(6)


def path(*sites):
    return {frozenset(hop) for hop in pairwise(sites)}


def headline(reply):
    return words(reply["panels"]["headline"])


def legend(reply):
    return [words(entry) for entry in reply["map"]["legend"][2:]]


def entries(state):
    """The active networks as the decision log has them, by number."""
    replay = run_of(state)
    substrate, requests = replay.scenario.substrate, replay.scenario.requests
    active = replay.moment(state["position"]).active
    return {n.number: log_entry(substrate, requests[n.number], n.embedding) for n in active}


@pytest.mark.parametrize("algorithm", ["MW-MC", "MW-AC", "Full-P", "FA"])
def test_every_failover_is_drawn_and_counted_as_the_log_says(algorithm):
    start = walk(small(), ("configure", {"algorithm": algorithm}))
    substrate, log, told = run_of(start).scenario.substrate, entries(start), 0
    for site, name in enumerate(substrate.ids):
        moved = {n for n, entry in log.items() if name in entry["working"].values()}
        exposed = {n for n, entry in log.items() if name in entry["backup"].values()} - moved
        reply, order = after(start, ("fail", site)), []
        counts = found(reply["panels"]["content"], "div", "counts")
        told_counts = [int(words(b)) for row in counts for b in found(row, "b")]
        assert told_counts == [*filter(None, map(len, (moved, exposed)))]
        for _ in moved:
            entry = log[reply["request"]]
            (node,) = (node for node, home in entry["working"].items() if home == name)
            old, new = set(), set()
            for link, end in (
                (link, end) for link in entry["links"] for end in ("source", "target")
            ):
                if link[end] == node:
                    old |= path(*map(substrate.index.get, link["working"]))
                    new |= path(*map(substrate.index.get, link[f"{end}_failed"]))
            assert faces(reply, "active") == {substrate.index[entry["backup"][node]]: node}
            assert faces(reply, "failed") == {site: "×"}
            assert (lines(reply, "ghost"), lines(reply, "active")) == (old - new, new)
            assert not lines(reply, "backup")
            order.append(reply["request"])
            reply = after(reply["state"], ("hit", 1))
        assert sorted(order) == sorted(moved)
        told += len(order)
    assert told > 20


def test_a_network_that_is_down_comes_first_and_is_never_drawn_as_working():
    start, downs = walk(small(), ("fail", 3)), 0
    for site in sorted({*range(14)} - {3}):
        reply = after(start, ("fail", site))
        moment = run_of(reply["state"]).moment(reply["state"]["position"])
        down = {n.number for n in moment.active if moment.status(n).state == "down"}
        assert ("down" in headline(reply)) == bool(down)
        for _ in down:
            assert reply["request"] in down
            assert lines(reply, "down")
            assert not [look for look in ("working", "active", "quiet") if drawn(reply, look)]
            (reason,) = drawn(reply, "label reason")
            assert reason["resource"] in (3, site)
            reply, downs = after(reply["state"], ("hit", 1)), downs + 1
    assert downs > 5


def test_a_pinned_link_is_drawn_alone_with_its_routes_in_words():
    reply = after(WORKED, ("pin", "l0"))
    assert (lines(reply, "working"), lines(reply, "backup")) == (path(A, C, E), path(B, C))
    assert lines(reply, "quiet") == path(A, B, D, F)
    assert "A–C–E if A fails: B–C–E if E fails: A–C" in words(reply["panels"]["content"])
    assert after(reply["state"], ("pin", "l0")) == after(WORKED, ("show",))


def test_a_pin_survives_steps_until_its_network_has_left():
    reply = after(walk(None, ("seek", 45)), ("pin", "n0"))
    number, steps = reply["request"], 0
    while number in entries(reply["state"]):
        reply, steps = after(reply["state"], ("events", 1)), steps + 1
        assert (reply["request"], reply["state"]["pin"]) == (number, "n0")
    assert steps > 1
    assert "has left" in headline(reply)
    assert after(reply["state"], ("events", 1))["state"]["pin"] is None


def test_a_large_request_opens_on_one_nodes_links():
    decisions = lcsvne.run(lcsvne.generate(requests=30)).decisions
    state = walk(None, ("configure", {"scenario": "paper", "requests": 30}))
    requests = run_of(state).scenario.requests
    number = max(decisions.index[decisions.accepted], key=lambda n: len(requests[n].ends))
    reply, count = after(state, ("seek", number + 1)), len(requests[number].ends)
    rows = found(reply["panels"]["content"], "button", "route")
    ends = [{*words(found(row, "b")[0]).split("–")} for row in rows]
    assert len(rows) < 7 < count
    assert set.intersection(*ends)
    everything = after(reply["state"], ("pin", "all"))
    assert len(found(everything["panels"]["content"], "button", "route")) == count


def test_the_legend_lists_what_is_on_the_map_and_no_more():
    assert {"working path", "backup path"} <= {*legend(after(WORKED, ("show",)))}
    failed = legend(after(WORKED, ("fail", A)))
    assert failed[:3] == ["failed", "its switch, still up", "moved to its backup"]
    assert {"new paths, a colour each", "old path"} <= {*failed}
    assert "backup path" not in failed
    assert not [entry for entry in legend(after(WORKED, ("seek", 0))) if "path" in entry]


def test_side_by_side_each_map_tells_its_own_fate_of_one_network():
    reply = after(WORKED, ("configure", {"rival": "Unprotected"}))
    (shared,) = faces(reply, "working", 0).items() & faces(reply, "working", 1).items() & {(A, "a")}
    reply = after(reply["state"], ("fail", shared[0]))
    assert "1 is down under Unprotected, and none under MW-AC" in headline(reply)
    assert (faces(reply, "active", 0), faces(reply, "active", 1)) == ({B: "a"}, {})
    assert (bool(lines(reply, "down", 0)), bool(lines(reply, "down", 1))) == (False, True)


def test_a_site_is_found_by_part_of_its_name_without_accents():
    state = walk(None, ("configure", {"scenario": "germany50"}))
    assert "in Münster" in headline(after(state, ("find", " munst")))
    assert (
        send(live, state, "find", "Atlantis")["message"] == "No site or link is called “Atlantis”."
    )


def verdict(reply):
    return reply["map"]["verdict"][2]


def test_the_verdict_counts_what_the_log_says():
    start = small()
    substrate, log = run_of(start).scenario.substrate, entries(start)
    for site, name in enumerate(substrate.ids):
        moved = sum(name in entry["working"].values() for entry in log.values())
        outcome = f"{moved} network{'s' * (moved > 1)} moved, none" if moved else "no network"
        assert (
            verdict(after(start, ("fail", site)))
            == f"{substrate.labels[site]} failed: {outcome} down"
        )
    assert verdict(after(WORKED, ("show",))) == "Accepted: 3 nodes placed, each with a backup"
    both = after(WORKED, ("fail", A), ("fail", B))
    assert verdict(both) == "B failed: 1 network down"
    assert verdict(after(both["state"], ("fail", D))) == "D failed: 1 still down"
    assert (
        verdict(after(both["state"], ("repair", B))) == "B repaired: 1 network back up, none down"
    )


def test_a_block_shows_its_numbers_and_nothing_as_failed_or_running():
    reply = after(walk(None, ("seek", 46)), ("show",))
    proof = lcsvne.explain(lcsvne.generate("nobel-eu"), "r46").proof
    frees = [link["free"] for link in proof["cut"]]
    assert (
        verdict(reply)
        == f"Refused: needs {proof['bandwidth']} units of bandwidth, at most {max(frees)} free"
    )
    assert sorted(label["data"]["text"] for label in drawn(reply, "label cut")) == [
        f"{'only ' * bool(free)}{free} free" for free in sorted(frees)
    ]
    assert not [look for look in ("failed", "severed", "down", "working") if drawn(reply, look)]
    assert len(drawn(reply, "arrow wall")) == len(frees) + 1  # through each, and past both ends


@pytest.mark.parametrize("scenario", ["nobel-eu", "paper"])
def test_each_new_path_has_its_own_look_from_end_to_end_with_its_name_on_it(scenario):
    start, shared = walk(None, ("configure", {"scenario": scenario})), 0
    substrate, log = run_of(start).scenario.substrate, entries(start)
    for site in range(0, substrate.size, 3):
        reply = after(start, ("fail", site))
        tags = drawn(reply, "label active")
        for tag in tags:
            source, target = tag["data"]["text"].split("–")
            entry, look = log[reply["request"]], tag["classes"].removeprefix("label ")
            (link,) = (e for e in entry["links"] if (e["source"], e["target"]) == (source, target))
            end = "source" if entry["working"][source] == substrate.ids[site] else "target"
            own = [
                e
                for e in drawn(reply, "line")
                if e["id"].partition("-")[2] == look.replace(" ", "-")
            ]
            hops = {frozenset(int(end[1:]) for end in each["ends"]) for each in own}
            assert hops == path(*map(substrate.index.get, link[f"{end}_failed"]))
        shared += len(drawn(reply, "line active")) > len(lines(reply, "active"))
    assert shared


def test_the_charts_show_their_peaks():
    for arrivals in (2, 5, 45, 400):
        for chart in after(None, ("seek", arrivals))["charts"].values():
            assert max(chart["data"][0]["y"]) < chart["layout"]["yaxis"]["range"][1]
