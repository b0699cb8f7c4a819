"""What a sweep is, and one run of it."""

from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import networkx as nx
import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from lcsvne.accounting.ledger import Ledger
from lcsvne.errors import InputError
from lcsvne.experiments.engine import base_of, engine
from lcsvne.experiments.timing import DECISION_TIME, Stopwatch
from lcsvne.formats.text import FilePath
from lcsvne.formats.validation import Amount, Frozen, check
from lcsvne.model.scenario import Scenario
from lcsvne.registry.built_in import PAPERS_SIX
from lcsvne.registry.plugins import PluginSource, algorithms, find_algorithm, run_sources
from lcsvne.simulation.metrics import Prices, measure_run
from lcsvne.simulation.simulator import Simulator
from lcsvne.version import __version__
from lcsvne.wording import figure
from lcsvne.workload import catalogue
from lcsvne.workload.parameters import Positive, Workload
from lcsvne.workload.substrates import equipped

Row = dict[str, Any]  # a finished run: its job, and its metrics or its `error`
PAPER_LOADS = "10-100:10"
_MOST_LOADS = 1000


def _loads(value: Any) -> Any:
    """Take "20,60", and "10-100:10" for 10 to 100 in steps of 10."""
    if not isinstance(value, str):
        return value
    loads: list[float] = []
    for part in value.replace(",", " ").split():
        try:
            if ":" not in part:
                loads.append(float(part))
                continue
            low, high, step = map(float, part.replace("-", ":").split(":"))
            steps = min(int((high - low) / step + 1e-9), _MOST_LOADS)
        except (ValueError, ArithmeticError):
            raise ValueError(
                "should be numbers such as 20,60 or a range such as 10-100:10"
            ) from None
        if high < low:
            raise ValueError("should give the lower end of a range first")
        loads += [round(low + number * step, 9) for number in range(steps + 1)]
    if not all(0.001 <= load <= 1_000_000 for load in loads):
        raise ValueError("should each be from 0.001 to 1,000,000 Erlangs")
    return loads


def _algorithms(value: Any) -> list[str]:
    names = value.replace(",", " ").split() if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not names:
        raise ValueError("should name at least one algorithm")
    try:
        chosen = {find_algorithm(name).name for name in names}
    except InputError:
        raise ValueError(f"should be among {', '.join(algorithms())}") from None
    order = list(algorithms())
    return sorted(chosen, key=lambda name: (order.index(base_of(name)), name))


class Job(NamedTuple):
    algorithm: str
    load: float
    seed: int

    @classmethod
    def of(cls, row: Row) -> "Job":
        return cls(row["algorithm"], row["load"], row["seed"])

    def __str__(self) -> str:
        return f"{self.algorithm} at {figure(self.load, 6)} Erlangs, seed {self.seed}"


class Sweep(Frozen):
    """All that determines the rows. It needs no file, so it can be sent to any machine."""

    format: Literal["lcsvne-sweep"] = "lcsvne-sweep"
    # 2 if it has groups, or random failures of more than facilities; 3 with delays or limits
    version: Literal[1, 2, 3] = 1
    topology: str
    # As in a scenario file, unless `topology` is a preset. Each seed draws the amounts it lacks.
    substrate: dict[str, Any] | None = None
    algorithms: Annotated[tuple[str, ...], BeforeValidator(_algorithms)] = PAPERS_SIX
    plugins: dict[str, str] = Field({})  # fingerprints, so that rows of edited code are not reused
    loads: Annotated[
        tuple[Positive, ...],
        Field(min_length=1, max_length=_MOST_LOADS),
        BeforeValidator(_loads),
        AfterValidator(lambda loads: tuple(sorted(set(loads)))),
    ] = Field(PAPER_LOADS, validate_default=True)
    seeds: int = Field(5, ge=1, le=1000)
    warm_up: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 3  # in mean lifetimes
    alpha: Amount = 1
    beta: Amount = 1
    workload: Workload  # its `seed` is the first of the seeds, and its `load` is not used

    @property
    def place(self) -> str:
        """The network's name for people."""
        return self.topology if self.substrate else catalogue.PRESETS[self.topology].title

    @property
    def is_papers(self) -> bool:
        return self.topology == catalogue.PAPER and not self.substrate

    @property
    def tests_claims(self) -> bool:
        """Whether it can bear on the paper's claims: they are for its network, with no limits."""
        return self.is_papers and not self.workload.delay_stretch

    @property
    def jobs(self) -> list[Job]:
        """Every run, seed by seed, so that whole curves appear early."""
        seeds = range(self.workload.seed, self.workload.seed + self.seeds)
        return [Job(*job[::-1]) for job in product(seeds, self.loads, self.algorithms)]


