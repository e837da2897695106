"""The fields of a line whose columns are between tabs or spaces."""

import re

# The look-behind keeps a long run of spaces from being searched once for each of them.
TABS = re.compile(r"(?:(?<! ) +)?\t[ \t]*")

BLANKS = re.compile(r"[ \t]+")


def split_fields(line: str, width: int | None = None) -> list[str]:
    """Tabs separate if there are any, so that a token may hold a space."""
    if "\t" in line:
        # Most lines have single tabs and no padding, and the pattern is slow.
        fields = TABS.split(line) if " " in line or "\t\t" in line else line.split("\t")
        if width is None or len(fields) == width:
            return _unquote(fields) if '"' in line else fields
    # str.split() would also break at no-break spaces, which belong to the token.
    return line.split() if line.isascii() else BLANKS.split(line)


def _unquote(fields: list[str]) -> list[str]:
    """A spreadsheet quotes every field, or just one that is a quotation mark."""
    if all(len(value) > 2 and value[0] == value[-1] == '"' for value in fields):
        return [value[1:-1].replace('""', '"') for value in fields]
    return ['"' if value == '""""' else value for value in fields]
