"""Finds the terms in a sentence, so that each can be asked about where it stands."""

import re
from collections.abc import Container

from dashboard.ui.glossary import TERMS
from dashboard.ui.markup import Node, asked_about, group, tag
from lcsvne.registry.plugins import algorithms

# How the entries of the glossary are written in a sentence, in either case.
_ANYWHERE = {
    "Node": "nodes?",
    "Switch": "switch",
    "Substrate": "substrate",
    "Hop": "hops?",
    "Pool": "pool(?:ed|ing)?|shared backups",
    "Load": "erlangs?|loads",
    "Blocked": "blocked",
    "Revenue": "revenue",
    "Whole site": "whole site",
    "MW, RS": "mw|rs",
    "MC, AC": "mc|ac",
    "Multicast": "multicast",
    "Anycast": "anycast",
}
OF_STUDIES = _ANYWHERE | {
    "Seeds": "seeds",
    "Group": "group",
    "Too full": "too full",
    "Cost of an upgrade": "cost",
    "Percentage points": "percentage points",
    "Node efficiency": "r_n",
    "Link efficiency": "r_l",
}
OF_THE_METHOD = _ANYWHERE | {
    "Candidate": "candidates?",
    "Weight": "weights?|heaviest",
    "Price": "prices?",
    "Row": "rows?",
    "Edge": "edges?",
    "Auxiliary graph": "auxiliary graph",
    "Matching": "matching",
    "Label": "labels?",
    "Tight": "tight",
    "Slack": "slack",
    "Search tree": "search tree",
    "Augmenting path": "augmenting path",
    "Spur": "spurs?",
}


class Terms:
    """Marks each term and each algorithm's name the first time that it meets them.

    It passes over the names of `sites`, since Sweden may be "SE".
    """

    def __init__(self, spellings: dict[str, str] = _ANYWHERE, sites: Container[str] = ()) -> None:
        known = algorithms()
        self._meanings = [each.summary for each in known.values()]
        self._meanings += (TERMS[name] for name in spellings)
        words = [*map(re.escape, known), *(f"(?i:{each})" for each in spellings.values())]
        choice = "|".join(f"({word})" for word in words)
        self._pattern = re.compile(rf"(?<![\w-])(?:{choice})(?![\w-])")
        self._sites = sites
        self._seen: set[str] = set()

    def __call__(self, text: str) -> Node:
        parts, start = list[Node](), 0
        for found in self._pattern.finditer(text):
            meaning = self._meanings[(found.lastindex or 1) - 1]
            if meaning not in self._seen and found[0] not in self._sites:
                self._seen.add(meaning)
                parts += [text[start : found.start()], asked_about(_written(found[0]), meaning)]
                start = found.end()
        return group(*parts, text[start:]) if parts else text


def _written(word: str) -> Node:
    """The word, with a subscript if it is a symbol such as r_N."""
    return group("r", tag("sub", word[2:])) if word.startswith("r_") else word


def method_terms(text: str) -> Node:
    return Terms(OF_THE_METHOD)(text)
