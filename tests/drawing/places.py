"""Substrates at real places."""

from itertools import pairwise

from lcsvne.formats.scenario_reader import scenario_from
from tests.making import scenario_data

PLACES = {
    "Alps": [(7.45, 46.95), (8.54, 47.37), (6.14, 46.2)],
    "Pacific": [(174.76, -36.85), (178.44, -18.14), (-171.76, -13.83), (-175.2, -21.14)],
    "Arctic": [(15.63, 78.22), (-68.7, 76.53), (-156.79, 71.29), (128.87, 71.64)],
    "World": [(139.7, 35.7), (-118.2, 34.1), (-74.0, 40.7), (-0.1, 51.5), (18.4, -33.9)],
    "Campus": [(4.3731, 51.9991), (4.3762, 52.0003), (4.3702, 52.0021)],
}


def chain(positions, names=None):
    """Sites at these longitudes and latitudes, each linked to the next."""
    ids = [f"s{number}" for number in range(len(positions))]
    data = scenario_data(dict.fromkeys(ids, 5), dict.fromkeys(pairwise(ids), 5), [])
    nodes = data["substrate"]["nodes"]
    for node, (lon, lat), name in zip(nodes, positions, names or ids, strict=True):
        node |= {"lon": lon, "lat": lat, "label": name}
    return scenario_from(data).substrate
