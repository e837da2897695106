"""CoNLL-2009: dependencies, and a column of roles for each predicate."""

from collections.abc import Iterator

from ...io.decoding import TextFile
from .common.dependencies import build_sentence
from .common.head_roles import read_role_columns
from .common.reader import Options, Preview
from .common.word_tables import read_tables
from .sentence import Sentence

# Each gold column but the first has a predicted one after it.
GOLD = {"LEMMA": 2, "XPOS": 4, "FEATS": 6, "HEAD": 8, "DEPREL": 10}
FORM, IS_PREDICATE, ROLESET = 1, 12, 13


def recognises(preview: Preview) -> bool:
    return 2 * sum(map(_fits, preview.word_rows)) > len(preview.word_rows)


def _fits(row: list[str]) -> bool:
    if len(row) <= IS_PREDICATE or row[IS_PREDICATE] not in ("Y", "_", "-"):
        return False
    heads = row[GOLD["HEAD"] : GOLD["DEPREL"]]
    return not row[GOLD["FEATS"]].isdigit() and all(h.isdigit() or h in "_-" for h in heads)


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    """A predicted column stands in for a gold one that the whole file leaves empty."""
    tables = list(read_tables(file, IS_PREDICATE + 1, may_be_wider=True))
    rows = [row for table in tables for row in table.rows]
    layout = {"FORM": FORM}
    for name, gold in GOLD.items():
        filled = [i for i in (gold, gold + 1) if any(row[i] not in ("_", "-") for row in rows)]
        layout |= {name: filled[0]} if filled else {}
    has_frames = any(row[ROLESET:] and row[ROLESET] not in ("_", "-") for row in rows)
    for table in tables:
        sentence = build_sentence(file, table, layout, strict=False)
        if has_frames:
            rolesets = [row[ROLESET] if row[ROLESET:] else "_" for row in table.rows]
            roles = [row[ROLESET + 1 :] for row in table.rows]
            sentence.propositions = read_role_columns(file, table, sentence, rolesets, roles)
        yield sentence
