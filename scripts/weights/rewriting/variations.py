"""Rewrites treebank sentences in the other ways that English is typed and tokenized.

Each function returns None for a sentence that it would not change.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk

MINOR_TAGS = {"DT", "IN", "CC", "TO", "POS"}


def _respell(sentence: Sentence, change: Callable[[str, str], str]) -> Sentence | None:
    words = list(map(change, sentence.words, sentence.tags or ()))
    # The lemmatizer would take the new spellings for evidence about case.
    return None if words == sentence.words else replace(sentence, words=words, lemmas=None)


def lower_case(sentence: Sentence) -> Sentence | None:
    return _respell(sentence, lambda word, _: word.lower())


def upper_case(sentence: Sentence) -> Sentence | None:
    return _respell(sentence, lambda word, _: word.upper())


def capitalise(word: str) -> str:
    return word[:1].upper() + word[1:]


def headline_case(sentence: Sentence) -> Sentence | None:
    def change(word: str, tag: str) -> str:
        is_minor = (tag in MINOR_TAGS and len(word) < 4) or word in ("n't", "n’t")
        return word if is_minor else capitalise(word)

    return _respell(sentence, change)


def start_case(sentence: Sentence) -> Sentence | None:
    return _respell(sentence, lambda word, _: word.capitalize())


def whole_compounds(sentence: Sentence) -> Sentence | None:
    """Older treebanks, and many tokenizers, keep "well-known" as one word."""
    words, tags, spaces = sentence.words, sentence.tags or [], sentence.spaces or []
    continues = [False] * len(words)
    for i in range(1, len(words) - 1):
        if tags[i] == "HYPH" and not spaces[i - 1] and not spaces[i]:
            continues[i] = continues[i + 1] = True
    if not any(continues):
        return None
    starts = [i for i in range(len(words)) if not continues[i]]
    pieces = list(zip(starts, [*starts[1:], len(words)], strict=True))
    new_index = [count - 1 for count in accumulate(not joined for joined in continues)]
    chunks: list[Chunk] = []
    for start, end, label in sentence.chunks or ():
        if not chunks or chunks[-1].end <= new_index[start]:
            chunks.append(Chunk(new_index[start], new_index[end - 1] + 1, label))
    return Sentence(
        ["".join(words[start:end]) for start, end in pieces],
        spaces=[spaces[end - 1] for _, end in pieces],
        tags=[
            tags[start] if end == start + 1 else _compound_tag(tags, end) for start, end in pieces
        ],
        chunks=None if sentence.chunks is None else chunks,
    )


def _compound_tag(tags: list[str], end: int) -> str:
    last = tags[end - 1]
    before_noun = end < len(tags) and tags[end].startswith(("NN", "JJ"))
    if last == "NNP" or (last.startswith(("NN", "CD", "VB")) and not before_noun):
        return last
    return "NN" if last in ("RP", "IN") and not before_noun else "JJ"


def run_on(first: Sentence, second: Sentence) -> Sentence | None:
    """If no stop ends the first, both as one: a parser meets them so when the break is missed."""
    if "." in (first.tags or ())[-2:] or second.document is not None:
        return None
    assert first.heads and first.deps and second.heads and second.deps
    heads = [*first.heads, *(len(first.words) + (head or 0) for head in second.heads)]
    deps = first.deps + second.deps
    root, joined = (i for i, head in enumerate(heads) if head == i)
    heads[joined], deps[joined] = root, "parataxis"
    return Sentence(
        first.words + second.words,
        spaces=[*(first.spaces or ())][:-1] + [True] + (second.spaces or []),
        tags=(first.tags or []) + (second.tags or []),
        pos=(first.pos or []) + (second.pos or []),
        heads=heads,
        deps=deps,
    )
