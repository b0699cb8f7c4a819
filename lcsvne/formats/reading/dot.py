"""Graphviz's DOT language.

pydot takes 4 ms a link, and twice as long for each level of braces, so no limit could hold.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import Draft, Fields, flat
from lcsvne.formats.reading.limits import MAX_DEPTH, MAX_ITEMS, MAX_SITES, at_most
from lcsvne.formats.validation import shown

_TOKEN = re.compile(
    r'\s+|//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z)|(?P<quoted>"(?:[^"\\]|\\.)*+"?)'
    r"|(?P<name>-?[\w.]+(?:(?<=\d[eE])[+-]\d+)?|<(?:[^<>]|<[^<>]*+>)*+>?)|(?P<mark>--|->|.)",
    re.S,
)
_LOOKS = {"penwidth", "fontsize", "width", "height", "arrowsize", "minlen", "peripheries"}


class _Token(NamedTuple):
    line: int
    kind: str  # "name", "quoted", "mark", or "" at the end
    text: str


def read_dot(text: str) -> Draft:
    return _Parser(text).draft()


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for count, match in enumerate(_TOKEN.finditer(text)):
        at_most(count // 4, MAX_ITEMS, "values")
        if match.lastgroup == "quoted":
            inner = match[0][1:-1].replace('\\"', '"').replace("\\\n", "")
            yield _Token(line, "quoted", re.sub(r"\\[nlr]", " ", inner))
        elif match.lastgroup:
            yield _Token(line, match.lastgroup, match[0])
        line += match[0].count("\n")
    while True:
        yield _Token(line, "", "")


def _label(label: str, name: str) -> str:
    """A label's text, without the tags if it is in HTML."""
    if label.startswith("<") and label.endswith(">"):
        return re.sub(r"<[^<>]*>", " ", label[1:-1])
    return label.replace("\\N", name)


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._draft = Draft("DOT")
        self._nodes: dict[str, tuple[str, Fields]] = {}
        self._is_strict = False  # then a link that is named again is the same link
        self._links: dict[object, Fields] = {}

    def draft(self) -> Draft:
        self._is_strict = self._takes("strict")
        self._draft.directed = self._takes("digraph")
        self._takes("graph")
        self._group({}, {}, 1)
        self._takes(";")
        if self._next.kind:
            raise InputError(f"line {self._next.line}: more follows the graph; give one to a file")
        for name, (where, fields) in self._nodes.items():
            label = _label(fields.get("label", ""), name)
            self._draft.add_node(where, name, flat(fields | {"label": label}, _LOOKS))
        links = self._draft.links
        links[:] = [
            link._replace(fields=flat(link.fields, {"pos", "lp", "key", *_LOOKS})) for link in links
        ]
        return self._draft

    def _takes(self, word: str) -> bool:
        """Step over the next token if it is this mark or keyword."""
        is_next = self._next.kind != "quoted" and self._next.text.casefold() == word
        if is_next:
            self._next = next(self._tokens)
        return is_next

    def _name(self) -> str:
        token, self._next = self._next, next(self._tokens)
        if not token.kind:
            raise InputError(
                f"line {token.line}: a brace or bracket is open; is the file cut short?"
            )
        if token.kind == "mark":
            raise InputError(
                f"line {token.line}: a name should stand here, not {shown(token.text)}"
            )
        return token.text

    def _group(self, of_nodes: Fields, of_links: Fields, depth: int) -> list[str]:
        """Read a graph or a subgraph, with the defaults in force, and give its nodes."""
        at_most(depth, MAX_DEPTH, "levels of nesting")
        if not self._takes("{"):
            self._name()
            if not self._takes("{"):
                raise InputError(f"line {self._next.line}: {{ should stand here")
        members: dict[str, None] = {}
        while not self._takes("}"):
            if self._takes("node"):
                of_nodes = of_nodes | self._attributes()
            elif self._takes("edge"):
                of_links = of_links | self._attributes()
            elif self._takes("graph"):
                self._attributes()
            elif not self._takes(";"):
                members |= dict.fromkeys(self._statement(of_nodes, of_links, depth))
        return list(members)

    def _statement(self, of_nodes: Fields, of_links: Fields, depth: int) -> list[str]:
        where = f"line {self._next.line}"
        chain = [self._ends(of_nodes, of_links, depth)]
        while self._takes("--") or self._takes("->"):
            chain.append(self._ends(of_nodes, of_links, depth))
        fields = self._attributes()
        for name in chain[0] if len(chain) == 1 and fields else ():
            self._nodes[name][1].update(fields)
        for sources, targets in pairwise(chain):
            for source, target in product(sources, targets):
                self._link(where, source, target, of_links | fields)
        return [name for ends in chain for name in ends]

    def _link(self, where: str, source: str, target: str, fields: Fields) -> None:
        key = (source, target) if self._draft.directed else frozenset((source, target))
        if self._is_strict and key in self._links:
            self._links[key].update(fields)
        else:
            self._links[key] = fields
            self._draft.add_link(where, source, target, fields)

    def _ends(self, of_nodes: Fields, of_links: Fields, depth: int) -> list[str]:
        """A subgraph or a list of nodes; nothing for a setting such as `rankdir=LR`."""
        if self._takes("subgraph") or self._next[1:] == ("mark", "{"):
            return self._group(of_nodes, of_links, depth + 1)
        names: list[str] = []
        while not names or self._takes(","):
            where, name = f"line {self._next.line}", self._name()
            if self._takes("="):
                self._name()
                return []
            while self._takes(":"):  # a port
                self._name()
            if name.strip():  # some writers end with an empty node
                self._nodes.setdefault(name, (where, dict(of_nodes)))
                at_most(len(self._nodes), MAX_SITES, "sites")
                names.append(name)
            else:
                break
        return names

    def _attributes(self) -> Fields:
        fields = {}
        while self._takes("["):
            while not self._takes("]"):
                if not self._takes(",") and not self._takes(";"):
                    key = self._name()
                    fields[key] = self._name() if self._takes("=") else "true"
        at_most(len(fields), 100, "attributes on one node or link")
        return fields
