"""What is sent for a map: its lasting parts, its camera, and labels that never collide."""

from itertools import combinations

import pytest

from dashboard.live import view as live
from lcsvne.workload.presets import PRESETS
from tests.dashboard.asking import disc_at, drawn, edit, run_of, send, upload, walk
from tests.marks import always_first

_TOOLS = (10, 10, 230, 46)
SCREENS = [
    {"width": 980, "height": 640, "covered": [_TOOLS]},  # a laptop
    {"width": 390, "height": 380, "covered": [_TOOLS]},  # a phone
    {"width": 490, "height": 560},  # side by side
]


def box(element):
    (x, y), size = element["at"], element["data"]
    across, down = size["width"] / 2 - 0.15, size["height"] / 2 - 0.15  # less the rounding
    return x - across, y - down, x + across, y + down


def overlap(one, other):
    return all(max(one[axis], other[axis]) < min(one[axis + 2], other[axis + 2]) for axis in (0, 1))


def expect_legible(reply, screen):
    """Returns how many labels there are."""
    labels = {each["id"]: box(each) for each in drawn(reply, "label")}
    glyphs = {each["id"]: box(each) for each in drawn(reply, "face")}
    controls = dict(enumerate(screen.get("covered", ())))
    for name, own in labels.items():
        assert own[0] >= 0 <= own[1] and own[2] <= screen["width"] and own[3] <= screen["height"]
        others = labels | glyphs | controls
        assert not [other for other in others if other != name and overlap(own, others[other])]
    in_view = [own for own in glyphs.values() if overlap(own, (30, 30, 360, 350))]
    assert not [pair for pair in combinations(in_view, 2) if overlap(*pair)]
    return len(labels)


@pytest.mark.parametrize("scenario", always_first(PRESETS))
def test_no_label_overlaps_another_or_a_glyph_over_many_arrivals_and_failures(scenario):
    start = walk(None, ("configure", {"scenario": scenario, "requests": 120}))
    sites, labels = run_of(start).scenario.substrate.size, 0
    for turn, arrivals in enumerate(range(3, 120, 5)):
        screen = SCREENS[turn % 3] | {"aim": ("whole", "subject")[turn % 2]}
        state = start
        for action in [
            ("seek", arrivals), ("pin", "all"), ("run_to", {}), ("fail", turn % sites), ("hit", 1),
            ("fail", (7 * turn + 3) % sites),
        ]:  # fmt: skip
            reply = send(live, state, *action, screen=screen)
            labels += expect_legible(reply, screen)
            state = reply["state"]
    assert labels > 5 * 24 * 7


@pytest.mark.parametrize("scenario", PRESETS)
@pytest.mark.parametrize("screen", SCREENS[:2], ids=["laptop", "phone"])
def test_a_failover_always_names_the_failed_site_and_the_new_one(scenario, screen):
    start = walk(None, ("configure", {"scenario": scenario}))
    sites, moves = run_of(start).scenario.substrate.size, 0
    for site in range(0, sites, 1 + sites // 12):
        reply = send(live, start, "fail", site, screen=screen | {"aim": "subject"})
        named = {each.get("resource") for each in drawn(reply, "label")}
        moved_to = {each["resource"] for each in drawn(reply, "face active")}
        assert {site, *moved_to} <= named
        assert len(drawn(reply, "arrow move")) == len(moved_to)
        moves += len(moved_to)
    assert moves


def test_parts_that_the_browser_holds_are_not_sent_again():
    first = send(live, None, "show")
    assert first["map"]["parts"]["geography"]["land"]
    held = {"held": list(first["map"]["keys"].values())}
    assert send(live, first["state"], "events", 1, screen=held)["map"]["parts"] == {}
    other = send(live, first["state"], "configure", {"scenario": "paper"}, screen=held)
    assert other["map"]["parts"]["geography"]["land"] == ""


def test_a_camera_and_dragged_sites_count_only_on_their_own_map():
    usual = send(live, None, "show")
    screen = {"camera": [10, 20, 3], "dragged": {0: [10, 20]}, "plane": usual["map"]["plane"]}
    moved = send(live, None, "show", screen=screen)
    assert moved["map"]["camera"] == [10, 20, 3]
    assert drawn(moved, "site")[0]["at"] == [480, 330]
    assert send(live, None, "show", screen=screen | {"plane": "other"}) == usual


@pytest.mark.parametrize("screen", ["big", {"width": 1e9}, {"camera": [0, 0, 0]}, {"aim": "up"}])
def test_a_screen_that_makes_no_sense_gets_the_usual_map(screen):
    assert send(live, None, "show", screen=screen) == send(live, None, "show")


def test_a_disc_never_shows_a_site_of_its_region_outside_it():
    start = walk(None, ("show",))
    flooded = walk(start, ("flood", disc_at(start, 25)))
    plane = send(live, flooded, "show")["map"]["plane"]
    x, y = disc_at(start, 25)["middle"]
    for across, discs in ((5, 1), (200, 0)):
        screen = {"plane": plane, "dragged": {25: [x + across, y]}}
        assert len(drawn(send(live, flooded, "show", screen=screen), "disc")) == discs
    moved = edit(flooded, ("move", {"index": 25, "x": x + 200, "y": y}))["live"]
    assert 25 not in run_of(moved).moment(moved["position"]).down


def test_a_camera_that_would_show_no_site_of_a_long_line_is_brought_back_to_one():
    nodes = "id,x,y\n" + "".join(f"n{n},{n},0\n" for n in range(120))
    links = "source,target\n" + "".join(f"n{n},n{n + 1}\n" for n in range(119))
    tables = upload(nodes, "nodes.csv")[1]["files"] | upload(links, "links.csv")[1]["files"]
    state = edit(None, ("upload", {"title": "line", "files": tables}), ("use",))["live"]
    whole = send(live, state, "show")["map"]
    x, y, scale = whole["camera"]
    screen = {"plane": whole["plane"], "camera": [x, y + 200 / scale, 80 * scale]}
    places = [site["at"] for site in drawn(send(live, state, "show", screen=screen), "site")]
    assert any(0 < across < 960 and 0 < down < 660 for across, down in places)
