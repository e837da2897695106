"""CoNLL-X, the treebank format of the 2006 and 2007 shared tasks."""

from collections import Counter
from collections.abc import Iterator

from ...io.decoding import TextFile
from ...tasks.chunks.iob import SPAN_LABEL
from .common.dependencies import CONLLU, FEATURES, build_sentence
from .common.reader import Options, Preview
from .common.word_tables import OLD_UNIVERSAL_POS, UNIVERSAL_POS, read_tables
from .sentence import Sentence

COARSE_TAG, TAG, FEATS, HEAD = 3, 4, 5, 6
# The last two columns, for a projective tree, are often left off.
WIDTHS = (8, 10)


def recognises(preview: Preview) -> bool:
    """It has CoNLL-U's shape, with a treebank's own tags or features."""
    rows = [
        row
        for row in preview.word_rows
        if len(row) in WIDTHS
        and (row[HEAD].isdigit() or (len(row) == len(CONLLU) and row[HEAD] == "_"))
        and not SPAN_LABEL.fullmatch(row[-1])
    ]
    if not rows or 2 * len(rows) <= len(preview.word_rows):
        return False
    own_tags = [row[COARSE_TAG] for row in rows if row[COARSE_TAG] not in UNIVERSAL_POS]
    if 2 * len(own_tags) > len(rows) or _width(preview) < len(CONLLU):
        return True
    features = [bool(FEATURES.fullmatch(row[FEATS])) for row in rows if row[FEATS] != "_"]
    return not preview.file.name.lower().endswith(".conllu") and (
        2 * sum(features) < len(features)
        or bool(own_tags and set(own_tags) <= OLD_UNIVERSAL_POS.keys())
        or all(row[-2].isdigit() for row in rows)
        or preview.file.name.lower().endswith(".conllx")
    )


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    width = _width(Preview(file))
    tables = list(read_tables(file, width))
    rows = [row for table in tables for row in table.rows]
    is_universal = {row[COARSE_TAG] for row in rows} <= UNIVERSAL_POS | OLD_UNIVERSAL_POS.keys()
    for row in rows:
        coarse = row[COARSE_TAG]
        row[COARSE_TAG] = OLD_UNIVERSAL_POS.get(coarse, coarse) if is_universal else "_"
        if row[TAG] == "_" and not is_universal:
            row[TAG] = coarse
    layout = {name: i for name, i in CONLLU.items() if i < width}
    for table in tables:
        yield build_sentence(file, table, layout, strict=False)


def _width(preview: Preview) -> int:
    widths = Counter(map(len, preview.word_rows))
    return max(reversed(WIDTHS), key=widths.__getitem__)
