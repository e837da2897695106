"""From the paths that a user names to the records in them."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Any

from ...choices import require_choice
from ...errors import DsdmError
from ...io.charsets import require_encoding
from ...io.dates import DATE_ORDERS
from ...io.files import File, list_files
from ...io.messages import warn
from .formats import FORMATS, read_items
from .records import SPLITS, Item, Reading

STANDARD_INPUT = Path("-")


def read_texts(paths: Iterable[Path], reading: Reading, text: str | None = None) -> Iterator[Item]:
    """The records of `text`, and then of the paths, with a Fault for each that is bad.

    Wrong options and missing paths raise at once. Nothing is read until it is asked for.
    """
    return read_files(list_inputs(paths, reading), reading, text)


def list_inputs(paths: Iterable[Path], reading: Reading) -> list[File]:
    """The files that the paths name. Raises if one is missing, or an option is wrong."""
    require_choice("input format", reading.format or "text", FORMATS)
    require_choice("split", reading.split, SPLITS)
    require_choice("date order", reading.date_order or DATE_ORDERS[0], DATE_ORDERS)
    require_encoding(reading.encoding)
    stdin: Any = nullcontext(getattr(sys.stdin, "buffer", None))
    files: list[File] = []
    for path in paths:
        files += [File("stdin", lambda: stdin)] if path == STANDARD_INPUT else _list(path)
    return files


def read_files(files: list[File], reading: Reading, text: str | None = None) -> Iterator[Item]:
    """As `read_texts`, for files that `list_inputs` gave."""
    if text is None:
        return read_items(files, reading)
    # Bytes that the shell could not decode arrive as surrogates.
    argument = File.from_bytes("text", text.encode("utf-8", "surrogateescape"))
    as_typed = replace(reading, format=reading.format or "text", encoding=None)
    if files:
        as_typed = replace(as_typed, date_field=None)
    return chain(read_items([argument], as_typed), read_items(files, reading))


def is_redirected_to(stream: IO[Any], path: Path) -> bool:
    """Whether the shell has connected a standard stream to that file."""
    with suppress(OSError, ValueError, AttributeError):
        status = os.fstat(stream.fileno())
        return stat.S_ISREG(status.st_mode) and os.path.samestat(status, path.stat())
    return False


def _list(path: Path) -> list[File]:
    """Without the file that standard output goes to, which would be read for ever."""
    files = []
    for file in list_files(path):
        if not (file.path and is_redirected_to(sys.stdout, file.path)):
            files.append(file)
        elif path.is_dir() and not file.path.stat().st_size:
            warn(f"{path}: left out the output, {file.name}")
        else:
            raise DsdmError(f"{file.path}: is both an input and the output. Write somewhere else.")
    return files
