"""What several commands take or do alike."""

import json
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from spacy.language import Language

from ..api.load import BUNDLED, PIPE_NAMES, TEACHER, complete, is_saved, load, load_named
from ..api.tuning import last_component
from ..choices import require_choice
from ..components.architectures import MODELS
from ..components.parser import DsdmParser
from ..errors import CorpusError, DsdmError
from ..formats.corpora.formats import FORMATS
from ..formats.texts.formats import FORMATS as TEXT_FORMATS
from ..formats.texts.records import SPLITS
from ..formats.texts.sources import STANDARD_INPUT, is_redirected_to
from ..formats.writers.writer import CONTROL_CHARACTERS
from ..io.atomic import require_writable
from ..io.files import list_files
from ..io.packing import write_file
from ..lang.schemes import TREE_SCHEMES
from ..streaming.progress import Tally
from ..tasks.events.labels import STATUSES
from ..tasks.registry import CORE_TASKS, TASKS

MODEL_HELP = f"One of {', '.join(MODELS)}, with any settings: counted:symbol=tag,alpha=0.5."
# A failed command exits with 1, and a mistyped one with 2.
SOME_SKIPPED = 3
STARTING_POINTS = {
    "text": "raw text",
    "words": "gold words and sentences",
    "tags": "gold words, sentences and tags",
    "lemmas": "gold words, sentences, lemmas and parts of speech",
    "parse": "gold words, sentences, tags, lemmas and dependencies",
}

Component = Annotated[str, typer.Argument(metavar="COMPONENT", help=f"One of {', '.join(TASKS)}.")]
Pipeline = Annotated[
    str,
    typer.Argument(
        metavar="PIPELINE", help=f"A saved or installed pipeline, `{BUNDLED}` or `{TEACHER}`."
    ),
]
OtherPipeline = Annotated[
    str | None,
    typer.Option(help=f"A saved or installed pipeline, or `{TEACHER}`. By default `{BUNDLED}`."),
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
InputFormat = Annotated[
    str | None,
    typer.Option(help=f"One of {', '.join(TEXT_FORMATS)}. By default each file's own."),
]
Split = Annotated[
    str, typer.Option(help=f"What makes a Doc in text, pages and documents: {', '.join(SPLITS)}.")
]
TextField = Annotated[str, typer.Option(help="The JSON field or CSV column with the text.")]
IdField = Annotated[
    str | None, typer.Option(help="The one with the id. By default id, or else FILE:LINE.")
]
DateField = Annotated[
    str | None, typer.Option(help="The one with the day that a text was written.")
]
DateOrder = Annotated[str | None, typer.Option(help="dmy or mdy, for dates such as 01/02/2024.")]
Strict = Annotated[
    bool, typer.Option("--strict", help="Fail at a bad record, in place of skipping it.")
]
NProcess = Annotated[int, typer.Option(min=1, help="Processes that annotate.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
KnowledgeFile = Annotated[Path, typer.Argument(metavar="KB", help="A file that `index` made.")]
Statuses = Annotated[
    list[str] | None, typer.Option(help=f"Events with these: {', '.join(STATUSES)}, or any.")
]
JsonOutput = Annotated[
    Path | None, typer.Option("--output", "-o", help="Also write the scores here, as JSON.")
]


def report(message: str) -> None:
    """Messages go to standard error, which leaves standard output to the results."""
    # They may quote a file's name or text.
    print(CONTROL_CHARACTERS.sub("\ufffd", message), file=sys.stderr, flush=True)


def exit_if_skipped(tally: Tally) -> None:
    if tally.n_faults:
        report(f"Bad records skipped: {tally.n_faults:,}")
        raise typer.Exit(SOME_SKIPPED)


def write_json(content: dict[str, Any], path: Path) -> None:
    write_file(path, [json.dumps(content, indent=2).encode(), b"\n"])


def load_pipeline(
    name: str | None,
    threshold: float | None = None,
    beam_width: int | None = None,
    *,
    components: str | None = None,
    scheme: str | None = None,
    full: bool = False,
    predicates: str | None = None,
    date_order: str | None = None,
) -> Language:
    """components: the only ones to run, between commas."""
    if scheme is not None:
        require_choice("scheme", scheme, TREE_SCHEMES)
    if name is None or (name == BUNDLED and not is_saved(name)):
        wanted = PIPE_NAMES if components is None else _choose_pipes(components, PIPE_NAMES)
        full = full or (
            components is not None and not set(wanted) <= set(PIPE_NAMES[: len(CORE_TASKS)])
        )
        nlp = load(exclude=set(PIPE_NAMES) - set(wanted), scheme=scheme or "ud", full=full)
    else:
        nlp = _load_other(name, scheme)
        if full:
            complete(nlp)
        if components is not None:
            wanted = _choose_pipes(components, nlp.pipe_names)
            # A shared encoder has to run for any component that listens to it.
            heard = [
                pipe_name
                for pipe_name, pipe in nlp.pipeline
                if set(wanted) & set(getattr(pipe, "listening_components", ()))
            ]
            nlp.select_pipes(enable=wanted + heard)
    if threshold is not None:
        last_component(nlp).threshold = threshold
    for _, pipe in nlp.pipeline:
        if beam_width is not None and isinstance(pipe, DsdmParser):
            pipe.beam_width = beam_width
        if date_order is not None and hasattr(pipe, "date_order"):
            pipe.date_order = date_order
        if predicates is not None and hasattr(pipe, "predicates"):
            pipe.predicates = sorted(split_labels(predicates))
    return nlp


def _load_other(name: str, scheme: str | None) -> Language:
    nlp = load_named(name)
    if not scheme:
        return nlp
    parsers = [pipe for pipe in nlp.pipe_names if "scheme" in nlp.get_pipe_config(pipe)]
    if not parsers:
        raise DsdmError(f"{name}: has no spacy-dsdm parser, so --scheme does not apply.")
    return load_named(name, {pipe: {"scheme": scheme} for pipe in parsers})


def _choose_pipes(components: str, pipes: list[str]) -> list[str]:
    """One of ours may be named without its prefix."""
    short = {pipe.removeprefix("dsdm_"): pipe for pipe in pipes}
    names = sorted(split_labels(components))
    for name in names:
        if name not in pipes:
            require_choice("component", name, list(short))
    return [name if name in pipes else short[name] for name in names]


def require_file_target(output: Path, sources: list[Path]) -> None:
    if output == STANDARD_INPUT:
        raise DsdmError("This command cannot write to standard output. Name a file to write.")
    if output.is_dir():
        raise DsdmError(f"{output}: is a folder. Name a file to write.")
    require_apart(output, sources)
    require_writable(output)


def require_apart(output: Path, sources: list[Path]) -> None:
    """Refuses to replace an input, or a folder or archive that holds one, by any of its names."""
    if not output.exists():
        return
    inputs: set[Path] = set()
    for source in sources:
        # Whatever is wrong with a source is reported when it is read.
        with suppress(CorpusError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            inputs.update(file.path for file in list_files(source) if file.path)
    folder = output.resolve()
    if (STANDARD_INPUT in sources and is_redirected_to(sys.stdin, output)) or any(
        path.is_file() and (output.samefile(path) or folder in path.resolve().parents)
        for path in inputs
    ):
        raise DsdmError(f"{output}: is also the input, or part of it. Write somewhere else.")


def split_labels(labels: str) -> set[str]:
    return {label.strip() for label in labels.split(",")}


def split_all(values: list[str] | None) -> list[str] | None:
    """For an option that may be repeated, or have commas."""
    return sorted(split_labels(",".join(values))) if values else None
