"""CoNLL-U Plus, whose first line names its columns. Universal Propositions 2.0 uses it."""

import re
from collections.abc import Iterator

from ...io.decoding import TextFile
from ...tasks.chunks.iob import SPAN_LABEL, Chunk
from ...tasks.roles.frames import PREDICATE, Proposition, full_name
from .common.dependencies import CONLLU, Layout, build_sentence
from .common.head_roles import frame_from_heads
from .common.reader import PREVIEW_LINES, Options, Preview
from .common.span_labels import is_nested, read_spans
from .common.word_tables import WordTable, read_tables
from .sentence import Sentence

DECLARATION = re.compile(r"^[ \t]*#[^\S\n]*global\.columns[^\S\n]*=(.*)", re.MULTILINE)
SYNONYMS = {
    **dict.fromkeys(("WORD", "TOKEN", "TEXT"), "FORM"),
    **dict.fromkeys(("POS", "TAG", "XPOSTAG"), "XPOS"),
    "UPOSTAG": "UPOS",
    "FEAT": "FEATS",
    "UP:PREDS": "UP:PRED",
}
EMPTY = ("_", "*")
ARGUMENT = re.compile(r"(.+):([0-9]{1,9})(?:-([0-9]{1,9}))?")


def recognises(preview: Preview) -> bool:
    return any(map(DECLARATION.match, preview.file.head(PREVIEW_LINES)))


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    layout = _read_layout(file)
    tables = list(read_tables(file, len(layout), id_column=layout.get("ID")))
    layers = _span_layers(tables, layout)
    for table in tables:
        sentence = build_sentence(file, table, layout)
        for layer, column in layers.items():
            setattr(sentence, layer, read_spans(file, table.numbers, _labels([table], column)))
        if "UP:PRED" in layout:
            sentence.propositions = list(_read_frames(file, table, layout, sentence))
        yield sentence


def _read_layout(file: TextFile) -> Layout:
    names: list[str] = []
    for match in DECLARATION.finditer(file.text):
        given = match[1].upper().split()
        found: list[str] = []
        for name in given:
            # A tool may put its own name before a standard column's: STANZA:FORM.
            own = name.rpartition(":")[2]
            usual = SYNONYMS.get(name, own if own in CONLLU and own not in found else name)
            found.append(name if usual in given else usual)
        cause = None
        if names and found != names:
            cause = "the columns change here. Give each layout a file of its own"
        elif len(set(found)) < len(found):
            cause = "two columns have the same name"
        elif not {"FORM", "UP:PRED"} & set(found):
            cause = "stand-off annotation, with no FORM column. Merge it with its treebank first"
        if cause:
            raise file.error(file.text.count("\n", 0, match.start()) + 1, cause)
        names = found
    if not names:
        raise file.error(1, "expected `# global.columns =` and the names of the columns")
    return {name: i for i, name in enumerate(names)}


def _labels(tables: list[WordTable], column: int) -> list[str]:
    return ["O" if value in EMPTY else value for table in tables for value in table.column(column)]


def _span_layers(tables: list[WordTable], layout: Layout) -> dict[str, int]:
    """As in a column file, the first column of labels has chunks, and the last has entities."""
    labelled = {}
    for column in (i for name, i in layout.items() if name not in CONLLU):
        values = [value for table in tables for value in table.column(column) if value not in EMPTY]
        if 2 * sum(bool(SPAN_LABEL.fullmatch(value)) for value in values) > len(values):
            labelled[column] = _labels(tables, column)
    if not labelled:
        return {}
    first, last = min(labelled), max(labelled)
    is_alone = first == last or is_nested(labelled[last], labelled[first])
    return {"chunks": first} if is_alone else {"chunks": first, "entities": last}


def _read_frames(
    file: TextFile, table: WordTable, layout: Layout, sentence: Sentence
) -> Iterator[Proposition]:
    for word, (number, row) in enumerate(zip(table.numbers, table.rows, strict=True)):
        if (roleset := row[layout["UP:PRED"]]) in EMPTY:
            continue
        spans, heads = (
            _read_arguments(file, number, row[layout[name]], len(table.rows))
            if name in layout
            else []
            for name in ("UP:ARGSPANS", "UP:ARGHEADS")
        )
        if spans:
            yield Proposition(word, word + 1, roleset, tuple(spans))
        else:
            yield frame_from_heads(sentence, word, roleset, {i: role for i, _, role in heads})


def _read_arguments(file: TextFile, number: int, value: str, n_words: int) -> list[Chunk]:
    """From `A0:1|A1:3` or `A0:1-1|A1:3-5`."""
    arguments = []
    for item in () if value in EMPTY else value.split("|"):
        match = ARGUMENT.fullmatch(item)
        if not match or not 0 < int(match[2]) <= int(match[3] or match[2]) <= n_words:
            raise file.error(number, f"{item[:60]!r} is not a role with words of this sentence")
        arguments.append(Chunk(int(match[2]) - 1, int(match[3] or match[2]), full_name(match[1])))
    return sorted(argument for argument in arguments if argument.label != PREDICATE)
