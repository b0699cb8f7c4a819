"""`lcsvne assess`"""

import json
import textwrap

from lcsvne.cli.console import AlgorithmName, AsJson, Plugins, ScenarioFile, print_note
from lcsvne.formats.scenario_reader import read_scenario
from lcsvne.planning import assessment
from lcsvne.planning.answers import customers
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import find_algorithm, load_plugins
from lcsvne.simulation.replay import Replay


def assess(
    scenario_file: ScenarioFile,
    algorithm: AlgorithmName = DEFAULT_ALGORITHM,
    as_json: AsJson = False,
    plugins: Plugins = None,
) -> None:
    """Give each network's availability and worst delay, as things stand after the last arrival."""
    load_plugins(plugins)
    chosen = find_algorithm(algorithm)
    scenario = read_scenario(scenario_file)
    assumed = customers.assumed(scenario.substrate)
    if as_json:
        networks = customers.assessed(scenario, chosen)
        whole = {"algorithm": chosen.name, "networks": networks, "assumed": assumed or None}
        print(json.dumps(whole, indent=2))
        return
    replay = Replay(scenario, chosen)
    found = customers.worst_first(assessment.assess(replay, replay.last_arrival))
    lines = [customers.customer_row(scenario.requests[each.number], each) for each in found]
    rows = [[*customers.HEADINGS, ""], *([line.name, *line.cells, line.verdict] for line in lines)]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells, verdict in rows:
        print("  ".join([name.ljust(first), *map(str.rjust, cells, widths), verdict]).rstrip())
    if assumed:
        print_note(textwrap.fill(assumed, 90))
