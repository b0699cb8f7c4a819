"""How the Cytoscape graphs look. Shape says what a thing is, and colour says its state."""

from typing import Any

from lcsvne.drawing.palette import (
    BACKUP,
    BACKUP_INK,
    BACKUP_WASH,
    BLOCKED,
    FAILED,
    INK,
    MUTED,
    ON_BACKUP,
    PAPER,
    POINTED,
    RISK,
    TREE,
    WORKING,
)
from lcsvne.experiments.figures import FONT

FACILITY_SIZE = 17
LABEL_SIZE = 12


def _rule(selector: str, **style: Any) -> dict[str, Any]:
    return {"selector": selector, "style": {k.replace("_", "-"): v for k, v in style.items()}}


def _plate(fill: str, text: str, border: str, **more: Any) -> dict[str, Any]:
    """A label on a plate of its own."""
    return {
        "color": text, "font_weight": "bold", "font_size": 13, "text_outline_width": 0,
        "text_background_color": fill, "text_background_opacity": 1, "text_background_padding": 2,
        "text_background_shape": "roundrectangle", "text_border_color": border,
        "text_border_width": 1.5, "text_border_opacity": 1, "text_border_style": "solid",
        "z_index": 20, **more,
    }  # fmt: skip


# fmt: off
_COMMON = [
    _rule("node, edge", color=INK, font_size=LABEL_SIZE, overlay_opacity=0,
          font_family=FONT.replace('"', ""), text_outline_color=PAPER, text_outline_width=2),
    _rule("node, edge", z_index_compare="manual"),
    _rule("node", z_index=10),
    _rule("edge", curve_style="straight"),
    _rule("[label]", label="data(label)"),
    _rule(".unused", display="none"),
    _rule("core", active_bg_opacity=0),
]

