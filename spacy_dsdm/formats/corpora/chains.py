"""CoNLL-2012 columns with only words and coreference, as LitBank has them."""

import re
from collections.abc import Iterator

from ...io.decoding import TextFile
from .common.mentions import EMPTY, read_last_column
from .common.reader import Options, Preview
from .conll2012 import DOCUMENT, INDEX, PARSE, PART, TAG, WORD, require_index, sentence_rows
from .sentence import Sentence, unless_missing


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
            mentions=read_last_column(file, rows, WORD + 2),
        )
        # Each part numbers its chains afresh.
        if (part := rows[0][1][:INDEX]) != document:
            sentence.document, document = part[DOCUMENT], part
        yield sentence
