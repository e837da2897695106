import pytest

from spacy_dsdm.io.dates import iso_date


@pytest.mark.parametrize(
    "written",
    [
        *("2024-03-05", "2024/3/5", "2024.03.05", "20240305", 20240305, " 2024-03-05 00:00:00"),
        *("2024-03-05T23:30:00-08:00", "2024-03-05T01:02:03.456Z", "05.03.2024", "5. 3. 2024"),
        *("5 March 2024", "March 5th, 2024", "Tuesday, Mar. 5, 2024 at 4:10 PM", "5-Mar-24"),
        *("Tue, 05 Mar 2024 10:00:00 +0100 (CET)", "Tue Mar 05 10:00:00 +0000 2024"),
        *("Tue Mar 05 2024 10:00:00 GMT+0100 (Central European Time)", "the 5th of March 2024"),
        *(1709632800, "1709632800.5", 1709632800000, 45356, 45356.5),
    ],
)
def test_the_common_ways_to_write_a_day(written):
    assert iso_date(written) == "2024-03-05"


@pytest.mark.parametrize(
    ("written", "order", "date"),
    [
        ("March 2024", None, "2024-03"),
        ("2024-03", None, "2024-03"),
        ("03/2024", None, "2024-03"),
        (2024, None, "2024"),
        (2024.0, None, "2024"),
        ("13/02/2024", None, "2024-02-13"),
        ("2/13/2024 9:05", None, "2024-02-13"),
        ("02/02/2024", None, "2024-02-02"),
        ("01/02/2024", "dmy", "2024-02-01"),
        ("01/02/2024", "mdy", "2024-01-02"),
        ("2024-01-02", "dmy", "2024-01-02"),
        *((empty, None, None) for empty in (None, "", " ", "N/A", float("nan"))),
    ],
)
def test_a_date_is_as_precise_as_its_text(written, order, date):
    assert iso_date(written, order) == date


@pytest.mark.parametrize("written", ["soon", "5 March", "2024-02-30", "12", True, [], "9" * 500])
def test_what_is_no_date(written):
    with pytest.raises(ValueError, match="is not a date"):
        iso_date(written)


def test_the_order_is_never_guessed():
    with pytest.raises(ValueError, match="--date-order"):
        iso_date("01/02/2024")
