from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.lang.en.quantities import find_amount
from spacy_dsdm.lang.en.times import read_time

WEDNESDAY = "2024-03-06"


@pytest.mark.parametrize(
    ("phrase", "past", "future"),
    [
        ("on 5 March 2021", "2021-03-05", "2021-03-05"),
        ("in June 1999", "1999-06", "1999-06"),
        ("in 1987", "1987", "1987"),
        ("yesterday", "2024-03-05", "2024-03-05"),
        ("on Monday", "2024-03-04", "2024-03-11"),
        ("in June", "2023-06", "2024-06"),
        ("last year", "2023", "2023"),
        ("three months ago", "2023-12", "2023-12"),
        ("on 31 February 2021", None, None),
        ("for three years", None, None),
    ],
)
def test_a_time_counts_from_the_texts_date(phrase, past, future):
    assert [read_time(phrase, WEDNESDAY, ahead) for ahead in (False, True)] == [past, future]


@pytest.mark.parametrize("phrase", ["yesterday", "on Monday", "in June", "last year"])
def test_a_relative_time_needs_a_date(phrase):
    assert read_time(phrase, None, False) is None


def test_an_ambiguous_date_is_not_guessed():
    assert read_time("on 03/04/2024", WEDNESDAY, False) is None
    assert read_time("on 23/04/2024", WEDNESDAY, False) == "2024-04-23"


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("for $5 million", (5_000_000, "USD")),
        ("£1,200", (1200, "GBP")),
        ("about €2.5bn", (2_500_000_000, "EUR")),
        ("two hundred and fifty thousand yen", (250_000, "JPY")),
        ("half a million dollars", (500_000, "USD")),
        ("by eight per cent", (8, "%")),
        ("0.1%", (Decimal("0.1"), "%")),
        ("three pounds of flour", None),
        ("14 diners", None),
    ],
)
def test_amounts(text, amount):
    found = find_amount(text)
    assert (found and found[:2]) == amount


@given(st.integers(0, 10**15), st.booleans())
def test_any_sum_is_read_exactly(value, has_commas):
    written = f"${value:,}" if has_commas else f"${value}"
    assert find_amount(f"for {written} in cash") == (value, "USD", 4, 4 + len(written))
