"""The sheets of an Excel or OpenDocument workbook, each read as a CSV file is."""

import json
import subprocess
import sys
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import groupby, islice
from shutil import copyfileobj
from typing import IO, Any

from ...errors import CorpusError
from ...io import workbook_rows
from ...io.csv_rows import Row
from ...io.documents import ZIP, Contents, damaged, encrypted, open_zip, require_extra
from ...io.limits import MAX_TITLE_LINES, MAX_WORKBOOK_MEMORY
from ...io.messages import Fault, warn
from .records import Input, Item, TextReader
from .tables import has_text, no_text_column, table_records


def read_sheets(input: Input) -> Iterator[Item]:
    require_extra(input.name, "python_calamine")
    complaints, has_read = [], False
    with input.seekable() as file, closing(_rows(input.name, file)) as numbered:
        for name, own in groupby(numbered, lambda found: found[0]):
            rows = (row for _, row in own)
            above: list[Row] = []
            for row in islice(rows, MAX_TITLE_LINES + 1):
                if has_text(input.reading, row[1]):
                    has_read = True
                    yield from _read_sheet(input, name, above, row, rows)
                    break
                above.append(row)
            else:
                cells = ", ".join(map(repr, filter(None, above[0][1])))[:200]
                cause = no_text_column(input.reading)
                complaints.append(f"{name}, row {above[0][0]}: {cause}. The row has: {cells}")
    for complaint in complaints:
        # Notes and totals often have sheets of their own.
        if has_read:
            warn(f"Left out {complaint}")
        else:
            yield Fault(complaint)


def _read_sheet(
    input: Input, name: str, titles: list[Row], top: Row, rows: Iterator[Row]
) -> Iterator[Item]:
    for number, cells in titles:
        warn(f"{name}, row {number}: skipped {' '.join(cells).strip()[:60]!r} as a title")
    try:
        data = (row for row in rows if row[1] != top[1])
        yield from table_records(name, top, data, input.reading, "row")
    except CorpusError as error:
        yield Fault(str(error))


def _rows(name: str, file: IO[bytes]) -> Generator[tuple[str, Row], None, None]:
    """Each row that is not blank, after the name of its file and sheet."""
    if file.read(len(ZIP)) == ZIP:
        with open_zip(name, file) as archive:
            # calamine would unpack a part past the size that it declares.
            if part := archive.testzip():
                raise damaged(name, f"{part} fails its checksum")
    file.seek(0)
    sheet = name
    with closing(_events(name, file)) as events:
        for kind, first, second in events:
            if kind == "error":
                raise _error(name, first, second)
            if kind == "sheet":
                sheet = f"{name}[{first}]"
                if second:
                    warn(f"{sheet}: left out, as it is hidden")
            elif "".join(second).strip():
                yield sheet, (first, second)


def _events(name: str, file: IO[bytes]) -> Generator[list[Any], None, None]:
    command = [sys.executable, workbook_rows.__file__, str(MAX_WORKBOOK_MEMORY)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as program:
        assert program.stdin and program.stdout
        try:
            with suppress(BrokenPipeError), program.stdin:
                copyfileobj(file, program.stdin)
            yield from (json.loads(line) for line in program.stdout if line.endswith(b"\n"))
            if program.wait():
                raise _too_wide(name)
        finally:
            program.kill()


def _error(name: str, kind: str, message: str) -> CorpusError:
    if kind == "PasswordError":
        return encrypted(name)
    is_large = kind == "MemoryError" or "limit" in message
    return _too_wide(name) if is_large else damaged(name, message or kind)


def _too_wide(name: str) -> CorpusError:
    return CorpusError(
        f"{name}: damaged, or needs more than the limit of {MAX_WORKBOOK_MEMORY:,} bytes of "
        "memory. Delete any cell that is far from the rest, or save it as CSV."
    )


def _is_workbook(contents: Contents) -> bool:
    # Word and Outlook may hold a workbook inside their own files.
    is_old = bool(contents.parts) and contents.parts <= {"Workbook", "Book"}
    return is_old or contents.has(r"xl/workbook\.\w+") or "spreadsheet" in contents.media_type


READER = TextReader(
    read_sheets, (".xlsx", ".xlsm", ".xlsb", ".xltx", ".xls", ".ods"), recognises_bytes=_is_workbook
)
