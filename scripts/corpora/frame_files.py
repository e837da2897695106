"""Reads PropBank's frame files: the rolesets, and their examples as labelled sentences."""

import re
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk
from spacy_dsdm.tasks.roles.frames import Proposition

ROLESET = re.compile(r"<roleset\b.*?</roleset>", re.DOTALL)
TRACE = re.compile(r"\[?\*\S*|0(-\d+)?")
ROLE = re.compile(r"([RC]-)?ARG([0-5A]|M-[A-Z]{3})")


@dataclass
class Roleset:
    name: str
    definition: str
    aliases: list[tuple[str, str]]
    """Each lemma, with v, n or j for a verb, a noun or an adjective."""
    roles: dict[str, str]
    """What each numbered role means: {"ARG0": "giver"}."""
    verbnet: list[str]
    examples: list[Sentence]
    functions: str = ""
    """Its roles with their function tags: "0PAG 1PPT"."""


def read_rolesets(path: Path) -> list[Roleset]:
    """From a folder or a tar archive. Each is parsed alone, as a few files are malformed."""
    rolesets = []
    for text in _frame_files(path):
        for match in ROLESET.finditer(text):
            try:
                rolesets.append(_roleset(ElementTree.fromstring(match[0])))
            except ElementTree.ParseError:
                mended = re.sub(r"<example\b.*</example>", "", match[0], flags=re.DOTALL)
                rolesets.append(_roleset(ElementTree.fromstring(mended)))
    return sorted(rolesets, key=lambda roleset: roleset.name)


def _frame_files(path: Path) -> Iterator[str]:
    if path.is_dir():
        yield from (file.read_text("utf-8") for file in path.rglob("frames/*.xml"))
        return
    with tarfile.open(path) as archive:
        for member in archive:
            if re.search(r"/frames/[^/]+\.xml$", member.name) and member.isfile():
                yield archive.extractfile(member).read().decode()  # type: ignore[union-attr]


def _roleset(element: ElementTree.Element) -> Roleset:
    name = element.get("id", "")
    links = [*element.iter("lexlink"), *element.iter("rolelink")]
    classes = (link.get("class", "") for link in links if link.get("resource") == "VerbNet")
    examples = (_example(example, name) for example in element.iter("example"))
    return Roleset(
        name,
        element.get("name", ""),
        [(alias.text or "", alias.get("pos", "")) for alias in element.iter("alias")],
        {
            f"ARG{number}": role.get("descr", "")
            for role in element.iter("role")
            if (number := role.get("n", "")).isdigit()
        },
        list(dict.fromkeys(classes)),
        list(filter(None, examples)),
        " ".join(role.get("n", "") + role.get("f", "").upper() for role in element.iter("role")),
    )


def _example(element: ElementTree.Element, roleset: str) -> Sentence | None:
    """Without its traces. None if a part cannot be found in the text."""
    words = _words(element.findtext("text"))
    predicate = element.find("propbank/rel")
    if predicate is None:
        return None
    verb = _find(words, _words(predicate.text)[:1], predicate.get("relloc", "").partition(" ")[0])
    if verb is None:
        return None
    arguments = []
    for argument in element.iterfind("propbank/arg"):
        own, role = _words(argument.text), argument.get("type", "")
        if own and not role.startswith("LINK"):
            start = _find(words, own, argument.get("start", ""))
            if start is None or not ROLE.fullmatch(role):
                return None
            arguments.append(Chunk(start, start + len(own), role))
    covered = [verb, *(i for start, end, _ in arguments for i in range(start, end))]
    if not arguments or len(set(covered)) < len(covered):
        return None
    frame = Proposition(verb, verb + 1, roleset, tuple(sorted(arguments)))
    return Sentence(words, propositions=[frame])


def _words(text: str | None) -> list[str]:
    return [word for word in (text or "").split() if not TRACE.fullmatch(word)]


def _find(words: list[str], part: list[str], offset: str) -> int | None:
    """Some offsets are wrong, so they only choose among the places where the words stand."""
    places = [i for i in range(len(words)) if part and words[i : i + len(part)] == part]
    if len(places) > 1 and not offset.isdigit():
        return None
    return min(places, key=lambda i: abs(i - int(offset)) if offset.isdigit() else 0, default=None)
