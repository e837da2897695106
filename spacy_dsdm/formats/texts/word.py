"""A Word document's paragraphs, as they read with every tracked change accepted."""

import posixpath
import zipfile
from collections.abc import Iterator

from ...io.documents import open_zip, parse_xml
from ...io.messages import warn
from .blocks import TextBlock, block_records, tidy
from .records import Input, Item, TextReader

# Deleted text, a second copy for older programs, a word's reading, and earlier formatting.
UNSHOWN = frozenset("del moveFrom Fallback rt pPr rPrChange".split())
CHARACTERS = {"tab": " ", "ptab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
OFF = ("0", "false", "off")


class _Paragraphs:
    """Takes a part's XML as events. python-docx's paragraphs would lack tracked insertions,
    content controls, text boxes and footnotes."""

    def __init__(self) -> None:
        self.texts: list[list[str]] = []
        self.has_inserted_file = False
        # A text box is a paragraph inside another's run.
        self._open: list[list[str]] = []
        self._hidden_runs: list[bool] = []
        self._n_unshown, self._in_text = 0, False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = _local(tag)
        if self._n_unshown or tag in UNSHOWN:
            self._n_unshown += 1
        elif tag == "p":
            self._open.append([])
            self.texts.append(self._open[-1])
        elif tag == "r":
            self._hidden_runs.append(False)
        elif tag == "vanish" and self._hidden_runs:
            self._hidden_runs[-1] = not any(value in OFF for value in attributes.values())
        elif tag in CHARACTERS:
            self._add(CHARACTERS[tag])
        self._in_text = tag == "t" and not self._n_unshown
        self.has_inserted_file |= tag == "altChunk"

    def data(self, text: str) -> None:
        if self._in_text:
            self._add(text.replace("\n", " "))

    def end(self, tag: str) -> None:
        tag, self._in_text = _local(tag), False
        if self._n_unshown:
            self._n_unshown -= 1
        elif tag == "p":
            self._open.pop()
        elif tag == "r":
            self._hidden_runs.pop()

    def _add(self, text: str) -> None:
        if self._open and not any(self._hidden_runs[-1:]):
            self._open[-1].append(text)


def _local(tag: str) -> str:
    """Strict and transitional documents differ only in their namespaces."""
    return tag.rpartition("}")[2]


def read_word(input: Input) -> Iterator[Item]:
    found = _Paragraphs()
    with input.seekable() as file, open_zip(input.name, file) as archive:
        main = next(_related(archive, "", "officeDocument"), "word/document.xml")
        for part in (main, *_related(archive, main, "footnotes", "endnotes")):
            parse_xml(archive, part, found)
    if found.has_inserted_file:
        warn(f"{input.name}: left out a file that is embedded in it. Save it again in Word.")
    texts = filter(None, (tidy("".join(pieces)) for pieces in found.texts))
    return block_records(input, [TextBlock(*one) for one in enumerate(texts, 1)], "paragraph")


def _related(archive: zipfile.ZipFile, part: str, *kinds: str) -> Iterator[str]:
    """The parts inside the document that one part refers to."""
    folder, name = posixpath.split(part)
    index, parts = posixpath.join(folder, "_rels", f"{name}.rels"), set(archive.namelist())
    links = list(parse_xml(archive, index)) if index in parts else []
    for kind in kinds:
        for link in links:
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            if link.get("Type", "").endswith(f"/{kind}") and target in parts:
                yield target


READER = TextReader(
    read_word,
    (".docx", ".docm", ".dotx"),
    recognises_bytes=lambda contents: contents.has(r"word/document\d*\.xml"),
)
