"""The public functions: networkx graphs in, pandas frames out."""

import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import inf
from numbers import Real
from typing import TYPE_CHECKING, Any

import networkx as nx

from lcsvne import shrinking
from lcsvne.errors import AlgorithmFault, InputError, note
from lcsvne.experiments.report import results_csv
from lcsvne.experiments.sweep import plan_sweep
from lcsvne.experiments.workers import on_this_machine
from lcsvne.explanation.narrate import Story, narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats import graphs
from lcsvne.formats.decision_log import check_entry, log_entry, log_line, read_log
from lcsvne.formats.reading import Choices
from lcsvne.formats.risk_fields import protection_from
from lcsvne.formats.scenario_reader import read_scenario, scenario_of
from lcsvne.formats.scenario_writer import write_scenario
from lcsvne.formats.text import FilePath, writing
from lcsvne.formats.validation import shown
from lcsvne.model.embedding import Cause
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Scenario
from lcsvne.notebook import pictures
from lcsvne.notebook.pictures import Picture
from lcsvne.notebook.serving import Dashboard
from lcsvne.pages import render
from lcsvne.planning.answers import customers
from lcsvne.planning.goal import Goal
from lcsvne.planning.plan import Plan
from lcsvne.planning.study import study
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation import verify as audit
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.measures import columns as timeline_columns
from lcsvne.simulation.measures import summary, timeline
from lcsvne.simulation.metrics import Prices, measure_run, revenue
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.sentences import describe_decision
from lcsvne.simulation.simulator import Simulator
from lcsvne.simulation.terms import has_names
from lcsvne.wording import counted, listed
from lcsvne.workload import catalogue
from lcsvne.workload.importing import Locations, Speeds
from lcsvne.workload.inspecting import inspect_path

if TYPE_CHECKING:
    import pandas as pd  # imported on use: the commands and the dashboard start without it

_COLUMNS = [
    "request", "arrival", "lifetime", "accepted", "cause", "revenue",
    "working", "backup", "links", "text",
]  # fmt: skip


def generate(
    topology: FilePath | nx.Graph | None = None,
    *,
    trace: FilePath | None = None,
    customers: FilePath | None = None,
    site_table: FilePath | None = None,
    speeds: Speeds | None = None,
    locations: Locations | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    site_sheet: str | None = None,
    tables: Mapping[str, str] | None = None,
    unit: str | None = None,
    **parameters: Any,
) -> Scenario:
    """Draw random requests on a networkx graph, a named topology or a network file.

    Nodes may carry `capacity`, `label`, and `x`/`y`, `lon`/`lat` or `pos`; edges may carry
    `bandwidth`. What is missing is drawn, with an `InputNote` warning. `parameters` are the
    options of `lcsvne generate`, such as `load`, `requests`, `seed` and `nodes=(2, 5)`.

    With `trace`, a folder or zip of request files, the requests are the trace's; where they have
    no locations, `locations` is "draw" (the default) or "anywhere". Without `topology` the
    substrate is the paper's, or a trace's own. `site_table` goes with a table of links.
    A file's link speeds in bit/s are kept if `speeds` is "scale". `columns`, `sheet`,
    `site_sheet`, `tables` and `unit` are as in `inspect`.

    `customers` is a table or a workbook of them; without it, a workbook that is the topology brings
    its own. Beside customers, random requests are drawn only if `requests` or `load` is given.
    """
    return catalogue.generate(
        topology,
        trace=trace,
        customers=customers,
        site_table=site_table,
        speeds=speeds,
        locations=locations,
        columns=columns,
        sheet=sheet,
        site_sheet=site_sheet,
        tables=tables,
        unit=unit,
        **parameters,
    )


def inspect(
    path: FilePath,
    *,
    site_table: FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    site_sheet: str | None = None,
    tables: Mapping[str, str] | None = None,
    unit: str | None = None,
) -> dict[str, Any]:
    """What a file, folder or zip holds: the fields of `lcsvne inspect --json`.

    Whatever is assumed in reading it stands under `notes`, and is not warned of.
    `columns` gives roles their columns, as in `{"source": "A end"}`. `sheet` and `site_sheet`
    name the tables of links and of sites, and `unit`, such as "Gbps", is that of the bandwidths.
    `tables` names those of customers and new links, as in `{"customers": "Clients"}`.
    """
    choices = Choices.checked(columns, unit, tables, sheet=sheet, site_sheet=site_sheet)
    return inspect_path(path, site_table, choices)


