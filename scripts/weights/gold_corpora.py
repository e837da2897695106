"""The treebanks that both the teacher and the tables learn from."""

from dataclasses import replace
from pathlib import Path

from spacy_dsdm.formats.corpora.formats import read_joined, read_sentences, with_chunks
from spacy_dsdm.formats.corpora.sentence import Sentence


def read_treebanks(corpora: Path) -> list[Sentence]:
    ewt_words = corpora / "UD_English-EWT/en_ewt-ud-train.conllu"
    sentences = read_joined(corpora / "propbank-release/data/google/ewt", ewt_words)
    gum = zip(
        read_sentences(corpora / "gum/dep"), read_sentences(corpora / "gum/const"), strict=True
    )
    for sentence, parsed in gum:
        if len(sentence.words) == len(parsed.words):
            sentences.append(replace(sentence, tree=parsed.tree))
    return list(with_chunks(sentences))
