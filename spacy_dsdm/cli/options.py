"""What several commands take or do alike."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from ..atomic import replacing
from ..components.experiments import last_component
from ..components.pipelines import COMPONENTS, load
from ..corpora.docs import CHUNKS_KEY, SENSES_KEY
from ..corpora.reading import FORMATS
from ..errors import CorpusError, DsdmError
from ..models.catalogue import ALL_ARCHITECTURES

MODEL_HELP = (
    f"One of {', '.join(ALL_ARCHITECTURES)}, with any settings: counted:symbol=tag,alpha=0.5."
)
STARTING_POINTS = {
    "text": "raw text",
    "words": "gold words and sentences",
    "tags": "gold words, sentences and tags",
    "lemmas": "gold words, sentences, lemmas and parts of speech",
}

Component = Annotated[
    str, typer.Argument(metavar="COMPONENT", help=f"One of {', '.join(COMPONENTS)}.")
]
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
Labels = Annotated[str | None, typer.Option(help="Only the chunks with these labels: NP,VP.")]
Epochs = Annotated[int, typer.Option(min=1, help="Passes over the corpus, for a fitted model.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same results.")]
Threshold = Annotated[
    float | None, typer.Option(help="Above 1 favours precision, and below 1 recall.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this Dask scheduler's workers.")
]
JsonOutput = Annotated[
    Path | None, typer.Option("--output", "-o", help="Also write the scores here, as JSON.")
]


def report(message: str) -> None:
    """Messages go to standard error, which leaves standard output to the results."""
    print(message, file=sys.stderr, flush=True)


def write_json(content: dict[str, Any], path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(json.dumps(content, indent=2) + "\n", "utf-8")


def load_pipeline(name: str | None, threshold: float | None) -> Language:
    if name is not None and not (Path(name, "config.cfg").is_file() or spacy.util.is_package(name)):
        raise DsdmError(f"{name}: not a pipeline's folder, nor an installed pipeline")
    nlp = load() if name is None else spacy.load(name)
    if threshold is not None:
        last_component(nlp).threshold = threshold
    return nlp


def require_file_target(output: Path, sources: list[Path]) -> None:
    if output.is_dir():
        raise DsdmError(f"{output}: is a folder. Name a file to write.")
    if output.is_file() and any(source.exists() and output.samefile(source) for source in sources):
        raise DsdmError(f"{output}: is also the input. Name another file to write.")


def split_labels(labels: str) -> set[str]:
    return {label.strip() for label in labels.split(",")}


def choose_spans(docs: list[Doc], ents: bool, labels: str | None) -> None:
    """Leave as the gold chunks only the spans that were asked for."""
    if ents:
        _use_entities_as_chunks(docs)
    if labels:
        wanted, chunked = split_labels(labels), [doc for doc in docs if CHUNKS_KEY in doc.spans]
        present = {span.label_ for doc in chunked for span in doc.spans[CHUNKS_KEY]}
        if missing := sorted(wanted - present):
            found = ", ".join(sorted(present)) or "none"
            raise CorpusError(f"The corpus has no chunk labelled {missing[0]!r}. It has: {found}.")
        for doc in chunked:
            doc.spans[CHUNKS_KEY] = [
                span for span in doc.spans[CHUNKS_KEY] if span.label_ in wanted
            ]
            if ents:
                doc.set_ents([span for span in doc.ents if span.label_ in wanted])


def _use_entities_as_chunks(docs: list[Doc]) -> None:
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
        "senses": sum(len(doc.spans.get(SENSES_KEY, ())) for doc in docs),
        "entities": sum(len(doc.ents) for doc in docs),
    }
    return ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
