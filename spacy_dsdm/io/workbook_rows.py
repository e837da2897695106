"""A program that prints the workbook on its standard input as JSON Lines.

calamine lays a sheet out as one block, and ends its process if that does not fit in memory. A
stray cell or a damaged size can be enough, so it gets a process of its own. This imports nothing
of ours, to start quickly.
"""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any


def cell_text(value: Any) -> str:
    """As a spreadsheet would write it to CSV, but a date is ISO."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"
    return value.isoformat() if isinstance(value, datetime) else str(value)


def events(content: bytes) -> Iterator[list[Any]]:
    """["sheet", name, is_hidden], then ["row", number, cells] for each row that is not empty."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        is_hidden = about.visible != SheetVisibleEnum.Visible
        yield ["sheet", about.name, is_hidden]
        if not is_hidden and (sheet := book.get_sheet_by_index(index)).height:
            for number, row in enumerate(sheet.iter_rows(), 1):
                if row.count("") < len(row):
                    yield ["row", number, list(map(cell_text, row))]


def main(most_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # The limit may be lower already, and macOS takes none.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        for event in events(sys.stdin.buffer.read()):
            print(json.dumps(event))
    except BaseException as error:  # A panic in Rust is no Exception.
        print(json.dumps(["error", type(error).__name__, str(error)]))


if __name__ == "__main__":
    main(int(sys.argv[1]))
