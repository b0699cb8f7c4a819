"""The code can be found from the paper, and follows its lines."""

import re
from importlib import import_module
from pathlib import Path

import lcsvne
from lcsvne.algorithms.facts import Grouped
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.simulator import Simulator
from tests.making import request, scenario

PAGE = Path(__file__).parents[2] / "docs" / "algorithms.md"


def test_every_function_in_the_table_from_paper_to_code_exists():
    page = PAGE.read_text(encoding="utf-8")
    section = page.split("## From the paper to the code")[1].split("\n## ")[0]
    _headings, _rule, *rows = re.findall(r"^\|(.*)\|$", section, re.M)
    assert rows
    for row in rows:
        _, _, file, functions = (cell.strip() for cell in row.split("|"))
        module = import_module("lcsvne." + file.strip("`").removesuffix(".py").replace("/", "."))
        for name in functions.split(", "):
            function = getattr(module, name.strip("`"))
            assert callable(function), row
            assert function.__module__ == module.__name__, row  # defined there, not imported


def test_p_is_counted_once_per_request_and_not_afresh_for_each_backup_group():
    """Algorithm 1, line 23. Line 6 gives p = 4 for A, 3 for B, 2 for C and 1 for the rest.

    A gathers a, b, c and d, which leaves e and f. B still has p = 3, so it is next and gathers
    e alone; then C gathers f. Counted afresh, B would have 1 and C 2, and e and f would share C.
    """
    candidates = {"a": "ABP", "b": "ABQ", "c": "AR", "d": "AS", "e": "BCT", "f": "CU"}
    sites = "ABCPQRSTU"
    case = scenario(
        dict.fromkeys(sites, 10),
        {"A" + site: 10 for site in sites[1:]},
        [request("r1", {node: (1, allowed) for node, allowed in candidates.items()})],
    )
    algorithm = ALGORITHMS["MW-MC"]
    facts = []
    algorithm.embed(case.requests[0], Simulator(case, algorithm).view, 0, facts.append)
    (grouped,) = (fact for fact in facts if isinstance(fact, Grouped))

    assert [sites[site] for site in grouped.pivot] == ["A", "B", "C"]
    assert grouped.group.tolist() == [0, 0, 0, 0, 1, 2]
    assert grouped.users.tolist() == [4, 3, 2, 1, 1, 1, 1, 1, 1]
    backup = lcsvne.run(case, "MW-MC").decisions.iloc[0].backup
    assert backup["e"] != backup["f"]
