"""Gathers the commands, and reports their errors and warnings in one line each."""

import io
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from .. import __version__
from ..errors import DsdmError
from ..streaming.workers import STOP_SIGNALS
from .annotate import annotate
from .compare import compare
from .convert import convert
from .distill import distill
from .evaluate import evaluate
from .explain import explain
from .mine_rules import mine_rules
from .options import report
from .train import train

app = typer.Typer(
    help="Chunks, word senses, semantic roles, tags and parses for spaCy, on a CPU.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (annotate, convert, train, distill, evaluate, compare, explain, mine_rules):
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


def _stop(number: int, _: Any) -> None:
    # `timeout` sends its signal twice, and the second must not break into the cleaning up.
    signal.signal(number, signal.SIG_IGN)
    sys.exit(128 + number)


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """These signals would end the process on the spot, and leave its drafts behind."""
    is_main = threading.current_thread() is threading.main_thread()
    taken = [stop for stop in STOP_SIGNALS if is_main and signal.getsignal(stop) == signal.SIG_DFL]
    for stop in taken:
        signal.signal(stop, _stop)
    try:
        yield
    finally:
        for stop in taken:
            signal.signal(stop, signal.SIG_DFL)


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    with warnings.catch_warnings(), _stopping_cleanly():
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="spacy-dsdm")
        except (DsdmError, OSError) as error:
            report(f"Error: {error}")
            sys.exit(1)
