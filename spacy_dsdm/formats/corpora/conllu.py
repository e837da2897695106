"""CoNLL-U, the format of Universal Dependencies."""

from collections.abc import Iterator

from ...io.decoding import TextFile
from ...io.fields import split_fields
from .common.dependencies import CONLLU, build_sentence
from .common.mentions import read_entity_brackets
from .common.reader import TOKEN_ID, Options, Preview
from .common.word_tables import read_tables
from .sentence import Sentence


def recognises(preview: Preview) -> bool:
    return preview.file.name.lower().endswith(".conllu") or any(
        TOKEN_ID.fullmatch(fields[0]) and len(CONLLU) in (len(fields), line.count("\t") + 1)
        for line in preview.top
        for fields in [split_fields(line)]
    )


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    has_chains = "Entity=(" in file.text
    for table in read_tables(file, len(CONLLU)):
        sentence = build_sentence(file, table, CONLLU)
        if has_chains:
            sentence.mentions = read_entity_brackets(table.column(CONLLU["MISC"]))
        yield sentence
