"""How each thing on a map looks. The Cytoscape stylesheet, SVG files and legends all read this."""

from typing import NamedTuple

from lcsvne.drawing import palette as colour


class Stroke(NamedTuple):
    """A line along a link. `meaning` is its entry in the legend."""

    colour: str
    width: float
    dash: tuple[float, ...] = ()
    meaning: str = ""


class Face(NamedTuple):
    """A disc that stands for a facility, with its text inside."""

    fill: str
    border: str
    text: str
    radius: float = 14
    dashed: bool = False
    meaning: str = ""


class Lettering(NamedTuple):
    """A label. With a `plate` it stands on a patch of that colour, and otherwise has a halo."""

    colour: str
    size: float = 12
    bold: bool = False
    plate: str = ""
    padding: float = 0


# The looks of a failover's new paths. A look of two words is a variety of its first.
NEW_PATHS = {
    "active": colour.BACKUP,
    "active second": colour.SECOND_PATH,
    "active third": colour.THIRD_PATH,
    "active fourth": colour.FOURTH_PATH,
}
# Those of working paths that are told apart by their names, and lie side by side on a link.
WORKING_PATHS = ["working", "working second", "working third", "working fourth"]

# In the order in which they are drawn, and lie side by side on a link.
STROKES = {
    "selected": Stroke(colour.INK, 3, (), "selected"),
    "light": Stroke(colour.RISK_PALE, 3),
    "middling": Stroke(colour.RISK_MIDDLE, 5),
    "heavy": Stroke(colour.RISK, 7.5),
    "laid": Stroke(colour.TREE, 5, (9, 5), "new link"),
    "full": Stroke(colour.BLOCKED, 1.5, (), "too full"),
    "quiet": Stroke(colour.WORKING_PALE, 2.5, (), "unchanged path"),
    "reach": Stroke(colour.REACH, 5, (), "within reach"),
    "past": Stroke(colour.IDLE_PALE, 3.5, (), "freed"),
    "down": Stroke(colour.IDLE, 3.5, (9, 5), "carries nothing"),
    "lost": Stroke(colour.MUTED, 2.5, (3, 3), "a way that lost"),
    "severed": Stroke(colour.FAILED, 3, (5, 4), "failed link"),
    "ghost": Stroke(colour.MUTED, 2, (2.5, 3.5), "old path"),
    "steiner": Stroke(colour.TREE, 5, (), "tree"),
    "measured": Stroke(colour.INK, 2.5, (), "link, with its free bandwidth"),
    "cut": Stroke(colour.BLOCKED, 5.5, (), "link that is too full"),
    **dict.fromkeys(WORKING_PATHS, Stroke(colour.WORKING, 4, (), "working path")),
    "backup": Stroke(colour.BACKUP, 3, (7, 4), "backup path"),
    **{look: Stroke(shade, 4.5, (), "new path") for look, shade in NEW_PATHS.items()},
}

# In order of importance: the first get their place and their name first.
FACES = {
    "active": Face(
        colour.BACKUP, colour.PAPER, colour.ON_BACKUP, 16, meaning="moved to its backup"
    ),
    "failed": Face(colour.FAILED, colour.PAPER, colour.PAPER, 15, meaning="failed"),
    "working": Face(colour.WORKING, colour.PAPER, colour.PAPER, meaning="node runs here"),
    "down": Face(
        colour.IDLE, colour.PAPER, colour.PAPER, meaning="idle node of a network that is down"
    ),
    "past": Face(colour.PAPER, colour.IDLE_PALE, colour.MUTED, 12, meaning="ran here"),
    "backup": Face(colour.BACKUP_WASH, colour.BACKUP, colour.BACKUP_INK, 12, True, "its backup"),
    "candidate": Face(colour.PAPER, colour.BLOCKED, colour.BLOCKED, 12, meaning="too full"),
    "option": Face(colour.PAPER, colour.INK, colour.INK, 9, meaning="data centre in this step"),
    "allowed": Face(colour.PAPER, colour.WORKING, colour.WORKING, 13, True, "may go here"),
    "worst": Face(colour.RISK, colour.PAPER, colour.PAPER, 16),
}
FACE_TYPE = 14  # the size of the text in a face

LETTERINGS = {
    "name": Lettering(colour.MUTED),
    "route": Lettering(colour.INK),
    "few": Lettering(colour.INK, 14),  # the names on a map of only a few sites
    "count": Lettering(colour.INK, bold=True),
    "subject": Lettering(colour.INK, 14, bold=True),
    "failed": Lettering(colour.FAILED, 14, bold=True),
    "reason": Lettering(colour.PAPER, 13, bold=True, plate=colour.INK, padding=7),
    "move": Lettering(colour.PAPER, 13, bold=True, plate=colour.INK, padding=2),
    "wish": Lettering(colour.PAPER, 13, bold=True, plate=colour.WORKING, padding=2),
    "wall": Lettering(colour.BLOCKED, 13, bold=True, plate=colour.PAPER, padding=2),
    "number": Lettering(colour.INK, plate=colour.PAPER, padding=3),
    "rank": Lettering(colour.PAPER, bold=True, plate=colour.RISK, padding=3),
    "cut": Lettering(colour.PAPER, bold=True, plate=colour.BLOCKED, padding=2),
    **dict.fromkeys(WORKING_PATHS, Lettering(colour.WORKING, 13, True, colour.PAPER, padding=2)),
    **dict.fromkeys(["quiet", "down"], Lettering(colour.MUTED, 12, True, colour.PAPER, padding=2)),
    **{
        look: Lettering(ink, 13, bold=True, plate=NEW_PATHS[look], padding=2)
        for look, ink in zip(NEW_PATHS, [colour.ON_BACKUP, *[colour.PAPER] * 3], strict=True)
    },
}

ARROWS = {
    "move": Stroke(colour.INK, 2.2),  # the legend shows it with the face that it leads to
    "other": Stroke(colour.MUTED, 1.1, (), "other networks' moves"),
    "wish": Stroke(colour.WORKING, 2.2, (6, 4), "link asked for"),
    "wall": Stroke(colour.BLOCKED, 2.2, (3, 5), "every route crosses this"),
}
HEADLESS = "wish", "wall"  # an arrowhead would make them look like moves
VERDICTS = {
    "plain": colour.MUTED,
    "accepted": colour.WORKING,
    "blocked": colour.BLOCKED,
    "failure": colour.FAILED,
}
CASING = 1.0  # of the ground's colour, on each side of a new path, so that crossings show
CROSS_RADIUS = 9.0  # of the mark on a cut link, which has the face "failed"
DISC_OPACITY = 0.13  # of a region, which is drawn in the colour of failure
DENSE_OPACITY = 0.3  # of the links, where each site has many
RING_RADIUS, HOLE_SHARE = 7.0, 0.55
LEADER = Stroke(colour.MUTED, 1)  # from a label that stands off to what it names


def link_width(fullness: float) -> float:
    return 1.4 + 1.1 * fullness


def tie(face: str) -> Stroke:
    """The line from a switch to a facility that stands beside it."""
    if face == "failed":
        return Stroke(colour.FAILED, 2)
    is_path = face in ("working", "backup", "active", "down", "past")
    return STROKES[face]._replace(width=3) if is_path else Stroke(colour.LINK_FULL, 1.5)