def build(
    substrate: nx.Graph,
    requests: Iterable[nx.Graph],
    failures: Iterable[Mapping[str, Any]] | None = None,
    *,
    groups: Iterable[Mapping[str, Any]] | None = None,
    seed: int | None = None,
) -> Scenario:
    """Make a scenario from one's own graphs; nothing is drawn.

    A request is a graph with `arrival`, `lifetime` and optionally `id`, whose nodes have
    `demand` and `candidates` and whose edges have `bandwidth`. A failure is a mapping with
    `time`, optionally `duration`, and one of `facility`, `link`, `site` and `group`. `groups` are
    as in a scenario file, and `seed` drives RS. These three default to the substrate's attributes
    `risk_failures`, `risk_groups` and `scenario_seed`.
    """
    fields = graphs.substrate_fields(substrate)
    failures = substrate.graph.get(graphs.FAILURES, ()) if failures is None else failures
    groups = substrate.graph.get(graphs.GROUPS, ()) if groups is None else groups
    return scenario_of(
        seed=substrate.graph.get(graphs.SEED, 0) if seed is None else seed,
        substrate=fields,
        requests=[graphs.request_from(graph, n) for n, graph in enumerate(requests)],
        groups=list(map(graphs.named_as_text, groups)),
        failures=list(map(graphs.named_as_text, failures)),
    )


def to_networkx(scenario: Scenario) -> tuple[nx.Graph, list[nx.Graph]]:
    """The substrate and the requests, in the form that `build` takes."""
    return graphs.whole_graphs(_checked(scenario))


def load(path: FilePath) -> Scenario:
    """Read a scenario file."""
    return read_scenario(path)


def save(scenario: Scenario, path: FilePath) -> None:
    """Write a scenario file, whole or not at all."""
    write_scenario(_checked(scenario), path)


class Result:
    """What `run` returns."""

    def __init__(self, scenario: Scenario, algorithm: str, prices: Prices) -> None:
        simulator = Simulator(scenario, find_algorithm(algorithm))
        self._scenario, self._prices, self._algorithm = scenario, prices, simulator.algorithm
        self._decisions: list[Decision] = []
        self._summary = measure_run(simulator, prices, each=self._keep)
        self._metrics: dict[str, Any] = {"algorithm": self._algorithm.name, **self._summary}

    def _keep(self, decision: Decision) -> None:
        self._decisions.append(decision.for_keeping())

    @property
    def metrics(self) -> dict[str, Any]:
        """The fields of `lcsvne run --json`."""
        return self._metrics

    @cached_property
    def decisions(self) -> "pd.DataFrame":
        """A row per request, in order of arrival."""
        import pandas as pd

        rows = []
        for request, decision, entry in zip(
            self._scenario.requests, self._decisions, self._entries(), strict=True
        ):
            earned = 0.0
            if isinstance(decision, Accepted):
                earned = revenue(decision.reservation.totals, self._prices)
            text = describe_decision(self._scenario.substrate, request, decision)
            times = {"arrival": request.arrival, "lifetime": request.lifetime}
            rows.append({**entry, **times, "name": request.name, "revenue": earned, "text": text})
        more = ["solver", "gap"] if "solver" in self._metrics else []
        more += ["recovery", "risks"] if Cause.RISK in self._metrics["blocked_by"] else []
        more += ["name"] * has_names(self._scenario.requests)
        return pd.DataFrame(rows, columns=_COLUMNS + more)

    @cached_property
    def timeline(self) -> "pd.DataFrame":
        """A row per arrival, with the metrics so far."""
        import pandas as pd

        rows = timeline(self._replay, self._prices)
        causes = self._algorithm.causes_in(self._scenario)
        return pd.DataFrame(rows, columns=timeline_columns(causes, self._scenario.requests))

    @cached_property
    def _replay(self) -> Replay:
        return Replay(self._scenario, self._algorithm)

    def _repr_html_(self) -> str:
        rows = summary(self._summary, self._scenario.requests.only_customers)
        return render("lcsvne.notebook/table.html", title=self._algorithm.name, rows=rows)

    def save_log(self, path: FilePath) -> None:
        """Write the decision log that `lcsvne verify` reads."""
        with writing(path) as file:
            file.writelines(map(log_line, self._entries()))

    def _entries(self) -> Iterator[dict[str, Any]]:
        for request, decision in zip(self._scenario.requests, self._decisions, strict=True):
            yield log_entry(self._scenario.substrate, request, decision.answer)

    def __repr__(self) -> str:
        return "<Result: {algorithm} accepted {accepted} of {requests}>".format(**self.metrics)


