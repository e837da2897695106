"""Splits the files of the CoNLL-X family, whose lines begin with a word's number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ....io.decoding import Line, TextFile
from ....io.fields import split_fields
from ....io.limits import MAX_TITLE_LINES
from .reader import TOKEN_ID

UNIVERSAL_POS = frozenset(
    "ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()
) | {"SPACE", "_"}
OLD_UNIVERSAL_POS = {".": "PUNCT", "PRT": "PART", "CONJ": "CCONJ"}
# spaCy's exporters write a white-space token as it is, even if it is a tab or a line break.
SPACE_WORD = re.compile(r"^([0-9]+)\t(\s{1,999}?)\t(\2|_|)\t(?=[A-Z_]+\t)", re.MULTILINE)
# Decoded text never has this character, so it can mark a field that is written in hexadecimal.
ESCAPE = "\x01"


@dataclass
class WordTable:
    """One sentence, without its empty nodes."""

    comments: list[str]
    numbers: list[int] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    # Each multiword token's line, the words that it covers, and its fields.
    ranges: list[tuple[int, int, int, list[str]]] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def comment(self, key: str) -> str | None:
        """The value in `# key = value`."""
        pattern = re.compile(rf"#\s*{key}\b\s*=?\s*(.*)")
        return next((m[1] for m in map(pattern.match, reversed(self.comments)) if m), None)


def read_tables(
    file: TextFile, width: int, *, may_be_wider: bool = False, id_column: int | None = 0
) -> Iterator[WordTable]:
    """may_be_wider: a sentence has a further column for each of its predicates."""
    for comments, lines in _sentence_lines(_with_spaces_escaped(file), width, id_column):
        table = WordTable(comments)
        for number, line in lines:
            fields = _split(line, None if may_be_wider else width)
            if len(fields) < width or (len(fields) > width and not may_be_wider):
                found = len(split_fields(line))
                raise file.error(number, f"expected {width} columns, found {found}")
            expected = str(len(table.rows) + 1)
            if id_column is None or fields[id_column] == expected:
                table.numbers.append(number)
                table.rows.append(fields)
                continue
            token_id = TOKEN_ID.fullmatch(fields[id_column])
            if token_id and token_id[2] == "-" and token_id[1] == expected:
                table.ranges.append((number, len(table.rows), int(token_id[3]), fields))
            elif not (token_id and token_id[2] == "."):
                found_id = fields[id_column]
                raise file.error(number, f"expected word number {expected}, found {found_id!r}")
        if not table.rows:
            raise file.error(lines[0][0], "a sentence has no words")
        yield table


def _with_spaces_escaped(file: TextFile) -> TextFile:
    def escape(match: re.Match[str]) -> str:
        word, lemma = (ESCAPE + value.encode().hex() for value in (match[2], match[3] or "_"))
        # Lines of the mark alone keep the later lines' numbers right.
        return f"{ESCAPE}\n" * match[0].count("\n") + f"{match[1]}\t{word}\t{lemma}\t"

    text, n_escaped = SPACE_WORD.subn(escape, file.text)
    return TextFile(file.name, text) if n_escaped else file


def _split(line: str, width: int | None) -> list[str]:
    fields = split_fields(line, width)
    if width and len(fields) < width == line.count("\t") + 1:
        fields = [value.strip(" ") or "_" for value in line.split("\t")]
    if ESCAPE in line:
        fields = [bytes.fromhex(v[1:]).decode() if v[0] == ESCAPE else v for v in fields]
    return fields


def _sentence_lines(
    file: TextFile, width: int, id_column: int | None
) -> Iterator[tuple[list[str], list[Line]]]:
    """Each sentence's comments and its other lines."""
    comments: list[str] = []
    titles_allowed = MAX_TITLE_LINES if id_column == 0 else 0
    for block in file.blocks:
        lines: list[Line] = []
        for number, line in block:
            # Where the number does not come first, a word may begin with the comment's mark.
            if line.startswith("#") and (id_column == 0 or line.count("\t") != width - 1):
                if lines:
                    # Files were joined without a blank line.
                    yield comments, lines
                    comments, lines = [], []
                comments.append(line)
            elif line == ESCAPE:
                continue
            elif titles_allowed and _is_title(split_fields(line, width)):
                titles_allowed -= 1
                file.warn_of_title(number, line)
            else:
                titles_allowed = 0
                lines.append((number, line))
        if lines:
            yield comments, lines
            comments = []


def _is_title(fields: list[str]) -> bool:
    looks_like_word = len(fields) > 3 and fields[3] in UNIVERSAL_POS
    return not (TOKEN_ID.fullmatch(fields[0]) or looks_like_word)
