import pytest
from hypothesis import given
from hypothesis import strategies as st

import lcsvne
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Camera, Viewport, following, whole

GERMANY = lcsvne.generate("germany50", requests=1).substrate
ATLAS = atlas_of(GERMANY)
viewports = st.builds(
    Viewport, st.integers(300, 1900), st.integers(250, 1000), st.just([(10, 10, 200, 45)])
)
cameras = st.builds(Camera, st.floats(-900, 900), st.floats(-900, 900), st.floats(0.3, 20))


def in_view(camera, sites, viewport):
    places = camera.on_screen(ATLAS.places(camera.scale)[sites], viewport)
    inside = [0 < x < viewport.width and 0 < y < viewport.height for x, y in places]
    return all(inside) and not any(10 < x < 200 and 10 < y < 45 for x, y in places)


@given(viewports)
def test_the_whole_map_is_in_view_and_fills_it(viewport):
    camera = whole(ATLAS, viewport)
    places = camera.on_screen(ATLAS.places(camera.scale), viewport)
    assert in_view(camera, list(range(50)), viewport)
    assert max((places.max(axis=0) - places.min(axis=0)) / viewport[:2]) > 0.65


@given(cameras, st.sets(st.integers(0, 49), min_size=1, max_size=8).map(sorted), viewports)
def test_following_shows_the_subject_and_then_holds_still(camera, sites, viewport):
    moved = following(camera, ATLAS, sites, viewport)
    assert in_view(moved, sites, viewport)
    assert following(moved, ATLAS, sites, viewport).scale == pytest.approx(moved.scale, rel=0.1)


def test_it_goes_close_only_to_a_subject_that_is_too_small():
    viewport = Viewport()
    start, site = whole(ATLAS, viewport), GERMANY.labels.index
    assert following(start, ATLAS, [site("Kiel"), site("Passau")], viewport) == start
    assert (
        following(start, ATLAS, [site("Essen"), site("Dortmund")], viewport).scale > 2 * start.scale
    )
