import numpy as np

from lcsvne.drawing.layout import bend_around

START, STOP = np.array([0.0, 0]), np.array([300.0, 0])


def test_a_line_bends_away_from_a_site_in_its_way_and_only_then():
    assert bend_around(START, STOP, np.array([[150.0, 5]])) < -40
    assert bend_around(START, STOP, np.array([[150.0, -5]])) > 40
    assert bend_around(START, STOP, np.array([[150.0, 60], [400, 0]])) == 0