def run(
    scenario: Scenario, algorithm: str = DEFAULT_ALGORITHM, *, alpha: float = 1, beta: float = 1
) -> Result:
    """Simulate `scenario`. A unit of node demand earns `alpha`, a unit of bandwidth `beta`."""
    return Result(_checked(scenario), algorithm, Prices.checked(alpha, beta))


def verify(
    scenario: Scenario, decisions: Result | FilePath, *, against: str | Iterable[str] | None = None
) -> "pd.DataFrame":
    """Try every single failure after every acceptance, in a result or a log file.

    The failures are of the kinds that each acceptance claims to survive, or of those in `against`.
    Returns the faults, with the columns `request` and `message`: empty if the guarantee holds.
    For networks with no backups it checks the rest, and warns that there is no guarantee.
    """
    import pandas as pd

    kinds = None if against is None else protection_from(against, "against")
    if isinstance(decisions, Result):
        verdict = audit.verify(_checked(scenario), map(check_entry, decisions._entries()), kinds)
    else:
        verdict = audit.verify(_checked(scenario), read_log(decisions), kinds)
    if verdict.unprotected:
        note(verdict.caveat)
    return pd.DataFrame(verdict.faults, columns=["request", "message"])


class Explanation:
    """What `explain` returns. Printing it gives the steps as text."""

    def __init__(self, story: Story) -> None:
        self._story = story

    @property
    def steps(self) -> "pd.DataFrame":
        """A row per step: `phase`, `text`, `pseudocode` and `table`."""
        import pandas as pd

        return pd.DataFrame(self.to_dict()["steps"])

    @property
    def decision(self) -> dict[str, Any]:
        """As in the decision log."""
        return self.to_dict()["decision"]

    @property
    def proof(self) -> dict[str, Any] | None:
        """Why the request was blocked; None if it was accepted."""
        return self._story.proof

    def to_dict(self) -> dict[str, Any]:
        """The fields of `lcsvne explain --json`."""
        return self._story.fields()

    def __repr__(self) -> str:
        return self._story.text()

    def _repr_html_(self) -> str:
        title, steps = repr(self).splitlines()[0], self._story.steps
        return render("lcsvne.notebook/story.html", title=title, steps=steps)


def explain(scenario: Scenario, request: str, algorithm: str = DEFAULT_ALGORITHM) -> Explanation:
    """Run `scenario` up to the request with the id `request`, and tell how it was decided."""
    chosen = find_algorithm(algorithm)
    situation = Situation.before(Replay(_checked(scenario), chosen), _number(scenario, request))
    story = narrate(chosen, situation)
    if isinstance(story.answer, AlgorithmFault):
        raise story.answer
    return Explanation(story)


def shrink(
    scenario: Scenario,
    request: str,
    algorithm: str = DEFAULT_ALGORITHM,
    beside: str | None = None,
    *,
    seconds: float = inf,
) -> shrinking.Shrunk:
    """Find a smallest scenario in which the `request` with that id still has the same outcome.

    That is a block with the same cause, or the same fault of a plug-in. With `beside`, both
    algorithms keep their outcomes. The result has the `scenario`, a `text` on what it shows, and
    `is_minimal`, which is False if the `seconds` ran out.
    """
    if not isinstance(seconds, Real) or not seconds > 0:
        raise InputError(f"seconds: should be a number above 0, not {shown(seconds)}")
    number = _number(_checked(scenario), request)
    other = None if beside is None else find_algorithm(beside)
    return shrinking.shrink(scenario, number, find_algorithm(algorithm), other, seconds)


def assess(scenario: Scenario, algorithm: str = DEFAULT_ALGORITHM) -> "pd.DataFrame":
    """A row per network that is there after the last arrival, as in `lcsvne assess --json`.

    It has the availability between two figures, the worst delay, and whether the target is met.
    Any availability that had to be assumed is named in an `InputNote` warning.
    """
    import pandas as pd

    if assumed := customers.assumed(_checked(scenario).substrate):
        note(assumed)
    return pd.DataFrame(customers.assessed(scenario, find_algorithm(algorithm)))


