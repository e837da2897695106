"""`spacy-dsdm annotate`"""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from spacy.language import Language

from ..choices import require_choice
from ..errors import DsdmError
from ..io.charsets import require_encoding
from ..io.files import File, list_files
from ..io.texts.formats import READERS, read_items
from ..io.texts.records import SPLITS, Item, Reading
from ..streaming.annotator import Job
from ..streaming.outputs import FORMATS
from ..streaming.progress import Tally
from ..streaming.running import annotate_on_cluster, annotate_with
from ..streaming.workers import processes
from .options import (
    Encoding,
    OtherPipeline,
    Scheduler,
    Threshold,
    load_pipeline,
    report,
    require_file_target,
)

MAX_TEXT_LENGTH = 10_000_000
# A failed command exits with 1, and a mistyped one with 2.
SOME_SKIPPED = 3


def annotate(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Files, folders or archives. Standard input by default, or as -."),
    ] = None,
    text: Annotated[str | None, typer.Option(help="A text to annotate.")] = None,
    pipeline: OtherPipeline = None,
    format: Annotated[
        str | None,
        typer.Option(
            help=f"One of {', '.join(FORMATS)}. By default the output's ending; otherwise "
            "view on a terminal, and text elsewhere."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file to write, in place of printing.")
    ] = None,
    threshold: Threshold = None,
    encoding: Encoding = None,
    input_format: Annotated[
        str | None,
        typer.Option(help=f"One of {', '.join(READERS)}. By default each file's ending, or text."),
    ] = None,
    split: Annotated[
        str, typer.Option(help=f"What makes a Doc in plain text: {', '.join(SPLITS)}.")
    ] = "file",
    text_field: Annotated[
        str, typer.Option(help="The JSON field or CSV column with the text.")
    ] = "text",
    id_field: Annotated[
        str | None, typer.Option(help="The one with the id. By default id, or else FILE:LINE.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail at a bad record, in place of skipping it.")
    ] = False,
    n_process: Annotated[int, typer.Option(min=1, help="Processes that annotate.")] = 1,
    scheduler: Scheduler = None,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")] = False,
) -> None:
    """Annotate plain text, JSON Lines or a CSV column. Exits with 3 if it skipped bad records."""
    ending = output.suffix[1:] if output else ""
    format = format or (ending if ending in FORMATS else _usual_format(output))
    require_choice("format", format, FORMATS)
    require_choice("input format", input_format or "text", list(READERS))
    require_choice("split", split, list(SPLITS))
    require_encoding(encoding)
    if scheduler is not None and n_process > 1:
        raise DsdmError("Give --scheduler or --n-process, not both.")
    if output:
        require_file_target(output, files or [])
    elif format == "spacy":
        raise DsdmError("The spacy format is binary: name a file with --output.")
    sources = _find_sources(files or [], text is not None, output)
    if pipeline and Path(pipeline, "config.cfg").is_file():
        # Workers on a cluster have another current folder.
        pipeline = str(Path(pipeline).resolve())
    job = Job(partial(_load, pipeline, threshold), format)
    reading = Reading(
        max_length=job.annotator.nlp.max_length,
        format=input_format,
        split=split,
        text_field=text_field,
        id_field=id_field,
        encoding=encoding,
    )
    items = _read(text, sources, reading)
    # A meter would garble results that are printed on the same terminal.
    tally = Tally(
        show_progress=not quiet and bool(output or not sys.stdout.isatty()), strict=strict
    )
    if scheduler is None:
        with processes(n_process) as workers:
            annotate_with(workers, job, items, tally, output)
    else:
        settings = f"threshold={threshold}"
        annotate_on_cluster(scheduler, job, items, tally, output, settings=settings, report=report)
    if output and not quiet:
        report(f"Wrote {tally.n_docs:,} Docs, {tally.n_tokens:,} tokens to {output}")
    if tally.n_faults:
        report(f"Bad records skipped: {tally.n_faults:,}")
        raise typer.Exit(SOME_SKIPPED)


def _usual_format(output: Path | None) -> str:
    """Programs read `text`, a sentence a line; a person is better served by `view`."""
    return "view" if output is None and sys.stdout.isatty() else "text"


def _load(pipeline: str | None, threshold: float | None) -> Language:
    nlp = load_pipeline(pipeline, threshold)
    if all(nlp.get_pipe_meta(name).factory.startswith("dsdm_") for name in nlp.pipe_names):
        # spaCy's own limit guards the memory that its neural components need.
        nlp.max_length = MAX_TEXT_LENGTH
    return nlp


def _find_sources(paths: list[Path], has_text: bool, output: Path | None) -> list[File]:
    if not paths and not has_text:
        if sys.stdin.isatty():
            raise DsdmError("Nothing to annotate. Give files, --text, or text on standard input.")
        paths = [Path("-")]
    stdin: Any = nullcontext(getattr(sys.stdin, "buffer", None))
    sources: list[File] = []
    for path in paths:
        sources += [File("stdin", lambda: stdin)] if str(path) == "-" else list_files(path)
    # An earlier run may have left its output in the folder.
    return [file for file in sources if not output or Path(file.name).resolve() != output.resolve()]


def _read(text: str | None, sources: list[File], reading: Reading) -> Iterator[Item]:
    if text is not None:
        # Bytes that the shell could not decode arrive as surrogates.
        argument = File.from_bytes("text", text.encode("utf-8", "surrogateescape"))
        yield from read_items([argument], replace(reading, encoding=None))
    yield from read_items(sources, reading)
