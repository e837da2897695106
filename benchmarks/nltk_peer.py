"""NLTK's reader over a folder of WordNet's files, for tests and benchmarks."""

import warnings
from pathlib import Path
from typing import Any

import nltk
from nltk.corpus.reader.wordnet import WordNetCorpusReader


class Reader(WordNetCorpusReader):
    def map_wn(self, *_: Any, **__: Any) -> None:
        """Mapping between WordNet's versions would need NLTK's own download."""


def open_wordnet(folder: Path) -> Any:
    nltk.data.path.append(str(folder))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The multilingual functions")
        return Reader(str(folder), None)
