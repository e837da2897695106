"""The rule file: text that a person can read and edit. docs/parser.md describes it."""

import re
import shlex
from collections.abc import Iterable

from ...errors import RuleFileError
from .rules import NAMES, NO_HEAD, Rule, Vertex

VERSION = 1
HEADER = re.compile(r"spacy-dsdm rules, version (\d{1,9})")
CONDITIONS = ("word", "tag", "head", "label")
MAX_RULES = 10_000
MAX_LINE_LENGTH = 10_000


def format_rules(rules: Iterable[Rule]) -> str:
    lines = [f"spacy-dsdm rules, version {VERSION}"]
    for rule in rules:
        lines += ["", *(f"# {line}" for line in rule.note.splitlines()), "if"]
        for name, vertex in zip(NAMES, rule.vertices, strict=False):
            values = vertex._asdict() | {
                "head": "" if vertex.head == NO_HEAD else NAMES[vertex.head]
            }
            conditions = [f"{key}={_quote(values[key])}" for key in CONDITIONS if values[key]]
            lines.append("  " + " ".join([name, *conditions]))
        lines.append(f"then {NAMES[rule.moved]} head={NAMES[rule.new_head]}")
    return "\n".join(lines) + "\n"


def _quote(value: str) -> str:
    if re.fullmatch(r"[^\s\"'\\#]+", value):
        return value
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'


def parse_rules(text: str, name: str) -> tuple[Rule, ...]:
    """`name` is how errors refer to the file."""
    reader, number = _Reader(), 1
    try:
        for number, line in enumerate(text.split("\n"), 1):
            reader.read(line.strip(), number)
        if reader.words is not None:
            number = reader.start
            raise ValueError("the rule has no `then`")
        if not reader.has_header:
            raise ValueError("the file is empty")
    except ValueError as error:
        raise RuleFileError(f"{name}, line {number}: {error}.") from None
    return tuple(reader.rules)


class _Reader:
    def __init__(self) -> None:
        self.rules: list[Rule] = []
        self.has_header = False
        self.notes: list[str] = []
        self.words: dict[str, dict[str, str]] | None = None
        self.start = 0

    def read(self, line: str, number: int) -> None:
        if len(line) > MAX_LINE_LENGTH or len(self.rules) > MAX_RULES:
            raise ValueError(
                f"the limits are {MAX_RULES:,} rules, and {MAX_LINE_LENGTH:,} characters a line"
            )
        if line.startswith("#"):
            self.notes.append(line[1:].strip())
        elif line and not self.has_header:
            self._read_header(line)
        elif line:
            self._read_step(shlex.split(line, comments=True), number)

    def _read_header(self, line: str) -> None:
        header = HEADER.fullmatch(" ".join(line.split()))
        if not header:
            raise ValueError(f"a rule file begins `spacy-dsdm rules, version {VERSION}`")
        if int(header[1]) > VERSION:
            raise ValueError(
                f"version {header[1]} is newer than this release's. Upgrade spacy-dsdm"
            )
        self.has_header, self.notes = True, []

    def _read_step(self, fields: list[str], number: int) -> None:
        if self.words is None:
            if fields != ["if"]:
                raise ValueError("a rule begins with `if` on a line of its own")
            self.words, self.start = {}, number
        elif fields[0] == "then":
            change = _read_conditions(fields[2:])
            if list(change) != ["head"]:
                raise ValueError("a rule ends with one change, such as `then B head=A`")
            self.rules.append(self._build(self.words, fields[1], change["head"]))
            self.words, self.notes = None, []
        elif fields[0] in (*self.words, "if") or "=" in fields[0]:
            raise ValueError(f"expected a new word's name or `then`, found {fields[0]!r}")
        else:
            self.words[fields[0]] = _read_conditions(fields[1:])

    def _build(self, words: dict[str, dict[str, str]], moved: str, new_head: str) -> Rule:
        def place(name: str) -> int:
            if name not in words:
                raise ValueError(f"the rule has no word named {name!r}")
            return list(words).index(name)

        vertices = tuple(
            Vertex(
                place(given["head"]) if "head" in given else NO_HEAD,
                *(given.get(key, "") for key in ("word", "tag", "label")),
            )
            for given in words.values()
        )
        return Rule(vertices, place(moved), place(new_head), "\n".join(self.notes), self.start)


def _read_conditions(fields: list[str]) -> dict[str, str]:
    conditions: dict[str, str] = {}
    for field in fields:
        key, _, value = field.partition("=")
        if key not in CONDITIONS or key in conditions or not value:
            raise ValueError(f"{field!r} is not one of word=, tag=, head= and label=, once each")
        conditions[key] = value
    return conditions
