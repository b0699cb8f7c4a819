"""`lcsvne shrink`"""

import os
import shlex
from contextlib import redirect_stdout
from math import inf
from pathlib import Path
from typing import Annotated

from lcsvne import api
from lcsvne.cli.console import AlgorithmName, Plugins, ScenarioFile, option, refuse_overwriting
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import find_algorithm, load_plugins


def shrink(
    scenario_file: ScenarioFile,
    request: Annotated[
        str, option("ID", "The request that is blocked, or that a plug-in fails on.")
    ],
    out: Annotated[Path, option("SMALL", "Write the small scenario here.")],
    algorithm: AlgorithmName = DEFAULT_ALGORITHM,
    beside: Annotated[str | None, option("NAME", "Keep this algorithm's outcome too.")] = None,
    seconds: Annotated[float | None, option("N", "Stop then, with the best so far.")] = None,
    plugins: Plugins = None,
) -> None:
    """Find a smallest scenario that still shows a block, a disagreement or a plug-in's fault."""
    load_plugins(plugins)
    for source in [scenario_file, *(plugins or ())]:
        refuse_overwriting(source, out, "--out")
    scenario, limit = api.load(scenario_file), inf if seconds is None else seconds
    # A plug-in is called thousands of times, and what it prints would bury the result.
    with Path(os.devnull).open("w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
        shrunk = api.shrink(scenario, request, algorithm, beside, seconds=limit)
    api.save(shrunk.scenario, out)
    names = [find_algorithm(name).name for name in (algorithm, beside) if name]
    loading = [word for path in plugins or () for word in ("--plugin", str(path))]
    opening = ["lcsvne-dashboard", str(out), "--algorithm", names[0], *loading]
    print(shrunk.text)
    print(f"Open it:  {shlex.join(opening)}")
    for name in names:
        rerun = ["lcsvne", "explain", str(out), "--request", request, "--algorithm", name, *loading]
        print(f"Rerun it: {shlex.join(rerun)}")
