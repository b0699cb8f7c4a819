"""A disc that the user has dragged over a map, and what it reaches."""

import numpy as np
from pydantic import BaseModel

from dashboard.maps.screen import Coordinate, Screen
from dashboard.state.runs import Region
from lcsvne.drawing.atlas import Atlas
from lcsvne.model.geometry import under_disc
from lcsvne.model.substrate import Substrate


class Disc(BaseModel):
    """Two points on the plane of the map."""

    middle: tuple[Coordinate, Coordinate]
    rim: tuple[Coordinate, Coordinate]


def region_under(disc: Disc, substrate: Substrate, atlas: Atlas, screen: Screen) -> Region:
    """The sites and links that `disc` reaches, by where they are drawn on `screen`."""
    places = atlas.places(screen.aimed(atlas, []).scale)
    for site, at in screen.dragged.items():
        if 0 <= site < substrate.size:
            places[site] = at
    middle = np.array(disc.middle)
    radius = float(np.hypot(*(disc.rim - middle)))
    sites, links = under_disc(places, substrate.ends, middle, radius)
    points = (atlas.projection.inverse(*point) for point in (disc.middle, disc.rim))
    rounded = tuple((float(f"{across:.9g}"), float(f"{up:.9g}")) for across, up in points)
    return Region.model_validate({"sites": sites, "links": links, "disc": rounded})
