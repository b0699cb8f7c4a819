"""Cytoscape's stylesheet, made from the engine's `looks` so that exports look the same."""

from typing import Any

from lcsvne.drawing import looks, palette
from lcsvne.drawing.lettering import LINE_HEIGHT, MAP_FONT

Rule = dict[str, Any]


def _rule(selector: str, **style: Any) -> Rule:
    return {"selector": selector, "style": {k.replace("_", "-"): v for k, v in style.items()}}


def _classes(kind: str, look: str) -> str:
    return ".".join(["", kind, *look.split()])


def _stroke(selector: str, stroke: looks.Stroke, **more: Any) -> Rule:
    dash = {"line_style": "dashed", "line_dash_pattern": list(stroke.dash)} if stroke.dash else {}
    return _rule(selector, line_color=stroke.colour, width=stroke.width, **dash, **more)


def _face(name: str, face: looks.Face) -> Rule:
    return _rule(
        f".face.{name}",
        background_color=face.fill,
        border_color=face.border,
        border_style="dashed" if face.dashed else "solid",
        color=face.text,
    )


def _lettering(name: str, look: looks.Lettering) -> Rule:
    behind: dict[str, Any] = {"text_outline_color": palette.LAND, "text_outline_width": 2}
    if look.plate:
        behind = {"background_color": look.plate, "background_opacity": 1}
    weight = "bold" if look.bold else "normal"
    return _rule(
        _classes("label", name),
        color=look.colour,
        font_size=look.size,
        font_weight=weight,
        **behind,
    )


# fmt: off
_BASE = [
    _rule("core", active_bg_opacity=0),
    _rule("node, edge", overlay_opacity=0, z_index_compare="manual"),
    _rule("node", width="data(width)", height="data(height)", z_index=30),
    _rule("edge", curve_style="straight", events="no"),
    _rule(".face, .label", label="data(text)", font_family=MAP_FONT, text_valign="center"),
]

_SITES = [
    _rule(".disc", background_color=palette.FAILED, background_opacity=looks.DISC_OPACITY,
          events="no", z_index=0),
    _rule(".dot", background_color=palette.SWITCH),
    _rule(".switch", shape="hexagon", background_color=palette.PAPER, border_width=2,
          border_color=palette.MUTED),
    _rule("node.ring", background_color=palette.RING,
          pie_1_background_color=palette.RING_WORKING, pie_1_background_size="data(working)",
          pie_2_background_color=palette.RING_BACKUP, pie_2_background_size="data(backup)"),
    _rule(".hole", background_color=palette.PAPER, events="no", z_index=31),
    _rule(".remote", z_index=0.5),  # a path that crosses it does not seem to stop there
    _rule(".hole.remote", z_index=0.6),
    _rule(".shaded", background_color=f"mapData(shade, 0, 1, {palette.PAPER}, {palette.RISK})",
          border_width=1, border_color=palette.SWITCH),
    _rule(".face", border_width=2, font_size=looks.FACE_TYPE, font_weight="bold", z_index=40),
    _rule(".face.wide", shape="round-rectangle"),
    *(_face(name, face) for name, face in looks.FACES.items()),
    _rule("node.selected", underlay_color=palette.INK, underlay_opacity=0.2, underlay_padding=7,
          underlay_shape="ellipse"),
    _rule(".ring.selected", border_width=2, border_color=palette.INK),
]

_LINES = [
    _rule(".link", curve_style="haystack", haystack_radius=0, events="yes",
          width=f"mapData(fullness, 0, 1, {looks.link_width(0)}, {looks.link_width(1)})",
          line_color=f"mapData(fullness, 0, 1, {palette.LINK}, {palette.LINK_FULL})"),
    _rule(".link.dense", line_opacity=looks.DENSE_OPACITY),
    _rule(".line", source_endpoint="data(shift)", target_endpoint="data(shift)"),
    _rule(".line.bent", curve_style="unbundled-bezier", edge_distances="endpoints",
          control_point_weights=0.5, control_point_distances="data(bend)"),
    *(_stroke(_classes("line", name), stroke, z_index=layer,
              mid_source_arrow_color=stroke.colour, mid_target_arrow_color=stroke.colour)
      for layer, (name, stroke) in enumerate(looks.STROKES.items(), 1)),
    _rule(".line.active", underlay_color=palette.LAND, underlay_opacity=1,
          underlay_padding=looks.STROKES["active"].width / 2 + looks.CASING),
    _rule(".line.forward", mid_target_arrow_shape="triangle", arrow_scale=1.05),
    _rule(".line.backward", mid_source_arrow_shape="triangle", arrow_scale=1.05),
    *(_stroke(f".tie.{name}", looks.tie(name), z_index=20) for name in ("ring", *looks.FACES)),
    _stroke(".leader", looks.LEADER, z_index=21),
    _rule(".anchor", background_opacity=0, events="no"),
    _rule(".arrow", curve_style="unbundled-bezier", edge_distances="node-position", z_index=35,
          control_point_weights="data(along)", control_point_distances="data(across)",
          target_arrow_shape="triangle"),
    *(_stroke(f".arrow.{name}", stroke, target_arrow_color=stroke.colour,
              arrow_scale=0.55 + 0.2 * stroke.width) for name, stroke in looks.ARROWS.items()),
    *(_rule(f".arrow.{name}", target_arrow_shape="none") for name in looks.HEADLESS),
]

_LABELS = [
    _rule(".label", shape="round-rectangle", background_opacity=0, z_index=50),
    _rule(".label.reason", text_wrap="wrap", text_max_width=999, line_height=LINE_HEIGHT),
    *(_lettering(name, look) for name, look in looks.LETTERINGS.items()),
]

_PASSING = [
    _rule(".pointed", underlay_color=palette.POINTED, underlay_opacity=0.45, underlay_padding=7,
          underlay_shape="ellipse"),
    _rule("edge.pointed", underlay_opacity=0.3, underlay_padding=6),
    _rule(".aside", opacity=0.15),
    _rule(".awaited", opacity=0),  # until the node that fails over has got there
]
# fmt: on

STYLESHEET = [*_BASE, *_SITES, *_LINES, *_LABELS, *_PASSING]
