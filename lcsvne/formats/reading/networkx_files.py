"""GEXF, graph6, and the lists that networkx writes."""

import ast
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import DRAWN_AT, Draft, Fields, flat
from lcsvne.formats.reading.limits import MAX_DEPTH, MAX_ITEMS, MAX_LINKS, MAX_SITES, at_most
from lcsvne.formats.reading.lines import lines_of
from lcsvne.formats.validation import shown

_NUMPY = re.compile(r"\b(?:np|numpy)\.(?:float|int|uint|str_)\w{0,3}\(([^()]{0,200})\)")
_GEXF_VERSION = re.compile(r"https?://(?:www\.)?gexf\.net/1\.\d\w*")
_LONGEST_DICTIONARY = 10_000


@contextmanager
def _by_networkx(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # its readers let through whatever a damaged file causes
        raise InputError(
            f"is damaged {kind} ({type(error).__name__}: {shown(str(error))})"
        ) from None


def _draft_of(graph: nx.Graph, kind: str) -> Draft:
    draft = Draft(kind, graph.is_directed())
    for name, fields in graph.nodes(data=True):
        attributes = flat(fields, without=("viz",))
        if place := fields.get("viz", {}).get("position"):
            attributes[DRAWN_AT] = place["x"], place["y"]
        draft.add_node(f"node {shown(name)}", name, attributes)
    for count, (source, target, fields) in enumerate(graph.edges(data=True), 1):
        draft.add_link(f"edge {count}", source, target, flat(fields, ("id", "viz", "networkx_key")))
    return draft


def read_gexf(text: str, ids: list[str | None]) -> Draft:
    """Read GEXF that has passed `parse_xml`. `ids` are those of its nodes."""
    at_most(len(ids), MAX_SITES, "sites")
    if len(set(ids)) < len(ids):  # networkx would make one node of the two
        twice = next(name for at, name in enumerate(ids) if name in ids[:at])
        raise InputError(f"the id {shown(twice)} is used twice")
    # It knows each version by its namespace alone, and they differ in nothing that is read here.
    usual = "http://www.gexf.net/1.2draft"
    text = _GEXF_VERSION.sub(usual, re.sub(r"\A\s*<\?xml\s[^>]*>", "", text))
    # Its own writer calls a column whole although only the first value is.
    text = re.sub(r'(<attribute\s[^<>]*\btype=)"(?:integer|long)"', r'\1"string"', text)
    if usual not in text:
        text = text.replace("<gexf", f'<gexf xmlns="{usual}"', 1)
    with _by_networkx("GEXF"):
        graph = nx.read_gexf(io.BytesIO(text.encode(errors="replace")))
    for _, fields in graph.nodes(data=True):
        fields.update(graph.graph.get("node_default", {}) | fields)
    for _, _, fields in graph.edges(data=True):
        fields.update(graph.graph.get("edge_default", {}) | fields)
    return _draft_of(graph, "GEXF")


def read_graph6(text: str) -> Draft:
    """Read graph6 or sparse6, in which a few bytes may announce millions of nodes."""
    first, *others = text.split()
    if others:
        raise InputError(f"should hold one graph, not {len(others) + 1:,}")
    code = first.rpartition("<<")[2].encode(errors="replace")
    at_most(len(code), MAX_LINKS, "characters")
    with _by_networkx("graph6"):
        size, _ = nx.readwrite.graph6.data_to_n([byte - 63 for byte in code.lstrip(b":")[:8]])
        at_most(size, MAX_SITES, "sites")
        graph = nx.from_sparse6_bytes(code) if code.startswith(b":") else nx.from_graph6_bytes(code)
    return _draft_of(graph, "graph6")


def read_adjacency_list(text: str) -> Draft:
    """Read an adjacency list.

    On one line a node and its neighbours, or a node and their number, and then a line each.
    """
    if "{" in text:
        return _multiline(text)
    draft = Draft("adjacency list")
    for where, words in lines_of(text, most_words=MAX_SITES + 1):
        draft.add_node(where, words[0], {})
        for neighbour in words[1:]:
            draft.add_link(where, words[0], neighbour, {})
    draft.add_unlisted_ends()
    return draft


def _multiline(text: str) -> Draft:
    draft = Draft("adjacency list")
    for where, names, fields in _with_dictionaries(text):
        if fields is None:
            draft.add_node(where, names[0], {})
        elif draft.nodes:
            draft.add_link(where, draft.nodes[-1].id, names[0], fields)
        else:
            raise InputError(f"{where}: a node and the number of its neighbours should come first")
    draft.add_unlisted_ends()
    return draft


def read_edge_dictionaries(text: str) -> Draft:
    """Lines such as `a b {'bandwidth': 10}`."""
    draft = Draft("edge list")
    for where, names, fields in _with_dictionaries(text):
        if fields is None and not draft.links:
            continue  # a title
        if len(names) != 2:
            raise InputError(f"{where}: should have two names and then a link's values in braces")
        draft.add_link(where, names[0], names[1], fields or {})
    draft.add_unlisted_ends()
    return draft


def _with_dictionaries(text: str) -> Iterator[tuple[str, list[str], Fields | None]]:
    """Parse the lines here, as networkx takes a dictionary of any depth and names no line."""
    at_most(text.count("\n") + text.count(":"), MAX_ITEMS, "values")
    for number, line in enumerate(text.split("\n"), 1):
        start, brace, rest = line.strip().partition("{")
        separator = start[-1] if brace and start[-1:] in tuple(",;\t|") else None
        names = [name.strip() for name in start.split(separator) if name.strip()]
        if names and not start.startswith("#"):
            where = f"line {number}"
            yield where, names, _dictionary(brace + rest, where) if brace else None


def _dictionary(text: str, where: str) -> Fields:
    """Parse a dictionary with `literal_eval`, which builds plain values and runs nothing."""
    at_most(len(text), _LONGEST_DICTIONARY, "characters in one link's values")
    at_most(sum(map(text.count, "{[(")), MAX_DEPTH, "brackets in one link's values")
    try:
        values: Any = ast.literal_eval(_NUMPY.sub(r"\1", text))
        return flat({str(key): value for key, value in values.items()})
    except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
        raise InputError(f"{where}: {shown(text)} is not a dictionary of plain values") from None
