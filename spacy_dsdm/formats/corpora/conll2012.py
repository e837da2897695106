"""CoNLL-2012 style columns: OntoNotes, and PropBank's releases."""

import re
from collections.abc import Iterator

from ...io.decoding import TextFile
from ...io.limits import MAX_TITLE_LINES
from ...tasks.chunks.iob import Chunk
from ...tasks.roles.frames import PREDICATE, Proposition, full_name
from .common.mentions import read_last_column
from .common.reader import Options, Preview, Remarks
from .sentence import Sentence
from .tree_builder import TreeBuilder

DOCUMENT, PART, INDEX, WORD, TAG, PARSE = range(6)
LEMMA, ROLESET, FIRST_ROLES = 6, 7, 8
ONTONOTES_SENSE, ONTONOTES_ENTITY = 8, 10
BRACKETING = re.compile(r"((?:\([^\s()*]+)*)\*(\)*)")

Row = tuple[int, list[str]]


def recognises(preview: Preview) -> bool:
    return any(map(_fits, preview.top))


def _fits(line: str) -> bool:
    fields = line.split()
    return (
        len(fields) > PARSE
        and fields[INDEX].isdigit()
        and fields[PART].isdigit()
        and (fields[PARSE] == "-" or BRACKETING.fullmatch(fields[PARSE]) is not None)
    )


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    document, remarks = None, Remarks(file)
    for rows in sentence_rows(file):
        sentence = _build_sentence(file, rows, remarks)
        if rows[0][1][DOCUMENT] != document:
            sentence.document = document = rows[0][1][DOCUMENT]
        yield sentence
    remarks.warn()


def sentence_rows(file: TextFile) -> Iterator[list[Row]]:
    titles_allowed = MAX_TITLE_LINES
    for block in file.blocks:
        rows: list[Row] = []
        for number, line in block:
            fields = line.split()
            if line.startswith("#"):
                continue
            if titles_allowed and not (len(fields) > INDEX and fields[INDEX].isdigit()):
                titles_allowed -= 1
                file.warn_of_title(number, line)
                continue
            titles_allowed = 0
            if rows and fields[DOCUMENT] != rows[0][1][DOCUMENT] and fields[INDEX:WORD] == ["0"]:
                # Files were joined without a blank line.
                yield rows
                rows = []
            rows.append((number, fields))
        if rows:
            yield rows


def require_index(file: TextFile, number: int, fields: list[str], index: int) -> None:
    if fields[INDEX] != str(index):
        raise file.error(number, f"expected word number {index}, found {fields[INDEX]!r}")


def _build_sentence(file: TextFile, rows: list[Row], remarks: Remarks) -> Sentence:
    builder = TreeBuilder(file)
    widths = [len(fields) for _, fields in rows]
    width = max(PARSE + 1, max(set(widths), key=lambda width: (widths.count(width), width)))
    for index, (number, fields) in enumerate(rows):
        if len(fields) != width:
            raise file.error(number, f"expected {width} columns, found {len(fields)}")
        require_index(file, number, fields, index)
        labels, n_closed = _read_bracketing(file, number, fields[PARSE])
        for label in labels:
            builder.open(number, label)
        # OntoNotes writes the punctuation of transcribed speech as "/." and "/?".
        word = fields[WORD][1] if fields[WORD] in ("/.", "/?", "/-") else fields[WORD]
        builder.add_word(word, fields[TAG])
        for _ in range(n_closed):
            builder.close(number)
    sentence = builder.finish(rows[0][0])
    if width > ONTONOTES_ENTITY and "*" not in rows[0][1][ONTONOTES_SENSE]:
        sentence.entities = _read_spans(file, rows, ONTONOTES_ENTITY, remarks)
        # Its last column is coreference.
        columns = range(ONTONOTES_ENTITY + 1, width - 1)
        # Each part numbers its chains afresh.
        mentions = read_last_column(file, rows, ONTONOTES_ENTITY + 2)
        sentence.mentions = [
            one._replace(label=f"{rows[0][1][PART]}.{one.label}") for one in mentions
        ]
        sentence.propositions = _read_frames(file, rows, columns, remarks)
    elif width > ROLESET and (width == FIRST_ROLES or "*" in rows[0][1][FIRST_ROLES]):
        sentence.propositions = _read_frames(file, rows, range(FIRST_ROLES, width), remarks)
    return sentence


def _read_frames(
    file: TextFile, rows: list[Row], columns: range, remarks: Remarks
) -> list[Proposition]:
    """A column for each word that has a roleset, in order."""
    predicates = [i for i, (_, fields) in enumerate(rows) if fields[ROLESET] != "-"]
    if len(predicates) != len(columns):
        raise file.error(
            rows[0][0],
            f"the sentence has {len(predicates)} rolesets, but {len(columns)} columns of roles",
        )
    frames = []
    for word, column in zip(predicates, columns, strict=True):
        spans = [
            span._replace(label=full_name(span.label))
            for span in _read_spans(file, rows, column, remarks)
        ]
        ends = [end for start, end, label in spans if label == PREDICATE and start <= word < end]
        lemma, roleset = rows[word][1][LEMMA : ROLESET + 1]
        arguments = tuple(span for span in spans if span.label != PREDICATE)
        # OntoNotes gives the roleset's number alone.
        name = roleset if "." in roleset else f"{lemma}.{roleset}"
        frames.append(Proposition(word, ends[0] if ends else word + 1, name, arguments))
    return frames


def _read_bracketing(file: TextFile, number: int, value: str) -> tuple[list[str], int]:
    """The labels that open at a word, and how many brackets close after it."""
    if "*" not in value:
        value = "*" if value == "-" else value.replace(")", "*)", 1)
    match = BRACKETING.fullmatch(value)
    if match is None:
        raise file.error(number, f"{value!r} is not a bracketing such as (S(NP* or *)")
    return match[1].split("(")[1:], len(match[2])


def _read_spans(file: TextFile, rows: list[Row], column: int, remarks: Remarks) -> list[Chunk]:
    """The outermost spans of a bracketed column."""
    spans: list[Chunk] = []
    opened: list[tuple[int, str]] = []
    for index, (number, fields) in enumerate(rows):
        labels, n_closed = _read_bracketing(file, number, fields[column])
        opened.extend((index, label) for label in labels)
        if labels and len(opened) > 1:
            remarks.add(number, "left out an argument or entity that lies inside another")
        if n_closed > len(opened):
            raise file.error(number, f"a closing bracket in column {column + 1} has no opening one")
        if opened and n_closed == len(opened):
            spans.append(Chunk(opened[0][0], index + 1, opened[0][1]))
        del opened[len(opened) - n_closed :]
    if opened:
        raise file.error(rows[opened[0][0]][0], f"a bracket in column {column + 1} is never closed")
    return spans
