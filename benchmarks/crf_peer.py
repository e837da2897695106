"""The CRFsuite chunkers that we measure against, with the usual window of two words."""

from collections.abc import Sequence
from pathlib import Path

import pycrfsuite
from spacy.tokens import Doc

from spacy_dsdm.tasks.chunks.iob import Chunk, chunks_from_labels, iob2_labels

PADDING = ["", ""]


def extract_features(doc: Doc) -> list[list[str]]:
    texts = [token.text for token in doc]
    words = PADDING + [text.lower() for text in texts] + PADDING
    tags = PADDING + [token.tag_ for token in doc] + PADDING
    features = []
    for i, text in enumerate(texts):
        w0, w1, w2, w3, w4 = words[i : i + 5]
        t0, t1, t2, t3, t4 = tags[i : i + 5]
        features.append([
            "bias", f"a={w0}", f"b={w1}", f"c={w2}", f"d={w3}", f"e={w4}",
            f"f={w1}|{w2}", f"g={w2}|{w3}",
            f"h={t0}", f"i={t1}", f"j={t2}", f"k={t3}", f"l={t4}",
            f"m={t0}|{t1}", f"n={t1}|{t2}", f"o={t2}|{t3}", f"p={t3}|{t4}",
            f"q={t0}|{t1}|{t2}", f"r={t1}|{t2}|{t3}", f"s={t2}|{t3}|{t4}",
            f"t={w2}|{t2}", f"u={w2}|{t1}", f"v={w2}|{t3}", f"w={w1}|{t2}", f"x={w3}|{t2}",
            f"y={w2[-2:]}", f"z={w2[-3:]}", f"case={text[0].isupper()}",
        ])  # fmt: skip
    return features


def lean_features(words: list[str], tags: list[str]) -> list[list[str]]:
    """The 19 of CRFsuite's own chunking example, from plain lists of strings."""
    padded = PADDING + words + PADDING, PADDING + tags + PADDING
    windows = zip(*(column[i:] for column in padded for i in range(5)), strict=False)
    return [
        [
            f"a={w0}", f"b={w1}", f"c={w2}", f"d={w3}", f"e={w4}", f"f={w1}|{w2}", f"g={w2}|{w3}",
            f"h={t0}", f"i={t1}", f"j={t2}", f"k={t3}", f"l={t4}",
            f"m={t0}|{t1}", f"n={t1}|{t2}", f"o={t2}|{t3}", f"p={t3}|{t4}",
            f"q={t0}|{t1}|{t2}", f"r={t1}|{t2}|{t3}", f"s={t2}|{t3}|{t4}",
        ]
        for w0, w1, w2, w3, w4, t0, t1, t2, t3, t4 in windows
    ]  # fmt: skip


def as_lists(doc: Doc) -> tuple[list[str], list[str]]:
    return [token.text for token in doc], [token.tag_ for token in doc]


def train_crf(docs: Sequence[Doc], path: Path, is_lean: bool = False) -> None:
    """L-BFGS, 100 iterations."""
    trainer = pycrfsuite.AdaGradLearner("lbfgs", {"max_iterations": 100, "c2": 0.1}, verbose=False)
    for doc in docs:
        chunks = [Chunk(span.start, span.end, span.label_) for span in doc.spans["chunks"]]
        features = lean_features(*as_lists(doc)) if is_lean else extract_features(doc)
        trainer.append(features, iob2_labels(chunks, len(doc)))
    trainer.train(str(path))


class CrfChunker:
    def __init__(self, path: Path) -> None:
        self._tagger = pycrfsuite.Tagger()
        self._tagger.open(str(path))

    def label(self, doc: Doc) -> list[str]:
        return self._tagger.tag(extract_features(doc))

    def label_lists(self, words: list[str], tags: list[str]) -> list[str]:
        return self._tagger.tag(lean_features(words, tags))

    def chunk(self, doc: Doc) -> list[Chunk]:
        return chunks_from_labels(self.label(doc))
