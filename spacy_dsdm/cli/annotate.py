"""`spacy-dsdm annotate`"""

import os
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..api.load import for_workers
from ..errors import DsdmError
from ..formats.texts.fields import keeping
from ..formats.texts.paging import find_pages
from ..formats.texts.records import Reading
from ..formats.texts.sources import STANDARD_INPUT, list_inputs, read_files
from ..formats.writers.endings import format_of
from ..formats.writers.formats import FORMATS, make_writer
from ..formats.writers.rows import ROW_FORMATS
from ..formats.writers.writer import Writer
from ..streaming.annotator import Job
from ..streaming.outputs import require_shard_folder
from ..streaming.progress import Tally
from ..streaming.running import run
from . import options
from .saving import require_outside

# Asking for these rows is asking for the components that make them.
NEED_FULL = ("entities", "events", "triples")


def annotate(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Files, folders or archives. Standard input by default, or as -."),
    ] = None,
    text: Annotated[str | None, typer.Option(help="A text to annotate.")] = None,
    pipeline: options.OtherPipeline = None,
    components: Annotated[
        str | None, typer.Option(metavar="LIST", help="Run only these, such as tagger,chunker.")
    ] = None,
    scheme: Annotated[
        str | None,
        typer.Option(help="The parser's trees: ud, or spacy for those of spaCy's pipelines."),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Add nouns' frames, entities, chains and events.")
    ] = False,
    predicates: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="The words that get frames: verb,noun,adjective."),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            help=f"One of {', '.join(FORMATS)}. By default the output's ending; otherwise "
            "view on a terminal, and text elsewhere."
        ),
    ] = None,
    rows: Annotated[
        str | None,
        typer.Option(help=f"Write a table, with a row for each: {', '.join(ROW_FORMATS)}."),
    ] = None,
    min_confidence: Annotated[
        float, typer.Option(min=0, max=1, help="Leave out the rows that are less sure than this.")
    ] = 0.0,
    ids: Annotated[
        bool, typer.Option("--ids", help="Put each text's id above it, in text and conll too.")
    ] = False,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A file to write, - for standard output, or FOLDER/ for DocBin shards.",
        ),
    ] = None,
    threshold: options.Threshold = None,
    encoding: options.Encoding = None,
    input_format: options.InputFormat = None,
    split: options.Split = "file",
    text_field: options.TextField = "text",
    id_field: options.IdField = None,
    date_field: options.DateField = None,
    date_order: options.DateOrder = None,
    keep: Annotated[
        str, typer.Option(metavar="FIELDS", help="Carry these fields into rows and JSON: a,b.")
    ] = "",
    strict: options.Strict = False,
    n_process: options.NProcess = 1,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Annotate text, pages, tables, documents or mail. Exits with 3 if it skipped records."""
    paths = files or ([STANDARD_INPUT] if text is None else [])
    kept = tuple(dict.fromkeys(filter(None, map(str.strip, keep.split(",")))))
    writer = make_writer(_choose_format(format, rows, output), rows, ids, kept)
    target = _choose_target(output, writer, paths)
    if target:
        require_outside(target, pipeline)
    if not files and text is None and sys.stdin.isatty():
        raise DsdmError("Nothing to annotate. Give files, --text, or text on standard input.")
    reading = Reading(
        format=input_format,
        split=split,
        text_field=text_field,
        id_field=id_field,
        date_field=date_field,
        date_order=date_order,
        encoding=encoding,
    )
    inputs = list_inputs(paths, reading)
    items = keeping(read_files(inputs, reading, text), kept)
    if writer.writes_rows:
        has_pages, items = find_pages(inputs, reading, items)
        writer = replace(writer, has_pages=has_pages)
    load = partial(
        options.load_pipeline,
        for_workers(pipeline),
        threshold,
        components=components,
        scheme=scheme,
        full=full or (rows in NEED_FULL and pipeline is None and components is None),
        predicates=predicates,
        date_order=date_order,
    )
    if min_confidence and not rows:
        raise DsdmError("--min-confidence filters rows. Choose them with --rows.")
    writer = replace(writer, min_confidence=min_confidence)
    # A meter would garble results that are printed on the same terminal.
    tally = Tally(not quiet and bool(target or not sys.stdout.isatty()), strict)
    run(
        Job(load, writer),
        items,
        tally,
        target,
        report=options.report,
        n_process=n_process,
        scheduler=scheduler,
        settings=f"{threshold=} {scheme=} {full=} {predicates=}",
    )
    if target and not quiet:
        options.report(f"Wrote {tally.n_docs:,} Docs, {tally.n_tokens:,} tokens to {target}")
    options.exit_if_skipped(tally)


def _choose_format(format: str | None, rows: str | None, output: str | None) -> str:
    name = "" if output in (None, "-") else str(output)
    has_slash = name.endswith(("/", os.sep))
    if format == "spacy" and name and (has_slash or Path(name).is_dir()):
        return "shards"
    if has_slash and not format and not rows:
        return "shards"
    # Programs read `text`, a sentence a line; a person is better served by `view`.
    usual = "csv" if rows else "view" if not name and sys.stdout.isatty() else "text"
    return format or format_of(name) or usual


def _choose_target(output: str | None, writer: Writer, paths: list[Path]) -> Path | None:
    """None stands for standard output."""
    if output is None or output == "-":
        if writer.is_folder:
            raise DsdmError("Shards are files: name their folder with --output.")
        if writer.is_binary and (output is None or sys.stdout.isatty()):
            raise DsdmError("This format is binary: name a file with --output.")
        return None
    # pathlib would turn ./- into -.
    target = Path(output).absolute() if Path(output) == STANDARD_INPUT else Path(output)
    if writer.is_folder:
        require_shard_folder(target, writer.shard_ending)
        options.require_apart(target, paths)
    elif output.endswith(("/", os.sep)) or target.is_dir():
        raise DsdmError(f"{output}: is a folder. Name a file to write, or give --format shards.")
    else:
        options.require_file_target(target, paths)
    return target
