"""Splits a DocBin in two, for a corpus that comes without development data."""

from pathlib import Path

import spacy
import typer

from spacy_dsdm import read_corpus
from spacy_dsdm.doc.docbins import write_docbin


def main(corpus: Path, train: Path, dev: Path, share: float = 0.05) -> None:
    docs = read_corpus(corpus, spacy.blank("xx").vocab)
    cut = len(docs) - max(1, round(share * len(docs)))
    write_docbin(docs[:cut], train)
    write_docbin(docs[cut:], dev)
    print(f"Kept {cut:,} Docs for training and held out the last {len(docs) - cut:,}")


if __name__ == "__main__":
    typer.run(main)
