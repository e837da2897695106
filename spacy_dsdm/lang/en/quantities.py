"""Sums of money and percentages, as English writes them."""

import re
from collections.abc import Iterable
from decimal import Decimal

SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen".split()
)
TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split()
NUMBERS = {word: n for n, word in enumerate(SMALL)} | {
    word: 10 * n for n, word in enumerate(TENS, 2)
}
SCALES = {"hundred": 2, "thousand": 3, "million": 6, "billion": 9, "trillion": 12}
SHORT_SCALES = {"k": 3, "m": 6, "mn": 6, "mln": 6, "b": 9, "bn": 9, "bln": 9, "tn": 12}
# By ISO 4217. A bare dollar is taken for the United States', and a bare pound for sterling.
SYMBOLS = {
    "$": "USD", "us$": "USD", "£": "GBP", "€": "EUR", "¥": "JPY", "₹": "INR", "c$": "CAD",
    "a$": "AUD", "nz$": "NZD", "hk$": "HKD", "r$": "BRL",
}  # fmt: skip
CODES = "USD GBP EUR JPY INR CAD AUD NZD HKD BRL CHF CNY SEK NOK DKK ZAR".split()
CURRENCIES = {
    "canadian dollar": "CAD", "australian dollar": "AUD", "swiss franc": "CHF", "dollar": "USD",
    "dlr": "USD", "us dollar": "USD", "u.s. dollar": "USD", "euro": "EUR", "pound": "GBP",
    "sterling": "GBP", "stg": "GBP", "yen": "JPY", "yuan": "CNY", "rupee": "INR",
}  # fmt: skip
PERCENT = ("%", "percent", "per cent", "pct", "percentage point")
UNITS = SYMBOLS | CURRENCIES | {code.lower(): code for code in CODES} | dict.fromkeys(PERCENT, "%")


def _any(words: Iterable[str]) -> str:
    return "|".join(sorted(map(re.escape, words), key=len, reverse=True))


DIGITS = r"\d{1,3}(?:,\d{3}){1,6}(?:\.\d{1,9})?|\d{1,18}(?:\.\d{1,9})?"
NUMBER = (
    rf"(?:{DIGITS}|(?:half )?an?(?= (?:{_any(SCALES)}))|(?:{_any(NUMBERS)})\b)"
    rf"(?:[ -](?:and )?(?:{_any(NUMBERS | SCALES)})\b){{0,8}}"
)
AMOUNT = re.compile(
    rf"(?<![\w.,])(?:({_any([*SYMBOLS, *CODES])}) ?)?({NUMBER})(?: ?({_any(SHORT_SCALES)})\b)?"
    rf"(?:[ -]?((?:{_any(UNITS.keys() - {'%', *SYMBOLS})})(?=s?\b)|[%€£$])s?)?",
    re.IGNORECASE,
)


def read_number(text: str) -> Decimal:
    """As NUMBER matches it."""
    total = group = Decimal(0)
    for word in re.split("[ -]", text.lower().replace("half an", "0.5").replace("half a", "0.5")):
        if word in SCALES:
            group = (group or 1) * 10 ** SCALES[word]
            total, group = (total, group) if word == "hundred" else (total + group, Decimal(0))
        elif word in NUMBERS or word[0].isdigit():
            group += Decimal(NUMBERS.get(word, word.replace(",", "")))
    return total + group


def find_amount(text: str) -> tuple[Decimal, str, int, int] | None:
    """The first: its value, its currency's code or "%", and where it begins and ends."""
    for match in AMOUNT.finditer(text):
        symbol, number, scale, name = match.groups()
        is_weight = (
            not symbol and (name or "").lower() == "pound" and text.startswith(" of ", match.end())
        )
        if (symbol or name) and not is_weight:
            value = read_number(number) * 10 ** SHORT_SCALES.get((scale or "").lower(), 0)
            return value, UNITS[(symbol or name).lower()], match.start(), match.end()
    return None
