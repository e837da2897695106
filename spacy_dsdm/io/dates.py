"""A date, however it was written."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

DATE_ORDERS = ("dmy", "mdy")
NO_DATE = frozenset(["", "-", "na", "n/a", "nan", "nat", "none", "null", "unknown", "\\n"])
NUMBER = re.compile(r"\d+(\.\d+)?")
NUMERIC = re.compile(r"(?<![\d/.:-])(\d\d?) ?([/.-]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)(?!\d)")
# What these two leave different in a date is what its text did not say. Both are leap years.
DEFAULTS = (datetime(4, 1, 1), datetime(8, 3, 2))
UNIX_EPOCH, SHEET_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)
MAX_DATE_LENGTH = 100


def iso_date(value: Any, order: str | None = None) -> str | None:
    """`2024-03-05`, `2024-03` or `2024`, as precise as the value; None for an empty one.

    order: `dmy` or `mdy`. Without it, a date such as 01/02/2024 is a ValueError, as a bad one is.
    """
    text = " ".join(str(value).split())
    if text.lower() in NO_DATE:
        return None
    if len(text) > MAX_DATE_LENGTH or not (date := _read(text, order)):
        raise ValueError(f"{text[:40]!r} is not a date with a year, such as 2024-03-05")
    return date


@lru_cache(maxsize=4096)
def _read(text: str, order: str | None) -> str | None:
    from dateutil.parser import parse  # Only those who read dates wait for it to load.

    if NUMBER.fullmatch(text):
        whole, _, fraction = text.partition(".")
        if len(whole) not in (4, 8, 14):
            return _from_count(whole)
        text = f"{whole}-{fraction}" if fraction.strip("0") else whole
    numeric = NUMERIC.search(text)
    # Only those who put the day first write stops.
    is_day_first = bool(numeric and (order == "dmy" or (not order and numeric[2] == ".")))
    if numeric and not (order or is_day_first):
        first, second = int(numeric[1]), int(numeric[3])
        if first != second and max(first, second) <= 12:
            raise ValueError(
                f"{text!r} may begin with the day or the month. Give --date-order dmy or mdy"
            )
    # The day is the one at the writer's place, so neither the time nor its zone matters.
    text = re.sub(r"(?i) (GMT|UTC)[+-].*|\(.*\)$|\bthe ", "", text)
    text = text.replace(numeric[0], numeric[0].replace(" ", "")) if numeric else text
    try:
        one, other = (
            parse(text, default=default, dayfirst=is_day_first, ignoretz=True)
            for default in DEFAULTS
        )
    except (ValueError, OverflowError, ArithmeticError):
        return None
    if one.year != other.year:
        return None
    return one.isoformat()[: 4 if one.month != other.month else 7 if one.day != other.day else 10]


def _from_count(digits: str) -> str | None:
    """A spreadsheet counts days; Unix counts seconds, or thousandths of them and less."""
    if len(digits) == 5:
        return (SHEET_EPOCH + timedelta(days=int(digits))).date().isoformat()
    if len(digits) in (9, 10, 12, 13, 16, 19):
        seconds = int(digits[: 10 if len(digits) % 3 == 1 else 9])
        return (UNIX_EPOCH + timedelta(seconds=seconds)).date().isoformat()
    return None
