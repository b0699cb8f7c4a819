"""`lcsvne run`"""

import json
from functools import partial
from pathlib import Path
from typing import Annotated, TextIO

import typer

from lcsvne.cli.console import (
    AlgorithmName,
    AsJson,
    Plugins,
    ScenarioFile,
    option,
    print_table,
    refuse_overwriting,
)
from lcsvne.formats.decision_log import log_entry, log_line
from lcsvne.formats.scenario_reader import read_scenario
from lcsvne.formats.text import writing
from lcsvne.model.scenario import Scenario
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import find_algorithm, load_plugins
from lcsvne.simulation.decisions import Decision
from lcsvne.simulation.measures import summary
from lcsvne.simulation.metrics import Prices, measure_run
from lcsvne.simulation.simulator import Simulator
from lcsvne.simulation.terms import any_one


def run(
    scenario_file: ScenarioFile,
    algorithm: AlgorithmName = DEFAULT_ALGORITHM,
    log: Annotated[Path | None, option("DECISIONS", "Write every decision here.")] = None,
    as_json: AsJson = False,
    alpha: Annotated[float, typer.Option(help="Revenue per unit of node demand.")] = 1.0,
    beta: Annotated[float, typer.Option(help="Revenue per unit of bandwidth.")] = 1.0,
    plugins: Plugins = None,
) -> None:
    """Simulate a scenario and print the paper's metrics."""
    load_plugins(plugins)
    chosen, prices = find_algorithm(algorithm), Prices.checked(alpha, beta)
    scenario = read_scenario(scenario_file)
    simulator = Simulator(scenario, chosen)
    if log:
        refuse_overwriting(scenario_file, log, "--log")
        with writing(log) as file:
            metrics = measure_run(simulator, prices, each=partial(_log, scenario, file))
    else:
        metrics = measure_run(simulator, prices)
    if as_json:
        print(json.dumps({"algorithm": chosen.name, **metrics}, indent=2))
    else:
        survives = any_one(chosen.protects)
        rows = summary(metrics, scenario.requests.only_customers)
        print_table([("Algorithm", chosen.name), ("Survives", survives), *rows])


def _log(scenario: Scenario, file: TextIO, decision: Decision) -> None:
    request = scenario.requests[decision.number]
    file.write(log_line(log_entry(scenario.substrate, request, decision.answer)))
