"""`spacy-dsdm export`"""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from ..errors import DsdmError
from ..formats.texts.sources import STANDARD_INPUT
from ..knowledge.database import connect, reporting, transaction
from ..knowledge.exports import as_text, export_events
from ..knowledge.filters import EventFilter
from . import options


def export(
    knowledge_base: options.KnowledgeFile,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", help="A .csv, .tsv, .jsonl, .parquet, .graphml or .html; - for CSV."
        ),
    ] = STANDARD_INPUT,
    verb: Annotated[
        list[str] | None,
        typer.Option(help="Words, rolesets, synsets, supersenses or VerbNet classes: buy,sell.01."),
    ] = None,
    participant: Annotated[
        list[str] | None, typer.Option(help="A name or a noun. May be repeated.")
    ] = None,
    type: Annotated[
        list[str] | None, typer.Option(help="What it is: ORG, noun.food, vehicle.")
    ] = None,
    role: Annotated[list[str] | None, typer.Option(help="Its role: ARG0, or buyer.")] = None,
    status: options.Statuses = None,
    since: Annotated[str | None, typer.Option(metavar="DATE", help="The first date.")] = None,
    until: Annotated[str | None, typer.Option(metavar="DATE", help="The last date.")] = None,
    field: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="What the text's field must be. May be repeated."),
    ] = None,
    min_confidence: Annotated[
        float, typer.Option(min=0, max=1, help="Leave out the events that are less sure.")
    ] = 0.0,
    counts: Annotated[
        bool, typer.Option("--counts", help="Count each participant's verbs, in each role.")
    ] = False,
) -> None:
    """Write a knowledge base's events, or those that pass the filters."""
    fields: dict[str, list[str]] = {}
    for name, equals, value in (one.partition("=") for one in field or ()):
        if not equals:
            raise DsdmError(f"--field takes NAME=VALUE; received {name!r}.")
        fields.setdefault(name, []).append(value)
    verbs, types, roles, statuses = map(options.split_all, (verb, type, role, status))
    chosen = EventFilter(
        verb=verbs, participant=participant or None, type=types, role=roles, status=statuses,
        since=since, until=until, fields=fields or None, min_confidence=min_confidence,
    )  # fmt: skip
    with (
        closing(connect(knowledge_base, create=False)) as db,
        reporting(knowledge_base),
        transaction(db),
    ):
        if output == STANDARD_INPUT:
            sys.stdout.writelines(as_text(db, chosen, ".csv", counts))
        else:
            export_events(db, chosen, output, counts)
