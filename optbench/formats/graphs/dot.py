"""Graphviz's DOT language. networkx reads it only through pydot or pygraphviz."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from optbench.formats.graphs.attributed import Link, Node, attributed_graph
from optbench.formats.graphs.directions import Way
from optbench.formats.graphs.listing import Listing, note_ignored
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.limits import MAX_EMPTY_CELLS
from optbench.formats.source import Source

BLANK = r"(?:\s++|//[^\n]*+|\#[^\n]*+|/\*(?s:.*?)\*/)*+"
_TOKEN = re.compile(
    rf"""{BLANK}(?: (?P<mark>--|->|[][{{}};,=:+]) | "(?P<text>(?:[^"\\]++|\\(?s:.))*+)"
    | (?P<word>-?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?(?![\w.])|[\w\x80-\U0010ffff]++)
    | (?P<html><) | (?P<other>\S) | (?P<end>\Z))""",
    re.VERBOSE,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_WAYS = {"forward": Way.FORWARD, "back": Way.BACKWARD, "both": Way.BOTH, "none": Way.BOTH}
_MAX_DEPTH, _MAX_ATTRIBUTES = 100, 200

_Defaults = dict[str, dict[str, str]]


class _Token(NamedTuple):
    kind: str
    """A mark or a keyword itself, or "name", "other" or "end"."""
    text: str
    line: int


def read_dot(source: Source, number: EdgeNumber) -> Listing:
    """Vertices go by their names. An edge's `dir` says where it leads, as it does in a drawing."""
    parser = _Parser(source)
    parser.graph()
    listing = attributed_graph(source, list(parser.nodes.values()), parser.links, number)
    note_ignored(source, "graph attribute", parser.of_graph)
    return listing


def _tokens(source: Source) -> Iterator[_Token]:
    text, at, line, counted = source.text, 0, 1, 0
    while found := _TOKEN.match(text, at):
        kind, at = found.lastgroup or "", found.end()
        start, word = found.start(kind), found[kind]
        line, counted = line + text.count("\n", counted, start), start
        if kind == "html":
            depth = 1
            while depth and (angle := _ANGLE.search(text, at)):
                depth, at = depth + (1 if angle[0] == "<" else -1), angle.end()
            yield (
                _Token("other", word, line)
                if depth
                else _Token("name", text[start + 1 : at - 1], line)
            )
        elif kind == "text":
            yield _Token("name", word.replace("\\\n", "").replace('\\"', '"'), line)
        elif kind == "word":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "name", word, line)
        else:
            yield _Token(word if kind == "mark" else kind, word, line)


class _Parser:
    """Each method reads one rule of the grammar."""

    def __init__(self, source: Source) -> None:
        self.source, self.tokens = source, _tokens(source)
        self.next = next(self.tokens)
        self.nodes: dict[str, Node] = {}
        self.links: list[Link] = []
        self.of_graph: dict[str, str] = {}
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.joined: dict[tuple[str, str], Link] | None = None
        """In a strict graph, the one edge between two vertices."""
        self.operator = "--"

    def accept(self, *kinds: str) -> _Token | None:
        if (token := self.next).kind not in kinds:
            return None
        self.next = next(self.tokens)
        return token

    def expect(self, wanted: str, *kinds: str) -> _Token:
        if token := self.accept(*kinds):
            return token
        found = f"{self.next.text!r:.40}" if self.next.kind != "end" else "the end of the file"
        cause = f"not valid DOT: expected {wanted}, but found {found}"
        raise self.source.error(cause, self.next.line)

    def name(self) -> str:
        parts = [self.expect("a name", "name").text]
        while self.accept("+"):
            parts.append(self.expect("a name", "name").text)
        return "".join(parts)

    def graph(self) -> None:
        self.joined = {} if self.accept("strict") else None
        if self.expect("graph or digraph", "graph", "digraph").kind == "digraph":
            self.operator = "->"
        self.accept("name")
        self.block({"node": {}, "edge": {}}, 0)
        self.accept(";")
        self.expect("nothing after the one graph", "end")

    def block(self, outer: _Defaults, depth: int) -> dict[str, None]:
        """The statements in braces. Returns the vertices that they name."""
        line = self.expect("{", "{").line
        if depth > _MAX_DEPTH:
            raise self.source.error(f"nested over the limit of {_MAX_DEPTH} levels", line)
        defaults = {kind: dict(given) for kind, given in outer.items()} | {"graph": self.of_graph}
        named: dict[str, None] = {}
        while not self.accept("}"):
            if token := self.accept("graph", "node", "edge"):
                self.attributes(defaults[token.kind])
            elif not self.accept(";"):
                named |= self.statement(defaults, depth)
        return named

    def statement(self, defaults: _Defaults, depth: int) -> dict[str, None]:
        line, first = self.next.line, self.name() if self.next.kind == "name" else None
        if first is not None and self.accept("="):
            self.of_graph[first] = self.name()
            return {}
        groups = [self.group(defaults, depth, first)]
        while self.next.kind in ("--", "->"):
            self.expect(f"{self.operator} in this kind of graph", self.operator)
            groups.append(self.group(defaults, depth))
        if len(groups) == 1:
            given = self.attributes({})
            for name in groups[0] if first is not None else ():
                self.nodes[name].attributes.update(given)
        else:
            given = self.attributes(dict(defaults["edge"]))
            for tails, heads in itertools.pairwise(groups):
                self.join(tails, heads, given, line)
        return {name: None for group in groups for name in group}

    def group(self, defaults: _Defaults, depth: int, first: str | None = None) -> dict[str, None]:
        """A subgraph, or vertices between commas."""
        if first is None and self.next.kind in ("subgraph", "{"):
            title = self.accept("subgraph") and self.accept("name")
            members = self.subgraphs.setdefault(title.text, {}) if title else {}
            if not title or self.next.kind == "{":
                members |= self.block(defaults, depth + 1)
            return members
        names: dict[str, None] = {}
        while not names or self.accept(","):
            line, name = self.next.line, self.name() if names or first is None else first
            names[name] = None
            if name not in self.nodes:
                self.nodes[name] = Node(name, dict(defaults["node"]), line)
            while self.accept(":"):  # a port, which is a place on the vertex's outline
                self.name()
        return names

    def attributes(self, given: dict[str, str]) -> dict[str, str]:
        while self.accept("["):
            while not self.accept("]"):
                line, name = self.next.line, self.name()
                given[name] = self.name().strip() if self.accept("=") else "true"
                self.accept(",", ";")
                if len(given) > _MAX_ATTRIBUTES:
                    raise self.source.error(f"over the limit of {_MAX_ATTRIBUTES} attributes", line)
        return given

    def join(
        self, tails: dict[str, None], heads: dict[str, None], given: dict[str, str], line: int
    ) -> None:
        if len(self.links) + len(tails) * len(heads) > len(self.source.text) + MAX_EMPTY_CELLS // 5:
            raise self.source.error("these subgraphs are joined by too many edges to read", line)
        usual = Way.FORWARD if self.operator == "->" else Way.BOTH
        way = _WAYS.get(given.get("dir", ""), usual)
        attributes = {name: value for name, value in given.items() if name != "dir"}
        for tail, head in itertools.product(tails, heads):
            link = Link(tail, head, dict(attributes), line, way)
            pair = (tail, head) if usual is Way.FORWARD or tail < head else (head, tail)
            if self.joined is None or self.joined.setdefault(pair, link) is link:
                self.links.append(link)
            else:
                self.joined[pair].attributes.update(attributes)
