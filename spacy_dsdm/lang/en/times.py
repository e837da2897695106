"""From a phrase of time to an ISO date, as precise as the phrase.

Libraries that read such phrases take milliseconds for each, and guess what a phrase leaves out.
"""

import re
from contextlib import suppress
from datetime import date, timedelta

from ...io.dates import iso_date
from .quantities import NUMBER, read_number

MONTHS = (
    "january february march april may june july august september october november december".split()
)
WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()
MONTH = rf"\b({'|'.join(MONTHS)}|(?:{'|'.join(month[:3] for month in MONTHS)}|sept)\b\.?)(?![a-z])"
DAY, YEAR = r"\b([0-3]?\d)(?:st|nd|rd|th)?\b", r"\b(1\d{3}|2[01]\d\d)\b(?!'?s|[-–/]\d)"
NUMERIC = re.compile(r"\b(?:\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4})\b")
CALENDAR = re.compile(
    rf"(?:{DAY} (?:of )?)?{MONTH}(?: (?:the )?{DAY}(?![:,.]\d))?(?:,? (?:of )?{YEAR})?"
)
LONE_YEAR = re.compile(rf"{YEAR}(?! ?(?:bc|b\.c|years|days|hours|times))")
WEEKDAY = re.compile(rf"\b({'|'.join(WEEKDAYS)})\b")
NEAR_DAY = re.compile(
    r"\b(yesterday|last night|today|tonight|this (?:morning|afternoon|evening)|tomorrow)\b"
)
NEAR_PERIOD = re.compile(r"(?<!the )\b(last|this|next) (week|month|year)\b")
AGO = re.compile(rf"\b({NUMBER}|an?) (day|week|month|year)s? ago\b")
# These give a bound, a length or a habit, and no date.
NO_DATE = re.compile(
    r"(?:\w+ )?(?:since|until|till|before|after|for|between|every|each|prior|ahead|through)\b"
)
STEPS = {"last": -1, "this": 0, "next": 1, "yesterday": -1, "last night": -1, "tomorrow": 1}


def read_time(
    phrase: str, written: str | None, is_ahead: bool, order: str | None = None
) -> str | None:
    """written: the text's own date. is_ahead: whether the event is still to come."""
    text = phrase.lower()
    if NO_DATE.match(text):
        return None
    with suppress(ValueError, OverflowError):
        if match := NUMERIC.search(text):
            return iso_date(match[0], order)
        today = [int(part) for part in written.split("-")] if written else []
        if match := CALENDAR.search(text):
            return _from_calendar(match, text, today, is_ahead)
        if match := LONE_YEAR.search(text):
            return match[1]
        return _from_relative(text, today, is_ahead) if today else None
    return None


def _from_calendar(match: re.Match[str], text: str, today: list[int], is_ahead: bool) -> str | None:
    month = [name[:3] for name in MONTHS].index(match[2][:3]) + 1
    day = int(match[1] or match[3] or 0)
    if match[4]:
        year = int(match[4])
    elif (near := NEAR_PERIOD.search(text)) and near[2] == "year" and today:
        year = today[0] + STEPS[near[1]]
    elif len(today) < 2 or re.search(r"\b(?:that|following|same)\b", text):
        return None
    else:
        own, now = (month, day or 99 * is_ahead), (today[1], today[2] if len(today) > 2 else day)
        year = today[0] + (own < now if is_ahead or "next" in text else -(own > now))
        year += month == today[1] and not day and ("next" in text) - ("last" in text)
    return date(year, month, day or 1).isoformat()[: 10 if day else 7]


def _from_relative(text: str, today: list[int], is_ahead: bool) -> str | None:
    if match := AGO.search(text):
        return _shift(today, match[2], -int(read_number(match[1]) or 1))
    if match := NEAR_DAY.search(text):
        return _shift(today, "day", STEPS.get(match[1], 0))
    if (
        (match := WEEKDAY.search(text))
        and len(today) == 3
        and not re.search(r"\b(?:that|following|one|a)\b", text)
    ):
        days = WEEKDAYS.index(match[1]) - date(*today).weekday()
        if is_ahead or "next" in text:
            return _shift(today, "day", days % 7 or 7 * ("next" in text))
        return _shift(today, "day", -(-days % 7 or 7 * ("last" in text)))
    match = NEAR_PERIOD.search(text)
    return _shift(today, match[2], STEPS[match[1]]) if match else None


def _shift(today: list[int], unit: str, steps: int) -> str | None:
    """A week is given as its month."""
    if unit == "year":
        return date(today[0] + steps, 1, 1).isoformat()[:4]
    if unit == "month" and len(today) > 1:
        year, month = divmod(12 * today[0] + today[1] - 1 + steps, 12)
        return date(year, month + 1, 1).isoformat()[:7]
    if len(today) < 3:
        return None
    day = date(*today) + timedelta(days=steps * (7 if unit == "week" else 1))
    return day.isoformat()[: 7 if unit == "week" else 10]
