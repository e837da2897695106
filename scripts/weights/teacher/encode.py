"""Encodes the teacher's corpora once, so that a head trains in minutes. It can be resumed."""

from pathlib import Path
from typing import Annotated

import numpy as np
import spacy
import torch
import typer

from scripts.weights.teacher.fitting import Corpus
from scripts.weights.teacher.names import NAMED_CORPORA
from scripts.weights.teacher.sources import OPTIONAL, SOURCES
from spacy_dsdm.doc.docbins import write_docbin
from spacy_dsdm.formats.corpora.docs import build_docs
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.lang.en.detokenizing import spell
from spacy_dsdm.teacher import DEFAULT_ENCODER
from spacy_dsdm.teacher.transformer import LAYERS, Transformer

SENTENCES_AT_A_TIME = 1500


def main(
    corpora: Path,
    folder: Path,
    names: Annotated[list[str] | None, typer.Argument(help="By default, all.")] = None,
    encoder: str = DEFAULT_ENCODER,
) -> None:
    """Writes NAME.spacy, with a sentence a Doc, and NAME.npy, with 6 KB for each word."""
    torch.set_flush_denormal(True)
    model = Transformer(encoder)
    model.use_int8()
    for name in names or (*SOURCES, *NAMED_CORPORA):
        if (folder / f"{name}.npy").exists():
            continue
        if name in OPTIONAL and not (corpora / OPTIONAL[name]).exists():
            print(f"Leaving out {name}: {corpora / OPTIONAL[name]} is missing", flush=True)
            continue
        if name in SOURCES:
            docs = build_docs(spacy.blank("en").vocab, SOURCES[name](corpora), 1)
            write_docbin(docs, folder / f"{name}.spacy")
        spelled = [
            spell([token.text for token in doc], [bool(token.whitespace_) for token in doc])
            for doc in Corpus(folder, name).docs
        ]
        shape = sum(map(len, spelled)), len(LAYERS), model.width
        print(f"Encoding {name}: {shape[0]:,} words", flush=True)
        with replacing(folder / f"{name}.npy") as draft:
            vectors, done = np.lib.format.open_memmap(draft, "w+", np.float16, shape), 0
            for first in range(0, len(spelled), SENTENCES_AT_A_TIME):
                part = model.encode(spelled[first : first + SENTENCES_AT_A_TIME])
                vectors[done : done + len(part)] = part.numpy()
                done += len(part)
            vectors.flush()


if __name__ == "__main__":
    typer.run(main)
