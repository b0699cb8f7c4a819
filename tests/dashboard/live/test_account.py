"""The headline, the panel, Events and Figures on failures that overlap, from the opening screen."""

import pytest

import lcsvne
from dashboard.live import view as live
from tests.dashboard.asking import WORKED, after, disc_at, found, send, walk, words

EUROPE = lcsvne.generate("nobel-eu", requests=1).substrate
WARSAW, BUDAPEST, LONDON = map(EUROPE.labels.index, ["Warsaw", "Budapest", "London"])
CUT = "fail_under", "52 44"  # as Cut a link sends it: Frankfurt–Hamburg, under r45


def panel(state, tab):
    return send(live, state, "tab", tab)["panels"]["content"]


def told(state):
    """The headline, the panel, the latest of Events, and Figures."""
    headline = send(live, state, "show")["panels"]["headline"]
    latest = found(panel(state, "events"), "button", "event")[0]
    return map(words, (headline, panel(state, "story"), latest, panel(state, "figures")))


def test_a_repaired_link_brings_networks_back_up_and_moves_none():
    headline, counts, event, figures = told(walk(None, CUT, ("repair",)))
    assert headline.endswith("is repaired. 2 networks came back up.")
    assert counts.startswith("2 came back up 1 regained a backup Network r45 came back up")
    assert event.endswith("2 networks came back up and 1 regained a backup.")
    assert "went down 2 came back up 2 moved to a backup 0 " in figures


def test_a_flood_over_a_failed_data_centre_moves_nothing_and_nor_does_its_repair():
    failed = walk(None, ("fail", WARSAW))
    flooded = walk(failed, ("flood", disc_at(failed, WARSAW)))
    headline, counts, event, _ = told(flooded)
    assert "Flood 1 takes Warsaw and 3 links. 2 networks went down." in headline
    assert counts.startswith("3 lost a backup (still running) 2 went down Network")
    assert event.endswith(
        "Flood 1 takes Warsaw and 3 links: 3 networks lost a backup and 2 went down."
    )
    headline, counts, event, figures = told(walk(flooded, ("repair", EUROPE.risks.count)))
    assert headline.endswith("2 networks came back up. Still failed: Warsaw.")
    assert counts.startswith("2 came back up 3 regained a backup Network")
    assert event.endswith("2 networks came back up and 3 regained a backup.")
    assert "moved to a backup 5 " in figures
    assert "moved back" not in figures


def test_the_repair_of_one_of_two_data_centres_has_one_count():
    state = walk(None, ("fail", WARSAW), ("fail", BUDAPEST), ("repair", BUDAPEST))
    _, counts, event, figures = told(state)
    assert counts.startswith("2 came back up 2 moved back 2 regained a backup Network")
    assert event.endswith("2 networks came back up, 2 moved back and 2 regained a backup.")
    assert "came back up 2 moved to a backup 7 moved back 2 " in figures


def test_a_second_failure_is_shown_on_a_network_that_it_touched():
    headline, counts, event, _ = told(walk(None, CUT, ("fail", LONDON)))
    assert "London has failed. No network went down; 2 are still down." in headline
    assert counts.startswith("4 lost a backup (still running) Network r41 lost a backup")
    assert event.endswith("4 networks lost a backup and none went down.")


def test_a_move_after_the_last_arrival_counts():
    *_, figures = told(walk(WORKED, ("fail", 0)))
    assert "Migrations 1 Networks that went down 0 moved to a backup 1 " in figures


@pytest.mark.parametrize("risk", [WARSAW, 52, EUROPE.risks.resources + WARSAW])
def test_no_screen_calls_a_data_centre_a_facility(risk):
    assert not [text for text in told(walk(None, ("fail", risk))) if "facilit" in text]


def test_each_of_two_failures_keeps_its_repair_under_a_later_event():
    later = walk(None, ("fail", WARSAW), ("fail", BUDAPEST), ("events", 1))
    [note] = found(panel(later, "story"), "p", "failure")
    assert words(note).startswith("Still failed: Budapest and Warsaw. Down in all: 2 networks")
    repairs = {words(each): each[1]["data-value"] for each in found(note, "button")}
    assert repairs == {"Repair Budapest": BUDAPEST, "Repair Warsaw": WARSAW}


def test_repairing_what_has_not_failed_says_so():
    selected = after(None, ("resource", LONDON))["state"]
    assert send(live, selected, "repair")["message"] == "The data centre in London has not failed."


def test_side_by_side_a_move_on_one_side_is_not_told_of_both():
    start = walk(None, ("configure", {"rival": "Unprotected"}))
    story = panel(walk(start, ("fail", EUROPE.labels.index("Dublin"))), "story")
    assert words(found(story, "div", "pager")[0]).startswith("Network r30 1 of ")