def plan_sweep(topology: FilePath | nx.Graph, parameters: dict[str, Any], **options: Any) -> Sweep:
    """Make a checked sweep, so that a mistake is one error and not hundreds of failed runs."""
    if str(topology).casefold() in catalogue.EXAMPLES:
        raise InputError(f"topology: {topology} is a fixed scenario, with no load to vary")
    given = catalogue.given_in(parameters)
    _, workload, substrate = catalogue.open_source(topology, **{"requests": 2000, **given})
    if isinstance(topology, nx.Graph):
        return sweep_on(topology.name or "a graph", substrate, workload, **options)
    name = str(topology).casefold() if substrate is None else Path(topology).name
    return sweep_on(name, substrate, workload, **options)


def sweep_on(
    name: str, substrate: dict[str, Any] | None, workload: Workload, **options: Any
) -> Sweep:
    """A checked sweep of `substrate`, or else of the preset `name`."""
    fields = {key: value for key, value in options.items() if value is not None}
    fields |= {"topology": name, "substrate": substrate}
    if not workload.fits_version_1 or (substrate or {}).get("groups"):
        fields["version"] = 2
    links = (substrate or {}).get("links", ())
    if workload.delay_stretch or any(link.keys() & {"delay", "km"} for link in links):
        fields["version"] = 3
    sweep = check(Sweep, {**fields, "workload": workload})
    chosen = [find_algorithm(name) for name in sweep.algorithms]
    prints = {each.name: each.fingerprint for each in chosen if each.fingerprint}
    sweep = sweep.but(plugins=prints)
    if sweep.warm_up * sweep.loads[-1] >= workload.requests:
        about = figure(sweep.warm_up * sweep.loads[-1], 0)
        raise InputError(
            f"requests: at {figure(sweep.loads[-1])} Erlangs the warm-up takes about "
            f"{about}, which leaves none of {workload.requests:,}; "
            "ask for more requests or a shorter warm-up"
        )
    last = workload.but(seed=workload.seed + sweep.seeds - 1, requests=1)
    sample = _draw(sweep, last)
    for algorithm in chosen:
        Ledger(sample.substrate, algorithm.pools)  # refuses a pool that is too large
        if algorithm.limit:
            algorithm.check_size(_draw(sweep, workload))
    return sweep


def run_job(sweep: Sweep, job: Job, sources: tuple[PluginSource, ...] = ()) -> Row:
    """Simulate one run. Requests in the warm-up load the substrate, and are not counted.

    `sources` are the plug-ins' files, for a worker that has not run them.
    """
    row: Row = {**job._asdict(), "lcsvne": __version__, "engine": engine(job.algorithm)}
    try:
        run_sources(sources)
        scenario = _scenario(sweep.model_dump_json(), job.load, job.seed)
        start, arrival = sweep.warm_up * sweep.workload.mean_lifetime, scenario.requests.arrival
        left_out = int(np.searchsorted(arrival, start))
        with Stopwatch(find_algorithm(job.algorithm), left_out) as stopwatch:
            simulator = Simulator(scenario, stopwatch.algorithm)
            metrics = measure_run(simulator, Prices(sweep.alpha, sweep.beta), start)
    except Exception as error:  # one run's fault is reported in its row, and the rest go on
        return failed(job, f"{type(error).__name__}: {error}")
    return {**row, **metrics, "warm_up_requests": left_out, DECISION_TIME: stopwatch.milliseconds}


def failed(job: Job, error: str) -> Row:
    return {**job._asdict(), "lcsvne": __version__, "error": error}


@lru_cache(maxsize=2)
def _scenario(sweep_text: str, load: float, seed: int) -> Scenario:
    sweep = Sweep.model_validate_json(sweep_text)
    return _draw(sweep, sweep.workload.but(load=load, seed=seed))


def _draw(sweep: Sweep, workload: Workload) -> Scenario:
    if sweep.substrate:
        return catalogue.populate(equipped(sweep.substrate, workload), workload)
    substrate = catalogue.preset_substrate(sweep.topology, workload)
    return catalogue.populate(substrate, workload, in_square=sweep.topology == catalogue.PAPER)
