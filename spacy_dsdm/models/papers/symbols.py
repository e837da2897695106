"""The papers' symbols: a word, a tag or both, after optional preprocessing."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import DsdmError
from ..interface import Architecture, ModelSpec
from ..sequences import COLUMN, Hashes, Sequences
from ..templates import hash_name

SYMBOLS = ("word", "tag", "word+tag")
NUMBER = re.compile(r"\d+([.,:/]\d+)*")
# Stand-ins for a word or tag. Tags are spaCy's string ids, of which 0 is the empty string.
ABSENT, RARE, BOUNDARY = np.uint64(0), np.uint64(2**64 - 1), np.uint64(2**64 - 2)


@dataclass(frozen=True, kw_only=True)
class SymbolSettings(Architecture):
    symbol: str = "auto"
    lower_case: bool = False
    fold_digits: bool = False
    stem: str | None = None
    drop_punctuation: bool = False
    drop_stop_words: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("symbol", self.symbol in ("auto", *SYMBOLS), f"auto, {', '.join(SYMBOLS)}")
        if self.stem:
            _stemmer(self.stem)

    @property
    def drops_words(self) -> bool:
        return self.drop_punctuation or self.drop_stop_words

    def kept_items(self, sequences: Sequences) -> NDArray[np.intp]:
        def is_kept(lexeme: Any) -> bool:
            is_punctuation = lexeme.is_punct or lexeme.is_quote
            return not (self.drop_punctuation and is_punctuation) and not (
                self.drop_stop_words and lexeme.is_stop
            )

        return np.flatnonzero(_for_each_word(sequences, is_kept))

    def choose_symbol(self, spec: ModelSpec) -> str:
        if self.symbol == "auto":
            return "word+tag" if spec.has_tags else "word"
        if "tag" in self.symbol and not spec.has_tags:
            raise DsdmError(
                f"The {self.name} model cannot use the symbol {self.symbol!r} here, as it is given "
                'no tags. Use the symbol "word".'
            )
        return self.symbol

    def read_symbols(self, sequences: Sequences, spec: ModelSpec) -> Hashes:
        """Shape (items, 2): each item's word and tag, either of which may be ABSENT."""
        symbol = self.choose_symbol(spec)
        symbols = np.full((len(sequences.columns), 2), ABSENT)
        if "word" in symbol:
            symbols[:, 0] = _for_each_word(sequences, lambda lexeme: self.word_key(lexeme.text))
        if "tag" in symbol:
            symbols[:, 1] = sequences.columns[:, COLUMN["tag"]]
        return symbols

    def word_key(self, text: str) -> int:
        word = text.lower() if self.lower_case else text
        if self.fold_digits:
            word = NUMBER.sub("0", word)
        return hash_name(_stemmer(self.stem)().stemWord(word) if self.stem else word)


def _for_each_word(sequences: Sequences, extract_features: Callable[[Any], int]) -> Hashes:
    orths, places = np.unique(sequences.columns[:, COLUMN["orth"]], return_inverse=True)
    values = [extract_features(sequences.lexeme(orth)) for orth in orths.tolist()]
    return np.array(values, np.uint64)[places]


@cache
def _stemmer(algorithm: str) -> Callable[[], Any]:
    """A stemmer holds the word that it is working on, so each use makes its own."""
    try:
        import snowballstemmer
    except ImportError:
        raise DsdmError('Stemming needs the "stem" extra: pip install snowballstemmer') from None
    if algorithm not in snowballstemmer.algorithms():
        choices = ", ".join(snowballstemmer.algorithms())
        raise DsdmError(f"Unknown stemmer {algorithm!r}. Choose from {choices}.")
    return lambda: snowballstemmer.stemmer(algorithm)
