"""`lcsvne explain`"""

import json
from typing import Annotated

from lcsvne import api
from lcsvne.cli.console import AlgorithmName, AsJson, Plugins, ScenarioFile, option
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import load_plugins


def explain(
    scenario_file: ScenarioFile,
    request: Annotated[str, option("ID", "The request to explain.")],
    algorithm: AlgorithmName = DEFAULT_ALGORITHM,
    as_json: AsJson = False,
    plugins: Plugins = None,
) -> None:
    """Go through one decision step by step, on the substrate as the request found it."""
    load_plugins(plugins)
    explanation = api.explain(api.load(scenario_file), request, algorithm)
    print(json.dumps(explanation.to_dict(), indent=2) if as_json else explanation)
