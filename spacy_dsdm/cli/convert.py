"""`spacy-dsdm convert`"""

from pathlib import Path
from typing import Annotated

import typer

from ..components.catalogue import blank
from ..doc.docbins import write_docbin
from ..formats.corpora.formats import read_corpus
from ..formats.writers.endings import require_ending
from . import options
from .gold import describe_corpus


def convert(
    corpus: options.Corpus,
    output: Annotated[Path, typer.Argument(metavar="OUT.spacy", help="The DocBin to write.")],
    lang: options.Lang = "en",
    sentences_per_doc: Annotated[
        int | None,
        typer.Option(min=1, help="By default a Doc is a marked document, or else one sentence."),
    ] = None,
    format: options.CorpusFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    words: options.Words = None,
) -> None:
    """Convert a corpus to a DocBin, for `spacy train`."""
    options.require_file_target(output, [corpus, words or corpus])
    require_ending(output, ".spacy")
    docs = read_corpus(
        corpus,
        blank(lang).vocab,
        format=format,
        encoding=encoding,
        columns=columns,
        words=words,
        sentences_per_doc=sentences_per_doc,
    )
    write_docbin(docs, output)
    options.report(f"Wrote {describe_corpus(docs)} to {output}")
