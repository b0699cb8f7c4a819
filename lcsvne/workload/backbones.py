"""Real backbones from SNDlib (Orlowski et al., 2010), as packaged by TopoHub."""

import re
from functools import cache

import networkx as nx
import topohub

# SNDlib names GÉANT's routers after their countries, and spells without accents.
_CITIES = {
    "at1.at": "Vienna", "be1.be": "Brussels", "ch1.ch": "Geneva", "cz1.cz": "Prague",
    "de1.de": "Frankfurt", "es1.es": "Madrid", "fr1.fr": "Paris", "gr1.gr": "Athens",
    "hr1.hr": "Zagreb", "hu1.hu": "Budapest", "ie1.ie": "Dublin", "il1.il": "Tel Aviv",
    "it1.it": "Milan", "lu1.lu": "Luxembourg", "nl1.nl": "Amsterdam", "ny1.ny": "New York",
    "pl1.pl": "Poznań", "pt1.pt": "Lisbon", "se1.se": "Stockholm", "si1.si": "Ljubljana",
    "sk1.sk": "Bratislava", "uk1.uk": "London", "Duesseldorf": "Düsseldorf",
    "Dusseldorf": "Düsseldorf", "Koeln": "Köln", "Muenchen": "München", "Muenster": "Münster",
    "Nuernberg": "Nürnberg", "Osnabrueck": "Osnabrück", "Saarbruecken": "Saarbrücken",
    "Wuerzburg": "Würzburg", "Urbana-Champaign": "Urbana-Champaign",
}  # fmt: skip


@cache
def backbone(name: str) -> nx.Graph:
    """Cities with their positions, and no capacities: SNDlib has none for facilities."""
    data = topohub.get(f"sndlib/{name}", use_names=True)
    graph = nx.Graph()
    for node in data["nodes"]:
        lon, lat = node["pos"]
        city = _CITIES.get(node["id"]) or re.sub(r"-|(?<=[a-z])(?=[A-Z])", " ", node["id"])
        graph.add_node(node["id"], label=city, lon=lon, lat=lat)
    graph.add_edges_from((edge["source"], edge["target"]) for edge in data["edges"])
    return nx.freeze(graph)