_SUBSTRATE = [
    _rule(".switch", shape="hexagon", width=11, height=10, background_color="#8490a3", color=MUTED),
    _rule(".facility", width=FACILITY_SIZE, height=FACILITY_SIZE, background_color=PAPER,
          border_width=1.2, border_color="#8490a3", color=MUTED, pie_size="92%",
          pie_1_background_color=WORKING, pie_1_background_size="data(working)",
          pie_2_background_color=BACKUP, pie_2_background_size="data(backup)"),
    # Quicker to draw than an outline around each name.
    _rule(".facility", text_outline_width=0, text_background_color=PAPER,
          text_background_opacity=0.75, text_background_padding=0),
    _rule(".facility, .switch", min_zoomed_font_size=5),
    _rule(".facility.quiet", pie_1_background_opacity=0.5, pie_2_background_opacity=0.5),
    _rule(".above", text_valign="top", text_margin_y=-2),
    _rule(".below", text_valign="bottom", text_margin_y=2),
    _rule(".tie", width=1.2, line_color="#aab3c2", events="no"),
    _rule(".link", width="mapData(share, 0, 100, 1.2, 3.2)",
          line_color="mapData(share, 0, 100, #c6cdd9, #8f9aac)"),
    _rule(".link.quiet", line_opacity=0.7),
    _rule(".link.quiet.dense", line_opacity=0.45),
    # A large map from far out: the links and the selected request, and little else.
    _rule(".facility.far, .tie.far", display="none"),
    _rule(".facility.far.placed", display="element"),
    _rule(".switch.far", shape="rectangle", width=18, height=18),
    _rule(".link.far", width=8, line_opacity=1),
    _rule(".facility.placed", width=23, height=23, border_width=3),
    _rule(".facility.shaded", pie_size=0, border_width=1.2, z_index=14,
          background_color=f"mapData(risk, 0, 100, {PAPER}, {RISK})",
          width="mapData(risk, 0, 100, 10, 28)", height="mapData(risk, 0, 100, 10, 28)"),
    _rule(".facility.far.exposed", display="element", width="mapData(risk, 0, 100, 30, 90)",
          height="mapData(risk, 0, 100, 30, 90)"),
    _rule(".facility.worst", **_plate(RISK, PAPER, RISK)),
    _rule(".facility.candidate", border_color=BLOCKED,
          **_plate(PAPER, BLOCKED, BLOCKED, font_size=12)),
    _rule(".facility.option", border_color=INK, **_plate(PAPER, INK, INK, font_size=12)),
    _rule(".facility.working", border_color=WORKING, **_plate(WORKING, PAPER, WORKING, z_index=22)),
    _rule(".facility.backup", border_color=BACKUP, border_style="dashed",
          **_plate(BACKUP_WASH, BACKUP_INK, BACKUP, text_border_style="dashed")),
    _rule(".facility.active", border_color=BACKUP, border_style="solid",
          **_plate(BACKUP, ON_BACKUP, BACKUP, z_index=23)),
    _rule(".facility.others", font_size=11, text_background_padding=1, z_index=21),
    _rule(".facility.failed", border_color=FAILED, border_style="solid", background_color=FAILED,
          pie_size=0, **_plate(FAILED, PAPER, FAILED, z_index=24)),
    _rule(".switch.separated", background_color=BLOCKED),
    _rule(".path", width=4, events="no", z_index=5),
    _rule(".path.working", line_color=WORKING, line_cap="round"),
    _rule(".path.backup", line_color=BACKUP, width=3.5, line_style="dashed",
          line_dash_pattern=[7, 4]),
    _rule(".path.active", line_color=BACKUP, width=5, line_cap="round"),
    _rule(".path.steiner", line_color=TREE, width=5, line_cap="round"),
    _rule(".path.lost", line_color=MUTED, width=3, line_style="dashed", line_dash_pattern=[3, 3]),
    _rule(".path.others", width=2.5),
    _rule(".path[lane]", curve_style="segments", segment_weights="0.02 0.98",
          segment_distances="data(lane)"),
    _rule(".link.cut", line_color=BLOCKED, line_opacity=1, width=4, line_style="dashed",
          line_dash_pattern=[4, 3],
          **_plate(PAPER, BLOCKED, BLOCKED, font_size=11, text_background_padding=2, z_index=12)),
    _rule(".link.cut.faint", width=2, line_opacity=0.4, z_index=0),
    _rule(".link.measured", line_color=INK, line_opacity=1, width=2.5,
          **_plate(PAPER, INK, PAPER, font_size=12, text_background_padding=1, z_index=12)),
    _rule(".switch", z_index=13),
    _rule(".move", curve_style="unbundled-bezier", control_point_distances=-24, width=2,
          events="no", line_color=INK, target_arrow_color=INK, target_arrow_shape="triangle",
          z_index=25),
    _rule(".past", opacity=0.45),
    _rule(".selected", underlay_color=INK, underlay_opacity=0.2, underlay_padding=7,
          underlay_shape="ellipse"),
]

_REQUEST = [
    _rule(".virtual", shape="round-rectangle", width=24, height=24, background_color=WORKING,
          color=PAPER, font_size=14, font_weight="bold", text_outline_width=0,
          text_valign="center"),
    _rule(".virtual.long", color=INK, font_size=11, text_valign="bottom", text_outline_width=2,
          text_max_width=60, text_wrap="ellipsis"),
    _rule(".wire", width=2, line_color="#93b1e6", font_size=12, text_outline_width=3),
    _rule(".wire.dense", width=1.3, text_opacity=0),
    _rule(".virtual.unplaced", background_color=MUTED),
    _rule(".wire.unplaced", line_color="#b9c1ce"),
    _rule(".virtual.active", background_color=BACKUP, color=ON_BACKUP),
    _rule(".wire.active", line_color=BACKUP, width=3),
    _rule(".virtual.failed", background_color=FAILED),
    _rule(".virtual.culprit", background_color=BLOCKED),
    _rule(".wire.culprit", line_color=BLOCKED, width=4, line_style="dashed",
          line_dash_pattern=[4, 3], text_opacity=1),
]

