"""How small shrunk cases are, and how long shrinking takes: `python -m benchmarks.shrinking`.

It takes blocks and disagreements that are spread evenly over 1,000 requests on germany50.
"""

import time
from statistics import median

import lcsvne
from lcsvne.registry.plugins import find_algorithm
from lcsvne.shrinking import shrink

SAMPLE = 20
RUNS = [
    ("MW-MC", None),
    ("SE", None),
    ("Greedy", None),
    ("FA-Risk", None),
    ("MW-MC", "SE"),
    ("MW-MC", "MW-AC"),
    ("MW-MC", "FA"),
]


def sample(scenario: lcsvne.Scenario, name: str, beside: str | None) -> list[int]:
    """Some of the requests that `name` blocks, or on which it disagrees with `beside`."""
    accepted = lcsvne.run(scenario, name).decisions.accepted
    other = lcsvne.run(scenario, beside).decisions.accepted if beside else True
    numbers = accepted.index[accepted != other].tolist()
    count = min(SAMPLE, len(numbers))
    return [numbers[place * len(numbers) // count] for place in range(count)]


def row(scenario: lcsvne.Scenario, name: str, beside: str | None) -> str:
    """A line of the table, with the median and the most of each measure."""
    algorithm, other = find_algorithm(name), find_algorithm(beside) if beside else None
    measures = []
    for number in sample(scenario, name, beside):
        start = time.process_time()
        case = shrink(scenario, number, algorithm, other).scenario
        seconds = time.process_time() - start
        sizes = len(case.requests), case.substrate.size, len(case.substrate.ends)
        measures.append((*sizes, seconds))
    columns = zip(*measures, strict=True)
    cells = [f"{round(median(each), 1):g} ({round(max(each), 1):g})" for each in columns]
    title = f"{name} beside {beside}" if beside else f"{name} blocks"
    return f"| {title} | {len(measures)} | {' | '.join(cells)} |"


if __name__ == "__main__":
    germany = lcsvne.generate("germany50", requests=1000)
    lcsvne.run(germany, "FA")  # so that compiling its search is not timed
    print("| Case | Sample | Requests | Sites | Links | CPU seconds |\n|---|---|---|---|---|---|")
    for names in RUNS:
        print(row(germany, *names), flush=True)
