"""Frames from formats that mark each argument on its head word."""

from collections.abc import Mapping, Sequence

from ....io.decoding import TextFile
from ....tasks.chunks.iob import Chunk
from ....tasks.roles.frames import PREDICATE, Proposition, full_name
from ..sentence import Sentence
from .word_tables import WordTable

MISSING = ("_", "-", "")
# These join a phrase to its own head, so they are no part of it as an argument from inside.
LINKS = frozenset(("case", "mark", "cc"))
# Where a copula is the predicate, these belong to its clause and not to its complement.
CLAUSAL = frozenset("advcl aux conj csubj discourse expl nsubj parataxis vocative".split())
SEPARATORS = frozenset([*",.;:!?-–—…", "--", "..."])


def read_role_columns(
    file: TextFile,
    table: WordTable,
    sentence: Sentence,
    rolesets: list[str],
    roles: list[list[str]],
) -> list[Proposition]:
    """roles: for each word, its role in each of the sentence's frames."""
    predicates = [i for i, roleset in enumerate(rolesets) if roleset not in MISSING]
    for number, own in zip(table.numbers, roles, strict=True):
        if len(own) < len(predicates) or not set(own[len(predicates) :]) <= set(MISSING):
            raise file.error(
                number,
                f"the sentence has {len(predicates)} rolesets, but {len(own)} columns of roles",
            )
    return [
        frame_from_heads(
            sentence,
            word,
            rolesets[word],
            {i: own[n] for i, own in enumerate(roles) if own[n] not in (*MISSING, PREDICATE)},
        )
        for n, word in enumerate(predicates)
    ]


def frame_from_heads(
    sentence: Sentence, predicate: int, roleset: str, roles: Mapping[int, str]
) -> Proposition:
    """An argument is its head's phrase, up to the predicate or to another argument."""
    heads = sentence.heads or [None] * len(sentence.words)
    children: list[list[int]] = [[] for _ in heads]
    for word, head in enumerate(heads):
        if head is not None and head != word:
            children[head].append(word)
    above, word = {predicate}, predicate
    while (head := heads[word]) is not None and head != word:
        above.add(word := head)
    relations = [label.partition(":")[0] for label in sentence.deps or [""] * len(heads)]
    outer = LINKS | CLAUSAL if relations[predicate] == "cop" else LINKS
    arguments = []
    for head, role in sorted(roles.items()):
        excluded = {*above, *roles}
        if head in above:
            excluded |= {i for i in children[head] if head == predicate or relations[i] in outer}
        start, end = _phrase(sentence.words, children, head, excluded)
        arguments.append(Chunk(start, end, full_name(role)))
    return Proposition(predicate, predicate + 1, roleset, tuple(arguments))


def _phrase(
    words: Sequence[str], children: list[list[int]], head: int, excluded: set[int]
) -> tuple[int, int]:
    """The unbroken run of a head's descendants around it."""
    members = [head]
    for word in members:
        members += [child for child in children[word] if child not in excluded]
    inside, start, end = set(members), head, head + 1
    while start - 1 in inside:
        start -= 1
    while end in inside:
        end += 1
    while start < head and words[start] in SEPARATORS:
        start += 1
    while end - 1 > head and words[end - 1] in SEPARATORS:
        end -= 1
    return start, end
