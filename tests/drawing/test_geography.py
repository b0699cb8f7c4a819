"""Projections, outlines and nudges, against the sphere and the real world."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

import lcsvne
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.outlines import outlines
from lcsvne.drawing.projection import Projection
from tests.drawing.places import PLACES, chain
from tests.marks import seldom


def arc(one, other):
    """Degrees along the great circle."""
    (lon1, lat1), (lon2, lat2) = np.radians([one, other])
    half = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    )
    return np.degrees(2 * np.arcsin(np.sqrt(half)))


def is_on_land(projection, point):
    """By counting the coasts that a ray to the east crosses."""
    crossings = 0
    for ring in outlines(projection).land:
        (x1, y1), (x2, y2) = (ring - point).T, (np.roll(ring, -1, axis=0) - point).T
        crossings += np.sum(((y1 > 0) != (y2 > 0)) & ((x1 * y2 - x2 * y1) * (y2 - y1) > 0))
    return crossings % 2 == 1


@pytest.mark.parametrize("name", ["Alps", "Pacific", "Arctic", "Campus"])
def test_a_region_is_drawn_in_true_proportions_across_the_date_line_too(name):
    atlas = atlas_of(chain(PLACES[name]))
    assert atlas.projection.kind == "region"
    for one, other in combinations(range(len(atlas.points)), 2):
        drawn = np.hypot(*(atlas.points[one] - atlas.points[other])) / atlas.projection.scale
        assert drawn == pytest.approx(arc(PLACES[name][one], PLACES[name][other]), rel=0.04)


def test_north_is_up_and_the_world_is_cut_where_no_link_crosses():
    atlas = atlas_of(chain(PLACES["World"]))
    x, y = atlas.points.T
    assert atlas.projection.kind == "world"
    assert x.tolist() == sorted(x)  # Tokyo, Los Angeles, New York, London, Cape Town
    assert (y.argmin(), y.argmax()) == (3, 4)


@given(st.sampled_from(list(PLACES.values())), st.floats(-20, 20), st.floats(-10, 10))
def test_a_point_comes_back_from_the_plane(positions, east, north):
    projection = Projection.fitting(chain(positions))
    place = (projection.across + east + 180) % 360 - 180, projection.up + north
    back = projection.inverse(*projection.forward(np.array([place]))[0])
    assert arc(place, back) < 1e-5


@pytest.mark.parametrize(
    ("name", "land", "sea"),
    [
        ("Alps", [(8.2, 46.8), (5.4, 45.5)], [(8.5, 43.5)]),
        ("Pacific", [(175.7, -38.7), (178.0, -17.8), (145, -25)], [(180, -25), (-175, -30)]),
        ("Arctic", [(-40, 75), (110, 70), (-150, 67)], [(0, 89), (0, 72)]),
        ("World", [(10, 25), (-100, 40), (135, -25), (-55, -10), (90, 60)], [(-30, 30), (-150, 0)]),
    ],
)
def test_land_and_sea_are_where_they_belong(name, land, sea):
    projection = Projection.fitting(chain(PLACES[name]))
    found = [is_on_land(projection, point) for point in projection.forward(np.array(land + sea))]
    assert found == [True] * len(land) + [False] * len(sea)
    assert outlines(projection).borders


def test_a_plane_has_no_outlines():
    assert outlines(atlas_of(lcsvne.generate(requests=1).substrate).projection) == ([], [])


@pytest.mark.parametrize("scale", [seldom(0.5), 1, seldom(3)])
def test_crowded_sites_are_parted_but_stay_on_their_land(scale):
    dice = np.random.default_rng(1)
    coasts = np.array([(4.6, 52.3), (12.4, 55.6), (-9.0, 38.8), (14.3, 40.95), (23.7, 38.1)])
    atlas = atlas_of(chain((coasts.repeat(6, axis=0) + dice.normal(0, 0.05, (30, 2))).tolist()))
    before, after = (
        [is_on_land(atlas.projection, point) for point in points]
        for points in (atlas.points, atlas.places(scale))
    )
    assert after == before
    assert sum(before) > 20
    nearest, _ = KDTree(atlas.points).query(atlas.points, [2])
    assert atlas.spacing > 3 * np.median(nearest)
