"""What several commands take or do alike."""

import sys
from pathlib import Path
from typing import Annotated

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from ..components.pipelines import load
from ..corpora.docs import CHUNKS_KEY
from ..corpora.reading import FORMATS
from ..errors import DsdmError

Corpus = Annotated[Path, typer.Argument(metavar="CORPUS", help="A corpus file, folder or archive.")]
CorpusFormat = Annotated[
    str | None, typer.Option("--format", help=f"One of {', '.join(FORMATS)}. Detected by default.")
]
Encoding = Annotated[
    str | None, typer.Option(help="The encoding of files that are not Unicode or Windows-1252.")
]
Columns = Annotated[
    str | None,
    typer.Option(help="A column file's layout, from word, tag, lemma, chunk, entity and _."),
]
Words = Annotated[
    Path | None, typer.Option(help="The CoNLL-U file with the words for [WORD] skeletons.")
]
Lang = Annotated[str, typer.Option(help="spaCy's code for the corpus's language.")]


def report(message: str) -> None:
    """Messages go to standard error, which leaves standard output to the results."""
    print(message, file=sys.stderr, flush=True)


def load_pipeline(name: str | None) -> Language:
    if name is None:
        return load()
    if not (Path(name, "config.cfg").is_file() or spacy.util.is_package(name)):
        raise DsdmError(f"{name}: not a pipeline's folder, nor an installed pipeline")
    return spacy.load(name)


def require_file_target(output: Path, sources: list[Path]) -> None:
    if output.is_dir():
        raise DsdmError(f"{output}: is a folder. Name a file to write.")
    if output.is_file() and any(source.exists() and output.samefile(source) for source in sources):
        raise DsdmError(f"{output}: is also the input. Name another file to write.")


def use_entities_as_chunks(docs: list[Doc]) -> None:
    """Make the gold chunks and the gold entities the same, whichever the corpus has."""
    for doc in docs:
        if doc.has_annotation("ENT_IOB"):
            doc.spans.pop(CHUNKS_KEY, None)
            if doc.has_annotation("ENT_IOB", require_complete=True):
                doc.spans[CHUNKS_KEY] = list(doc.ents)
        elif CHUNKS_KEY in doc.spans:
            doc.set_ents(spacy.util.filter_spans(doc.spans[CHUNKS_KEY]))


def describe_corpus(docs: list[Doc]) -> str:
    counts = {
        "Docs": len(docs),
        "tokens": sum(map(len, docs)),
        "chunks": sum(len(doc.spans.get(CHUNKS_KEY, ())) for doc in docs),
        "entities": sum(len(doc.ents) for doc in docs),
    }
    return ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
