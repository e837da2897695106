"""CoNLL-2012 columns with only words and coreference, as LitBank has them."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ...io.decoding import TextFile
from ...tasks.chunks.iob import Chunk
from .common.reader import Options, Preview
from .conll2012 import DOCUMENT, INDEX, PARSE, PART, TAG, WORD, Row, require_index, sentence_rows
from .sentence import Sentence, unless_missing

EMPTY = ("_", "-")
EDGE = re.compile(r"(\(?)([0-9]{1,9})(\)?)")


def recognises(preview: Preview) -> bool:
    rows = [line.split() for line in preview.lines]
    is_declared = preview.file.text.lstrip().startswith("#begin document")
    return any(map(_fits, rows[:10])) and (
        is_declared or any(re.fullmatch(r"\([0-9]+\)?", row[-1]) for row in rows if _fits(row))
    )


def _fits(fields: list[str]) -> bool:
    """Where OntoNotes has a tree, this has nothing."""
    is_numbered = len(fields) > WORD and fields[PART].isdigit() and fields[INDEX].isdigit()
    return is_numbered and (len(fields) <= PARSE or fields[PARSE] == "_")


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    document = None
    for rows in sentence_rows(file):
        for index, (number, fields) in enumerate(rows):
            if len(fields) <= WORD:
                raise file.error(number, "expected a document, a part, a number and a word")
            require_index(file, number, fields, index)
        tags = [fields[TAG] if len(fields) > PARSE else "_" for _, fields in rows]
        sentence = Sentence(
            [fields[WORD] for _, fields in rows],
            tags=unless_missing(["_" if tag in EMPTY else tag for tag in tags]),
            mentions=_read_mentions(file, rows),
        )
        # Each part numbers its chains afresh.
        if (part := rows[0][1][:INDEX]) != document:
            sentence.document, document = part[DOCUMENT], part
        yield sentence


def _read_mentions(file: TextFile, rows: list[Row]) -> list[Chunk]:
    """From `(1|(2)` and `1)` in the last column, which may be empty."""
    mentions = []
    opened: dict[str, list[int]] = defaultdict(list)
    width = max(len(fields) for _, fields in rows)
    for index, (number, fields) in enumerate(rows):
        if len(fields) < max(width, WORD + 2) or fields[-1] in EMPTY:
            continue
        for item in fields[-1].split("|"):
            if not (edge := EDGE.fullmatch(item)) or not (edge[1] or edge[3]):
                raise file.error(number, f"{item[:60]!r} is not a mention's edge, such as (1 or 1)")
            if edge[1]:
                opened[edge[2]].append(index)
            if edge[3]:
                if not opened[edge[2]]:
                    raise file.error(number, f"a mention of chain {edge[2]} ends, but never began")
                mentions.append(Chunk(opened[edge[2]].pop(), index + 1, edge[2]))
    for chain, starts in opened.items():
        if starts:
            raise file.error(rows[starts[0]][0], f"a mention of chain {chain} never ends")
    return sorted(mentions)
