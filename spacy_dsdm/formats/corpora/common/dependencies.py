"""A table of words as a Sentence, given which of CoNLL-U's columns it has and where."""

import re
from collections.abc import Mapping

from ....io.decoding import TextFile
from ....tasks.chunks.iob import Chunk
from ..sentence import MASKED_WORD, Sentence, unless_missing
from .word_tables import UNIVERSAL_POS, WordTable

Layout = Mapping[str, int]

CONLLU: Layout = {
    name: i for i, name in enumerate("ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC".split())
}
FEATURES = re.compile(r"_|[^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*")
NUMBER = re.compile("[0-9]{1,9}")


def build_sentence(
    file: TextFile, table: WordTable, layout: Layout, strict: bool = True
) -> Sentence:
    """Formats older than CoNLL-U are not `strict`: they allow any features, and several roots."""

    def column(name: str) -> list[str]:
        return table.column(layout[name]) if name in layout else ["_"] * len(table.rows)

    parts, features, labels = column("UPOS"), column("FEATS"), column("DEPREL")
    for i, number in enumerate(table.numbers):
        if parts[i] not in UNIVERSAL_POS:
            raise file.error(number, f"{parts[i]!r} is not a universal part of speech")
        if not FEATURES.fullmatch(features[i]):
            if strict:
                raise file.error(number, f"{features[i][:60]!r} is not a list of Feature=Value")
            features[i] = "_"
    heads = _read_heads(file, table.numbers, column("HEAD"))
    roots = [i for i, head in enumerate(heads) if head == i]
    if len(roots) > 1:
        if strict:
            raise file.error(table.numbers[roots[1]], "the sentence has a second root")
        _join_roots(roots, heads, labels, column("FORM"))
    is_parsed = any(head is not None for head in heads)
    sentence = Sentence(
        words=column("FORM") if "FORM" in layout else [MASKED_WORD] * len(heads),
        spaces=list(map(_has_space, column("MISC"))),
        tags=unless_missing(column("XPOS")),
        pos=unless_missing(parts),
        lemmas=unless_missing(column("LEMMA")),
        morphs=unless_missing(features),
        heads=heads if is_parsed else None,
        deps=unless_missing(labels) if is_parsed else None,
    )
    if table.comments:
        sentence.name = table.comment("sent_id")
        sentence.document = table.comment(r"newdoc(?:\s*id)?")
    if "FORM" in layout:
        _read_ranges(file, table, layout, sentence)
    return sentence


def _has_space(misc: str) -> bool:
    return "SpaceAfter=No" not in misc.split("|")


def _read_ranges(file: TextFile, table: WordTable, layout: Layout, sentence: Sentence) -> None:
    assert sentence.spaces is not None
    previous_end = 0
    for number, start, end, fields in table.ranges:
        if not previous_end <= start < end <= len(table.rows):
            raise file.error(number, f"the range {start + 1}-{end} does not fit the sentence")
        previous_end, token = end, fields[layout["FORM"]]
        # "do" + "n't" spell their token; "de" + "el" for "del" do not, and stay apart.
        apart = "".join(sentence.words[start:end]) != token
        has_space = "MISC" not in layout or _has_space(fields[layout["MISC"]])
        sentence.spaces[start:end] = [apart] * (end - start - 1) + [has_space]
        if apart and token != "_":
            sentence.multiwords = [*(sentence.multiwords or ()), Chunk(start, end, token)]


def _read_heads(file: TextFile, numbers: list[int], column: list[str]) -> list[int | None]:
    heads: list[int | None] = []
    for i, head in enumerate(column):
        if head == "_":
            heads.append(None)
        elif not NUMBER.fullmatch(head) or int(head) > len(column):
            raise file.error(numbers[i], f"head {head!r} is not between 0 and {len(column)}")
        elif int(head) == i + 1:
            raise file.error(numbers[i], "the word is its own head")
        else:
            heads.append(int(head) - 1 if int(head) else i)
    if (looping := _find_cycle(heads)) is not None:
        raise file.error(numbers[looping], "the heads form a cycle")
    return heads


def _join_roots(
    roots: list[int], heads: list[int | None], labels: list[str], words: list[str]
) -> None:
    """To spaCy, each root would make a sentence."""
    main = max(roots, key=lambda i: (any(map(str.isalnum, words[i])), heads.count(i)))
    for i in set(roots) - {main}:
        heads[i] = main
        labels[i] = "dep" if labels[i].upper() == "ROOT" else labels[i]


def _find_cycle(heads: list[int | None]) -> int | None:
    reached_from = [-1] * len(heads)
    for start in range(len(heads)):
        word: int | None = start
        while word is not None and reached_from[word] < 0:
            reached_from[word] = start
            word = None if heads[word] == word else heads[word]
        if word is not None and reached_from[word] == start:
            return word
    return None
