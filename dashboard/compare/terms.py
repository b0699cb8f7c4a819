"""Sentences from the engine, with their terms marked so that they can be asked about."""

import re
from collections.abc import Container

from dashboard.ui.markup import Node, group, tag, term
from lcsvne.registry.plugins import algorithms

_ENTRIES = {  # words, in either case, and their entries in the glossary
    "blocked": "Blocked",
    "revenue": "Revenue",
    "erlangs": "Load",
    "loads": "Load",
    "seeds": "Seeds",
    "whole site": "Whole site",
    "group": "Group",
    "shared backups": "Pool",
    "too full": "Too full",
    "cost": "Cost of an upgrade",
    "percentage points": "Percentage points",
    "mw": "MW, RS",
    "rs": "MW, RS",
    "mc": "MC, AC",
    "ac": "MC, AC",
    "r_n": "Node efficiency",
    "r_l": "Link efficiency",
}


def with_terms(text: str, sites: Container[str] = ()) -> Node:
    """Mark the terms in `text`, but not the names of `sites`: Sweden may be "SE"."""
    known = algorithms()
    words = "|".join([*map(re.escape, known), f"(?i:{'|'.join(_ENTRIES)})"])

    def marked(word: str) -> Node:
        if word in sites:
            return word
        if word in known:
            return tag("span.term.unbroken", word, title=known[word].summary)
        letter, _, subscript = word.partition("_")
        return group(term(_ENTRIES[word.lower()], letter), subscript and tag("sub", subscript))

    parts = enumerate(re.split(rf"(?a)(?<![\w-])({words})(?![\w-])", text))
    return group(*(marked(part) if number % 2 else part for number, part in parts))
