"""The editor's two graphs: the sites where they really are, and the request being drawn."""

import cmath
from collections import Counter
from typing import Any

import numpy as np

from dashboard.editor.draft import Draft
from dashboard.editor.plane import Plane
from dashboard.editor.state import EditorState
from dashboard.maps.picture import Base, Element, Picture, edge, node
from dashboard.maps.plates import name_sides
from dashboard.maps.substrate_graph import short
from lcsvne.model.geometry import completed_positions
from lcsvne.model.substrate import Substrate
from lcsvne.wording import figure, units

_MOST_LABELLED_LINKS = 100
_MOST_ARRANGED_NAMES = 150  # a larger map is read by zooming in, which parts the names


def plan_picture(substrate: Substrate, plane: Plane, editor: EditorState) -> dict[str, Any]:
    elements, crowd = [], Counter[tuple[int, int]]()
    for site, (x, y) in enumerate(plane.pixels(completed_positions(substrate)).tolist()):
        crowd[cell := (round(x / 8), round(y / 8))] += 1
        aside = cmath.rect(26 * (crowd[cell] - 1) ** 0.5, 2.4 * crowd[cell])  # if at one spot
        name, size = substrate.labels[site], substrate.capacity[site]
        about = {"what": "site", "index": site, "keys": f"s{site}"}
        label = f"{short(name)} ({units(size)})" if size else short(name)
        tip = f"{name}: {f'capacity {units(size)}' if size else 'a switch with no facility'}"
        at, kind = (x + aside.real, y + aside.imag), "place" if size else "place bare"
        elements.append(node(f"s{site}", kind, at, label=label, tip=tip, **about))
    _turn_names(elements, substrate)
    kind = "cable" if len(substrate.ends) <= _MOST_LABELLED_LINKS else "cable many"
    for link, (source, target) in enumerate(substrate.ends.tolist()):
        about, label = (
            {"what": "link", "index": link, "keys": f"e{link}"},
            units(substrate.bandwidth[link]),
        )
        elements.append(edge(f"e{link}", kind, f"s{source}", f"s{target}", label=label, **about))
    picture = Picture()
    if editor.tab == "request":
        _mark_candidates(picture, substrate, editor.draft)
    for letter, chosen in (("s", editor.site), ("e", editor.link)):
        if chosen is not None:
            picture.mark(f"{letter}{chosen}", "selected")
    return picture.over(Base.of(elements)) | {"plane": plane.model_dump_json()}


def _turn_names(places: list[Element], substrate: Substrate) -> None:
    sides = ["below"] * len(places)
    if len(places) <= _MOST_ARRANGED_NAMES:
        centres = np.array([[*place["position"].values()] for place in places])
        sides = name_sides(centres, [place["data"]["label"] for place in places], substrate.ends)
    for place, side in zip(places, sides, strict=True):
        place["classes"] += f" plate-{side}"


def _mark_candidates(picture: Picture, substrate: Substrate, draft: Draft) -> None:
    for name in {site for own in draft.nodes for site in own["candidates"]}:
        site = substrate.index[name]
        wanting = [n for n, own in enumerate(draft.nodes) if name in own["candidates"]]
        guests = ", ".join(draft.nodes[n]["id"] for n in wanting)
        kind = "wanted chosen" if draft.chosen in wanting else "wanted"
        picture.mark(f"s{site}", kind, label=f"{short(guests)}: {short(substrate.labels[site])}")


def draft_picture(draft: Draft) -> dict[str, Any]:
    elements, count = [], len(draft.nodes)
    names = {own["id"]: f"n{number}" for number, own in enumerate(draft.nodes)}
    for number, own in enumerate(draft.nodes):
        at = cmath.rect(max(40, 6 * count), cmath.pi * (1 + 2 * number / count))
        kind = "virtual" + " long" * (len(own["id"]) > 2) + " unplaced" * (number != draft.chosen)
        elements.append(
            node(f"n{number}", kind, (2.2 * at.real, at.imag), label=own["id"], index=number)
        )
    for number, link in enumerate(draft.links):
        if link["source"] in names and link["target"] in names:
            ends = names[link["source"]], names[link["target"]]
            elements.append(edge(f"l{number}", "wire", *ends, label=figure(link["bandwidth"], 6)))
    return Picture().over(Base.of(elements))