def plan(
    scenario: Scenario,
    algorithm: str = DEFAULT_ALGORITHM,
    budget: float | None = None,
    target_blocking: float | None = None,
    *,
    capacity_price: float = 1,
    bandwidth_price: float = 1,
    km_price: float = 0,
    new_links: bool = False,
    fibre_price: float | None = None,
    currency: str = "",
) -> Plan:
    """Find what to upgrade for a `budget`, or to block no more than the share `target_blocking`.

    The prices are those of a unit; `km_price` is added for each kilometre of a link.
    With `new_links` it may lay those that the scenario has a price for, and with a `fibre_price`
    per km any other. Customers are served first, and with them no goal need be given.
    """
    goal = Goal.checked(
        _checked(scenario),
        budget=budget,
        target_blocking=target_blocking,
        capacity_price=capacity_price,
        bandwidth_price=bandwidth_price,
        km_price=km_price,
        new_links=new_links,
        fibre_price=fibre_price,
        currency=currency,
    )
    return Plan(scenario, study(scenario, find_algorithm(algorithm), goal))


def draw(result: Result | Scenario, request: str | None = None, fail: Any = None) -> Picture:
    """The map just after the `request` with that id has arrived, or else after the last one.

    `fail` then strikes: a site's id for its facility, a pair of them for a link, a group's id, or
    a mapping such as `{"site": "Paris"}`. With no `request` the worst hit network is drawn.
    For a scenario it is the substrate, with where the request's nodes may go.
    """
    scenario = result._scenario if isinstance(result, Result) else _checked(result)
    number = None if request is None else _number(scenario, request)
    risk = None if fail is None else pictures.risk_named(scenario.substrate, fail)
    if isinstance(result, Result):
        return pictures.of_run(result._replay, number, risk)
    return pictures.of_scenario(scenario, number, risk)


def sweep(
    topology: FilePath | nx.Graph | Scenario = "paper",
    algorithms: str | Iterable[str] | None = None,
    loads: str | float | Iterable[float] | None = None,
    seeds: int = 5,
    requests: int = 2000,
    *,
    warm_up: float = 3,
    alpha: float = 1,
    beta: float = 1,
    jobs: int = 1,
    **parameters: Any,
) -> "pd.DataFrame":
    """Run algorithms × loads × seeds, and return the rows of `lcsvne sweep`'s results.csv.

    Of a scenario it takes the substrate. `parameters` are those of `generate`. `jobs` is the
    number of processes; an algorithm that was registered from Python runs in this one alone.
    """
    import pandas as pd

    if isinstance(topology, Scenario):
        topology = graphs.whole_graphs(replace(topology, requests=Requests.of([])))[0]
    if isinstance(loads, int | float):
        loads = [loads]
    planned = plan_sweep(
        topology,
        {**parameters, "requests": requests},
        algorithms=algorithms if isinstance(algorithms, str | None) else list(algorithms),
        loads=loads if isinstance(loads, str | None) else list(loads),
        seeds=seeds, warm_up=warm_up, alpha=alpha, beta=beta,
    )  # fmt: skip
    rows = list(on_this_machine(planned, planned.jobs, jobs))
    if failed := [row for row in rows if "error" in row]:
        note(
            f"{counted(len(failed), 'run')} failed; the column error says why: {failed[0]['error']}"
        )
    text = io.StringIO(results_csv(planned, rows))
    # Only an empty cell is missing: "NA" may be a name.
    return pd.read_csv(text, dtype={"algorithm": str}, keep_default_na=False, na_values=[""])


def show(
    scenario: Scenario, algorithm: str = DEFAULT_ALGORITHM, *, browser: bool = True
) -> Dashboard:
    """Serve the dashboard on `scenario`, until it is closed or this process ends."""
    return Dashboard(_checked(scenario), algorithm, browser)


def _number(scenario: Scenario, request: str) -> int:
    """The number of the request with that id, or else with that name."""
    ids = scenario.requests.ids
    if str(request) not in ids:
        for number, contract in scenario.requests.contracts.items():
            if contract.label and contract.label == request:
                return number
        known = f"its ids are {listed(ids, 4)}" if ids else "it has none"
        raise InputError(f"request: {shown(request)} is not in the scenario; {known}")
    return ids.index(str(request))


# The model lies below drawing, so a scenario gets its picture for notebooks here.
Scenario._repr_svg_ = lambda scenario: draw(scenario)._repr_svg_()  # type: ignore[attr-defined]


def _checked(scenario: Scenario) -> Scenario:
    if not isinstance(scenario, Scenario):
        found = type(scenario).__name__
        raise InputError(f"scenario: should come from generate, build or load, not be a {found}")
    return scenario
