"""What a browser says of its map: its room, its camera, and a disc dragged over it."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from dashboard.state.limits import MAX_SITES
from dashboard.state.runs import Region
from lcsvne.drawing.atlas import Atlas
from lcsvne.drawing.camera import Camera, Viewport, following, shows, whole, within_sight
from lcsvne.model.geometry import under_disc
from lcsvne.model.substrate import Substrate

_Length = Annotated[float, Field(ge=40, le=4000)]
Coordinate = Annotated[float, Field(ge=-1e7, le=1e7)]
_Zoom = Annotated[float, Field(ge=1e-3, le=1e3)]

# Where the camera should go. `subject` goes close if the subject is small; `reveal` only backs off.
Aim = Literal["keep", "whole", "subject", "reveal"]


class Screen(BaseModel):
    """The browser's room for a map, and its camera, in the units of `lcsvne.drawing.camera`."""

    width: _Length = Viewport().width
    height: _Length = Viewport().height
    covered: list[tuple[Coordinate, Coordinate, Coordinate, Coordinate]] = Field([], max_length=12)
    plane: str = ""  # the key of the atlas that `camera` and `dragged` are for
    camera: tuple[Coordinate, Coordinate, _Zoom] | None = None  # None shows the whole
    aim: Aim = "keep"
    dragged: dict[int, tuple[Coordinate, Coordinate]] = Field({}, max_length=MAX_SITES)
    held: list[str] = Field([], max_length=8)  # the keys of the lasting parts that it has
    svg: bool = False  # whether the map is wanted as a file too

    @classmethod
    def of(cls, data: Any) -> "Screen":
        """Read what the browser sent, or use the defaults if that makes no sense."""
        try:
            return cls.model_validate(data or {})
        except ValidationError:
            return cls()

    @property
    def viewport(self) -> Viewport:
        return Viewport(self.width, self.height, self.covered)

    def aimed(self, atlas: Atlas, subject: list[int]) -> Camera:
        """The camera for a frame whose subject is on these sites."""
        widest = whole(atlas, self.viewport)
        camera = within_sight(Camera(*self.camera), atlas, self.viewport) if self.camera else widest
        if self.aim == "subject":
            return following(camera, atlas, subject, self.viewport)
        if self.aim == "reveal" and not shows(camera, atlas, subject, self.viewport):
            return widest
        return widest if self.aim == "whole" else camera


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
