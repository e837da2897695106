"""What several commands take or do alike."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from ..api.load import load
from ..api.tuning import last_component
from ..components.architectures import MODELS
from ..components.catalogue import COMPONENTS
from ..components.doc.keys import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from ..components.parser import DsdmParser
from ..errors import CorpusError, DsdmError
from ..io.atomic import replacing
from ..io.corpora.formats import FORMATS
from ..roles.frames import PREDICATE

MODEL_HELP = f"One of {', '.join(MODELS)}, with any settings: counted:symbol=tag,alpha=0.5."
BUNDLED = "bundled"
STARTING_POINTS = {
    "text": "raw text",
    "words": "gold words and sentences",
    "tags": "gold words, sentences and tags",
    "lemmas": "gold words, sentences, lemmas and parts of speech",
    "parse": "gold words, sentences, tags, lemmas and dependencies",
}

Component = Annotated[
    str, typer.Argument(metavar="COMPONENT", help=f"One of {', '.join(COMPONENTS)}.")
]
Pipeline = Annotated[
    str, typer.Argument(metavar="PIPELINE", help=f"A saved or installed pipeline, or `{BUNDLED}`.")
]
OtherPipeline = Annotated[
    str | None, typer.Option(help="A saved or installed pipeline, in place of the bundled one.")
]
BeamWidth = Annotated[int | None, typer.Option(help="The parser's beam, in place of its own.")]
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


def load_pipeline(
    name: str | None, threshold: float | None, beam_width: int | None = None
) -> Language:
    if name == BUNDLED and not Path(name, "config.cfg").is_file():
        name = None
    if name is not None and not (Path(name, "config.cfg").is_file() or spacy.util.is_package(name)):
        raise DsdmError(f"{name}: not a pipeline's folder, nor an installed pipeline")
    nlp = load() if name is None else spacy.load(name)
    if threshold is not None:
        last_component(nlp).threshold = threshold
    for _, pipe in nlp.pipeline:
        if beam_width is not None and isinstance(pipe, DsdmParser):
            pipe.beam_width = beam_width
    return nlp


def require_file_target(output: Path, sources: list[Path]) -> None:
    if output.is_dir():
        raise DsdmError(f"{output}: is a folder. Name a file to write.")
    if output.is_file() and any(source.exists() and output.samefile(source) for source in sources):
        raise DsdmError(f"{output}: is also the input. Name another file to write.")


def require_replaceable(folder: Path) -> None:
    """Saving replaces the folder, so it must hold nothing that is not part of a pipeline."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise DsdmError(f"{folder}: is a file. Name a folder for the pipeline.")
    own = {"config.cfg", "meta.json", "tokenizer", "vocab"}
    own |= {f"dsdm_{component}" for component in COMPONENTS}
    present = {path.name for path in folder.iterdir()}
    if others := sorted(present - own if "meta.json" in present else present):
        raise DsdmError(
            f"{folder}: holds other files, such as {others[0]}. Name a new or empty folder."
        )
    if folder.samefile(Path.cwd()):
        raise DsdmError(f"{folder}: is the current folder, which cannot be replaced.")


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
        "predicates": sum(
            s.label_ == PREDICATE for doc in docs for s in doc.spans.get(ROLES_KEY, ())
        ),
        "entities": sum(len(doc.ents) for doc in docs),
    }
    return ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
