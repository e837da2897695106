"""Universal Propositions 1.0: CoNLL-U with roles. Version 2.0 is CoNLL-U Plus."""

import re
from collections.abc import Iterator

from ...io.decoding import TextFile
from .common.dependencies import CONLLU, build_sentence
from .common.head_roles import read_role_columns
from .common.reader import Options, Preview
from .common.word_tables import read_tables
from .sentence import Sentence

HEAD, DEPS, MISC = CONLLU["HEAD"], CONLLU["DEPS"], CONLLU["MISC"]
ROLESET = re.compile(r"\S+\.\w+")
# What `# propbank =` says of a sentence that was not annotated.
UNANNOTATED = ("no-up", "diff-number-tokens")


def recognises(preview: Preview) -> bool:
    return _roleset_column(preview) is not None


def _roleset_column(preview: Preview) -> int | None:
    """English adds its columns to the ten. The others put `Y` and the roleset in the last two."""
    for row in preview.word_rows:
        if len(row) > MISC and row[HEAD].isdigit():
            if row[DEPS] == "Y" and ROLESET.fullmatch(row[MISC]):
                return MISC
            if len(row) > MISC + 2 and ROLESET.fullmatch(row[MISC + 1]):
                return MISC + 1
    return None


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    column = _roleset_column(Preview(file)) or MISC + 1
    layout = {name: i for name, i in CONLLU.items() if i < column}
    for table in read_tables(file, len(CONLLU), may_be_wider=True):
        sentence = build_sentence(file, table, layout, strict=False)
        if table.comment("propbank") not in UNANNOTATED:
            rolesets = [row[column] if row[column:] else "_" for row in table.rows]
            roles = [row[column + 1 :] for row in table.rows]
            sentence.propositions = read_role_columns(file, table, sentence, rolesets, roles)
        yield sentence