_BIPARTITE = [
    _rule(".text", width=1, height=12, background_opacity=0, text_valign="center",
          text_outline_width=0),
    _rule(".text.left", text_halign="left"),
    _rule(".text.right", text_halign="right"),
    _rule(".text[label = '']", display="none"),
    _rule(".text.heading, .text.dual", color=MUTED),
    _rule(".text.dual", font_style="italic"),
    _rule(".row", shape="round-rectangle", width=60, height=19, text_valign="center", font_size=13,
          font_weight="bold", text_outline_width=0, text_max_width=58, text_wrap="ellipsis",
          background_color=PAPER, border_width=1.5),
    _rule(".row.working", color=WORKING, border_color=WORKING),
    _rule(".row.backup", color=BACKUP_INK, border_color=BACKUP, border_style="dashed"),
    _rule(".row.working.matched", background_color=WORKING, color=PAPER),
    _rule(".row.backup.matched", background_color=BACKUP_WASH),
    _rule(".column", width=11, height=11, background_color=PAPER, border_width=1.5,
          border_color=MUTED, text_valign="center", text_halign="right", text_margin_x=6,
          text_outline_width=0, text_max_width=82, text_wrap="ellipsis", text_events="yes"),
    _rule(".column.focus, .column.culprit", font_weight="bold"),
    _rule(".column.working", background_color=WORKING, border_color=WORKING),
    _rule(".column.backup", background_color=BACKUP, border_color=BACKUP),
    _rule(".pair", width=1.2, line_color="#9aa5b5", source_endpoint="31px 0px"),
    _rule(".pair.tight", width=1.5, line_color=INK, z_index=2),
    _rule(".pair.tree", width=4, line_color=TREE, z_index=4),
    _rule(".pair.gained", width=3, line_color=INK, z_index=5),
    _rule(".pair.lost", width=3, line_color=MUTED, line_style="dashed", line_dash_pattern=[3, 3],
          z_index=3),
    _rule(".pair.matched", width=3.5, z_index=3),
    _rule(".pair.matched.working", line_color=WORKING),
    _rule(".pair.matched.backup", line_color=BACKUP, line_style="dashed", line_dash_pattern=[7, 3]),
    _rule(".pair.matched.gained", width=6),
    _rule(".pair.struck", width=2, line_color=BLOCKED, line_style="dashed", label="×",
          color=BLOCKED, font_size=20, font_weight="bold"),
    _rule(".pair.culprit", width=2.5, line_color=BLOCKED, z_index=4),
    _rule(".faded", opacity=0.35),
    _rule(".focus", underlay_color=TREE, underlay_opacity=0.3, underlay_padding=4, text_opacity=1),
    _rule(".row.culprit, .column.culprit", underlay_color=BLOCKED, underlay_opacity=0.35,
          underlay_padding=4),
]

_EDITOR = [
    _rule(".place", width=20, height=20, background_color=PAPER, border_width=2, border_color=MUTED,
          font_size=13, min_zoomed_font_size=7),
    _rule(".place.bare", shape="hexagon", width=14, height=13, background_color="#8490a3"),
    _rule(".cable", width=2.5, line_color="#aab3c2", color=MUTED, text_outline_width=3,
          min_zoomed_font_size=7),
    _rule(".cable.many", min_zoomed_font_size=20),
    _rule(".place.wanted", border_color=WORKING, **_plate(PAPER, WORKING, WORKING)),
    _rule(".place.chosen", background_color=WORKING, **_plate(WORKING, PAPER, WORKING)),
]

_SIDES = [
    _rule(".plate-above", text_valign="top", text_margin_y=-5),
    _rule(".plate-below", text_valign="bottom", text_margin_y=5),
    _rule(".plate-leftward", text_valign="center", text_halign="left", text_margin_x=-5),
    _rule(".plate-rightward", text_valign="center", text_halign="right", text_margin_x=5),
]

_POINTING = [
    _rule(".pointed", underlay_color=POINTED, underlay_opacity=0.45, underlay_padding=7,
          underlay_shape="ellipse", text_opacity=1),
    _rule(".row.pointed, .column.pointed, .text.pointed", underlay_padding=4,
          underlay_shape="round-rectangle"),
    _rule("edge.pointed", underlay_padding=6, underlay_opacity=0.3),
    _rule(".pair.pointed", underlay_padding=2.5, opacity=1),
    _rule(".path.aside", opacity=0.15),
]
# fmt: on

STYLESHEET = [*_COMMON, *_SUBSTRATE, *_REQUEST, *_BIPARTITE, *_EDITOR, *_SIDES, *_POINTING]
