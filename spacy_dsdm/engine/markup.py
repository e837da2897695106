"""What the tokens that are not words are given, and how a word that markup touches is read."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ..kernels.core.characters import SOFT_HYPHEN, clean_word
from ..kernels.core.lexeme_flags import BROKEN, SOFTLY_BROKEN, without_note
from ..kernels.core.sentences import TOKEN_KINDS
from ..kernels.core.words import find_unclean, plain
from ..lang import word_features
from ..lang.schemes import NO_FEATURES, ROOT_LABEL
from ..models.labels import Labels
from ..models.sequences import COLUMN, Hashes

SPACE_TAG = "_SP"
# A tag, a part of speech and a relation. Any other kind has those of punctuation.
ANNOTATION = {
    "white space": (SPACE_TAG, "SPACE", "dep"),
    "emoji": ("NFP", "SYM", "dep"),
    "second half": ("GW", "X", "dep"),
}
_TAGS, _POS, _DEPS = zip(
    *(ANNOTATION.get(kind, ("NFP", "PUNCT", "punct")) for kind in TOKEN_KINDS), strict=True
)
# These three are by kind.
MARKUP_TAGS = np.array(list(map(get_string_id, _TAGS)), np.uint64)
MARKUP_POS = np.array(list(map(POS_IDS.get, _POS)), np.uint64)
MARKUP_DEPS = np.array(list(map(get_string_id, _DEPS)), np.uint64)
MARKUP_LABELS = Labels(sorted({*_TAGS, *_DEPS, NO_FEATURES, ROOT_LABEL}))
RESPELLED, BLANK, OPENING, SECOND_HALF = map(
    TOKEN_KINDS.index, ("respelled word", "white space", "opening emphasis", "second half")
)


def respell(doc: Doc, kinds: NDArray[np.uint8]) -> Iterator[tuple[int, int]]:
    """Each token that is read as another word, and that word's string id."""
    for i in np.flatnonzero(kinds == RESPELLED).tolist():
        text = plain(clean_word(doc[i].text))
        if SECOND_HALF in kinds[i + 2 : i + 3]:
            word = text.removesuffix("-") + clean_word(doc[i + 2].text)
        else:
            word = without_note(text)
        yield i, doc.vocab.strings.add(word)


def read_clean(lang: str, docs: Sequence[Doc], offsets: Sequence[int], columns: Hashes) -> Hashes:
    """Gives each token the columns of its clean spelling. Returns the flags as they were."""
    flags = columns[:, COLUMN["traits"]]
    if not (rows := find_unclean(columns)):
        return flags
    flags = flags.copy()
    for row in rows:
        place = bisect_right(offsets, row) - 1
        text, strings = docs[place][row - offsets[place]].text, docs[place].vocab.strings
        orths = np.array([strings.add(word := clean_word(text))], np.uint64)
        tags = columns[row : row + 1, COLUMN["tag"]]
        columns[row] = word_features(lang).extract(orths, strings, tags)[0]
        if text.endswith(SOFT_HYPHEN) and word.isalpha():
            columns[row, COLUMN["cues"]] = BROKEN | SOFTLY_BROKEN
    return flags
