"""`spacy-dsdm index`"""

import sys
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from ..api.load import for_workers
from ..errors import DsdmError
from ..formats.texts.records import Reading
from ..formats.texts.sources import STANDARD_INPUT, list_inputs, read_files
from ..formats.writers.endings import require_ending
from ..knowledge.database import connect, reporting, storable, transaction
from ..knowledge.indexing import Indexer, as_record
from ..knowledge.names import add_aliases, read_aliases
from ..knowledge.rows import RowWriter
from ..knowledge.store import remove_text
from ..streaming.annotator import Job
from ..streaming.progress import Tally
from ..streaming.running import check_workers
from . import options
from .saving import require_outside

OTHER_ENDINGS = (".db", ".kb", ".sqlite3")
# SQLite's own files, beside the knowledge base.
COMPANIONS = ("", "-wal", "-shm", "-journal")


def index(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="KB", help="The file to make, or to add to.")
    ],
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Files, folders or archives. Standard input by default, or as -."),
    ] = None,
    text: Annotated[str | None, typer.Option(help="A text to add.")] = None,
    aliases: Annotated[
        Path | None, typer.Option(help="A CSV file: on each line a name, and then its aliases.")
    ] = None,
    remove: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Remove this text. May be repeated.")
    ] = None,
    prune: Annotated[
        bool, typer.Option("--prune", help="Remove every text that is not among these inputs.")
    ] = False,
    pipeline: options.OtherPipeline = None,
    encoding: options.Encoding = None,
    input_format: options.InputFormat = None,
    split: options.Split = "file",
    text_field: options.TextField = "text",
    id_field: options.IdField = None,
    date_field: options.DateField = None,
    date_order: options.DateOrder = None,
    strict: options.Strict = False,
    n_process: options.NProcess = 1,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Store texts' events in a knowledge base. Run it again to resume, or to add what is new."""
    is_only_editing = not files and text is None and bool(remove or aliases)
    paths = files or ([] if is_only_editing or text is not None else [STANDARD_INPUT])
    if paths and not files and sys.stdin.isatty():
        raise DsdmError("Nothing to index. Give files, --text, or text on standard input.")
    if prune and is_only_editing:
        raise DsdmError("--prune needs the texts to keep.")
    if output == STANDARD_INPUT:
        raise DsdmError("A knowledge base is a file. Name one with --output.")
    if not output.exists() and output.suffix.lower() not in OTHER_ENDINGS:
        require_ending(output, ".sqlite")
    check_workers(n_process, scheduler)
    require_outside(output, pipeline)
    reading = Reading(
        format=input_format, split=split, text_field=text_field, id_field=id_field,
        date_field=date_field, date_order=date_order, encoding=encoding,
    )  # fmt: skip
    own = {Path(f"{output.resolve()}{ending}") for ending in COMPANIONS}
    inputs = [
        one for one in list_inputs(paths, reading) if not one.path or one.path.resolve() not in own
    ]
    known_as = read_aliases(aliases) if aliases else {}
    load = partial(options.load_pipeline, for_workers(pipeline), full=True, date_order=date_order)
    tally, n_removed = Tally(not quiet, strict), 0
    with closing(connect(output, create=not remove)) as db, reporting(output):
        with transaction(db, writes=True):
            for id in dict.fromkeys(remove or ()):
                if not remove_text(db, storable(id)):
                    raise DsdmError(f"{output}: has no text with the id {id!r}.")
                n_removed += 1
            add_aliases(db, known_as)
        indexer = Indexer(db, tally)
        items = chain([] if text is None else [as_record(text, 1)], read_files(inputs, reading))
        indexer.add(Job(load, RowWriter("events")), items, n_process, scheduler, options.report)
        if prune and tally.n_faults:
            options.report("Nothing was pruned, as some texts could not be read.")
        elif prune:
            n_removed += indexer.prune()
    if not quiet:
        options.report(
            f"{output}: {indexer.n_added:,} texts added, {indexer.n_unchanged:,} unchanged, "
            f"{n_removed:,} removed"
        )
    options.exit_if_skipped(tally)
