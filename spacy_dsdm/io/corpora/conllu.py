"""CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Iterator

from ..decoding import Line, TextFile
from ..fields import split_fields
from .columns import MAX_TITLE_LINES
from .sentence import Sentence, unless_missing

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
WIDTH = 10
UNIVERSAL_POS = frozenset(
    "ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X _".split()
)
TOKEN_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
FEATURES = re.compile(r"_|[^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*")
NEW_DOCUMENT = re.compile(r"#\s*newdoc\b(?:\s*id\s*=\s*(.*))?")


def is_conllu_line(line: str) -> bool:
    fields = split_fields(line)
    return len(fields) == WIDTH and TOKEN_ID.fullmatch(fields[ID]) is not None


def read_conllu(file: TextFile) -> Iterator[Sentence]:
    for comments, lines in _sentence_lines(file):
        sentence = _build_sentence(file, lines)
        for comment in comments:
            if marker := NEW_DOCUMENT.match(comment):
                sentence.document = marker[1] or ""
        yield sentence


def _sentence_lines(file: TextFile) -> Iterator[tuple[list[str], list[Line]]]:
    """Each sentence's comments and its other lines."""
    comments: list[str] = []
    titles_allowed = MAX_TITLE_LINES
    for block in file.blocks:
        lines: list[Line] = []
        for number, line in block:
            if line.startswith("#"):
                if lines:
                    # Files were joined without a blank line.
                    yield comments, lines
                    comments, lines = [], []
                comments.append(line)
            elif titles_allowed and _is_title(split_fields(line, WIDTH)):
                titles_allowed -= 1
                file.warn_of_title(number, line)
            else:
                titles_allowed = 0
                lines.append((number, line))
        if lines:
            yield comments, lines
            comments = []


def _is_title(fields: list[str]) -> bool:
    looks_like_word = len(fields) > UPOS and fields[UPOS] in UNIVERSAL_POS
    return not (TOKEN_ID.fullmatch(fields[ID]) or looks_like_word)


def _build_sentence(file: TextFile, lines: list[Line]) -> Sentence:
    numbers: list[int] = []
    rows: list[list[str]] = []
    ranges: list[tuple[int, int, int, list[str]]] = []
    for number, line in lines:
        fields = split_fields(line, WIDTH)
        if len(fields) != WIDTH:
            raise file.error(number, f"expected {WIDTH} columns, found {len(split_fields(line))}")
        token_id = TOKEN_ID.fullmatch(fields[ID])
        if token_id and token_id[2] == ".":
            continue
        if not token_id or int(token_id[1]) != len(rows) + 1:
            raise file.error(number, f"expected word number {len(rows) + 1}, found {fields[ID]!r}")
        if token_id[2]:
            ranges.append((number, len(rows), int(token_id[3]), fields))
            continue
        if fields[UPOS] not in UNIVERSAL_POS:
            raise file.error(number, f"{fields[UPOS]!r} is not a universal part of speech")
        if not FEATURES.fullmatch(fields[FEATS]):
            raise file.error(number, f"{fields[FEATS][:60]!r} is not a list of Feature=Value")
        numbers.append(number)
        rows.append(fields)
    if not rows:
        raise file.error(lines[0][0], "a sentence has no words")
    words = [row[FORM] for row in rows]
    spaces = [_has_space(row) for row in rows]
    previous_end = 0
    for number, start, end, fields in ranges:
        if not previous_end <= start < end <= len(rows):
            raise file.error(number, f"the range {fields[ID]} does not fit the sentence")
        previous_end = end
        # "do" + "n't" spell their token; "de" + "el" for "del" do not, and stay apart.
        apart = "".join(words[start:end]) != fields[FORM]
        spaces[start:end] = [apart] * (end - start - 1) + [_has_space(fields)]
    heads = _read_heads(file, numbers, rows)
    return Sentence(
        words=words,
        spaces=spaces,
        tags=unless_missing([row[XPOS] for row in rows]),
        pos=unless_missing([row[UPOS] for row in rows]),
        lemmas=unless_missing([row[LEMMA] for row in rows]),
        morphs=unless_missing([row[FEATS] for row in rows]),
        heads=heads,
        deps=unless_missing([row[DEPREL] for row in rows]) if heads else None,
    )


def _has_space(fields: list[str]) -> bool:
    return "SpaceAfter=No" not in fields[MISC]


def _read_heads(
    file: TextFile, numbers: list[int], rows: list[list[str]]
) -> list[int | None] | None:
    heads: list[int | None] = []
    has_root = False
    for i, row in enumerate(rows):
        head = row[HEAD]
        if head == "_":
            heads.append(None)
        elif not re.fullmatch("[0-9]{1,9}", head) or int(head) > len(rows):
            raise file.error(numbers[i], f"head {head!r} is not between 0 and {len(rows)}")
        elif int(head) == i + 1:
            raise file.error(numbers[i], "the word is its own head")
        elif int(head) == 0 and has_root:
            raise file.error(numbers[i], "the sentence has a second root")
        else:
            has_root |= int(head) == 0
            heads.append(int(head) - 1 if int(head) else i)
    if (looping := _find_cycle(heads)) is not None:
        raise file.error(numbers[looping], "the heads form a cycle")
    return heads if any(head is not None for head in heads) else None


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
