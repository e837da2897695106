"""Gathers the commands, and reports their errors and warnings in one line each."""

import io
import sys
import warnings
from typing import Annotated, Any

import typer

from .. import __version__
from ..errors import DsdmError
from .annotate import annotate
from .ask import ask
from .compare import compare
from .convert import convert
from .distill import distill
from .evaluate import evaluate
from .explain import explain
from .export import export
from .index import index
from .lookup import lookup
from .mine_rules import mine_rules
from .options import report
from .stopping import stopping_cleanly
from .train import train

app = typer.Typer(
    help="Chunks, word senses, semantic roles, tags and parses for spaCy, on a CPU.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    annotate, index, ask, export, lookup, convert, train, distill, evaluate, compare, explain,
    mine_rules,
):  # fmt: skip
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"spacy-dsdm {__version__}")
        raise typer.Exit


@app.callback()
def _global_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    report(f"Warning: {message}")


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    with warnings.catch_warnings(), stopping_cleanly():
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="spacy-dsdm")
        except (DsdmError, OSError) as error:
            report(f"Error: {error}")
            sys.exit(1)
