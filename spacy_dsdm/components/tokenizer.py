"""spaCy's tokenizer, cutting a text as it would the clean text, and in linear time."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from ..kernels.core.characters import SOFT_HYPHEN, SUSPECT, ZERO_WIDTH, clean_in_place, clean_word
from ..pickling import StablePickle

NAME = "spacy_dsdm.Tokenizer.v1"
CLEAN_TOKENIZER = {"nlp": {"tokenizer": {"@tokenizers": NAME}}}
SETTINGS = (
    "vocab", "rules", "prefix_search", "suffix_search", "infix_finditer", "token_match",
    "url_match", "faster_heuristics",
)  # fmt: skip
# spaCy searches a whole stretch again for each mark that it takes off either end.
LONG_STRETCH, MARKS_AT_A_TIME, LONGEST_TOKEN = 200, 16, 10_000
STRETCH = re.compile(rf"(?<!\S)\S{{{LONG_STRETCH},}}")
MARKS = re.compile(r"(?:[^\W_]{0,2}[\W_])*")
BREAKS_WORD = re.compile(rf"(?<=\w){SOFT_HYPHEN}(?=[ \t]*[\r\n\f])")
ABSENT = re.compile(f"{ZERO_WIDTH}+")


class CleanTokenizer(StablePickle, Tokenizer):
    """The Doc has the text as it is. An invisible mark is part of the token that it touches."""

    def __call__(self, text: str) -> Doc:
        return tokenize_cleanly(super().__call__, text)

    def _to_pickle(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}


@spacy.registry.tokenizers(NAME)
def create_tokenizer() -> Callable[[Language], Tokenizer]:
    """The language's own rules, as `spacy.Tokenizer.v1` has them."""

    def create(nlp: Language) -> Tokenizer:
        defaults, util = nlp.Defaults, spacy.util
        prefixes, suffixes, infixes = defaults.prefixes, defaults.suffixes, defaults.infixes
        return CleanTokenizer(
            nlp.vocab,
            defaults.tokenizer_exceptions,
            util.compile_prefix_regex(prefixes).search if prefixes else None,
            util.compile_suffix_regex(suffixes).search if suffixes else None,
            util.compile_infix_regex(infixes).finditer if infixes else None,
            defaults.token_match,
            defaults.url_match,
        )

    return create


def tokenize_cleanly(tokenize: Callable[[str], Doc], text: str) -> Doc:
    """A Doc of `text`, with the tokens that `tokenize` finds in its clean spelling."""
    if not (SUSPECT.search(text) or _may_have_stretch(text)):
        return tokenize(text)
    in_place = clean_in_place(BREAKS_WORD.sub("-", text))
    clean = in_place.replace(ZERO_WIDTH, "")
    cuts = sorted({0, *_cuts(clean), len(clean)})
    if clean == text and len(cuts) <= 2:
        return tokenize(text)
    locate = _locator(in_place, clean)
    words: list[str] = []
    spaces: list[bool] = []
    norms: list[int] = []
    end = 0
    for first, last in pairwise(cuts):
        for token in tokenize(clean[first:last]):
            start, end = end, locate(first + token.idx + len(token))
            words.append(text[start:end])
            spaces.append(bool(token.whitespace_))
            norms.append(token.norm)
            end += spaces[-1]
    vocab = tokenize("").vocab
    if end < len(text):
        words, spaces, norms = [*words, text[end:]], [*spaces, False], [*norms, 0]
    doc = Doc(vocab, words=words, spaces=spaces)
    doc.from_array(["NORM"], np.array(norms, np.uint64))
    for word in set(words):
        if not word.isspace() and clean_word(word).isspace():
            vocab[word].is_space = True
    return doc


def _may_have_stretch(text: str) -> bool:
    """A long stretch covers one of these windows. Looking at them is quicker than a pattern."""
    step = LONG_STRETCH // 2
    return any(text.find(" ", i, i + step) < 0 for i in range(0, len(text) - step + 1, step))


def _cuts(text: str) -> Iterator[int]:
    for stretch in STRETCH.finditer(text):
        for start in range(stretch.start(), stretch.end(), LONGEST_TOKEN):
            piece = text[start : min(start + LONGEST_TOKEN, stretch.end())]
            end = start + len(piece)
            n_leading, n_trailing = (_count_marks(side) for side in (piece, piece[::-1]))
            tail = max(end - n_trailing, start + n_leading)
            yield from range(start + MARKS_AT_A_TIME, start + n_leading, MARKS_AT_A_TIME)
            yield from range(tail + MARKS_AT_A_TIME, end, MARKS_AT_A_TIME)
            if end < stretch.end():
                yield end


def _count_marks(text: str) -> int:
    marks = MARKS.match(text)
    return marks.end() if marks else 0


def _locator(in_place: str, clean: str) -> Callable[[int], int]:
    """From where a token ends in the clean text, to where it ends in the given one."""
    runs = [run.span() for run in ABSENT.finditer(in_place)]
    n_absent = [0, *accumulate(end - start for start, end in runs)]
    places = [start - before for (start, _), before in zip(runs, n_absent, strict=False)]
    # After white space, a mark belongs to what follows.
    return lambda end: end + n_absent[bisect_right(places, end - clean[end - 1].isspace())]
