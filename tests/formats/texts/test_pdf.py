import csv
import json
import tarfile
from pathlib import Path

import pytest
from commands import annotate
from documents import column, drawn, pdf
from PIL import Image
from reading import records

from spacy_dsdm import CorpusWarning
from spacy_dsdm.formats.texts import docs

PARAGRAPHS = [
    "The harbour board met on Friday, and after a long debate it sold the old ferry to Captain "
    "Hale for a sum that nobody would name.",
    "The crew painted the hull. They sailed at noon, and the whole town watched them from the "
    "wall until the mast was out of sight.",
    "Owls hunt mice.",
]
FULL = "The board met on Friday and after a long debate it approved"
SCAN = Image.new("L", (8, 8))


def blocks(*pages, **options):
    (record,) = records("a.pdf", drawn(pages, **options))
    return record.text.split("\n\n")


@pytest.mark.parametrize("lines_a_page", [2, 3, 4, 45])
def test_paragraphs_run_over_lines_and_pages_without_heads_and_numbers(lines_a_page):
    (record,) = records("a.pdf", pdf(PARAGRAPHS, lines_a_page))
    assert record.text == "\n\n".join(PARAGRAPHS)


def test_each_word_knows_its_page():
    (record,) = records("a.pdf", pdf(PARAGRAPHS, 2))
    words = ("The harbour", "nobody", "The crew", "Owls")
    assert [record.page_at(record.text.index(word)) for word in words] == [1, 1, 3, 5]
    assert [record.text[page.start_char :].split()[0] for page in record.pages][:2] == [
        "The",
        "would",
    ]
    split = records("a.pdf", pdf(PARAGRAPHS, 2), split="paragraph")
    assert [(one.id, [page.number for page in one.pages]) for one in split] == [
        ("a.pdf:1", [1, 2]),
        ("a.pdf:3", [3, 4]),
        ("a.pdf:5", [5]),
    ]


@pytest.mark.parametrize(
    ("end", "start", "joined"),
    [
        ("bud-", "get.", "budget."),
        ("well-", "known plan.", "well-known plan."),
        ("Anglo-", "French plan.", "Anglo-French plan."),
        ("sea-", "wall, a sea-wall.", "sea-wall, a sea-wall."),
        ("pre-", "and postwar plans.", "pre- and postwar plans."),
        ("12-", "year plan.", "12-year plan."),
    ],
)
def test_a_hyphen_at_a_lines_end(end, start, joined):
    expected = [f"{FULL} the {joined}"]
    assert blocks(column([f"{FULL} the {end}", start])) == expected
    assert blocks(column([f"{FULL} the {end}"], top=300), column([start], top=600)) == expected


def test_headings_and_columns():
    left = column(["Results", FULL[:27], FULL[28:]], top=700)
    right = column(["Captain Hale's plan."], x=320, top=700)
    assert blocks([(72, 760, 18, "Harbour news"), *left, *right]) == [
        "Harbour news",
        "Results",
        f"{FULL} Captain Hale's plan.",
    ]


def test_a_footnote_does_not_cut_a_sentence():
    first = [*column([FULL, FULL]), (72, 80, 8, "1 See the minutes.")]
    assert blocks(first, column(["the budget."])) == [
        "1 See the minutes.",
        f"{FULL} {FULL} the budget.",
    ]


def test_only_what_recurs_or_counts_the_pages_is_a_margin():
    def page(n, head):
        return [(72, 800, 9, head), (72, 740, 16, f"Chapter {n}"), (72, 90, 11, f"Total: {n * 70}")]

    found = blocks(page(1, "Tides 11"), page(2, "12 Ferries"), page(3, "Owls 13"))
    assert found == [text for n in (1, 2, 3) for text in (f"Chapter {n}", f"Total: {n * 70}")]


def test_a_turned_page():
    page = [*column([FULL, "the budget.", "", "Owls hunt."], top=600), (290, 40, 9, "7")]
    assert blocks(page, rotation=90) == [f"{FULL} the budget.", "Owls hunt."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (drawn([[SCAN], [SCAN, (290, 40, 9, "2")]]), "scanned"),
        (drawn([[]]), "has no text"),
        (pdf(PARAGRAPHS, encrypt="secret"), "encrypted"),
        (pdf(PARAGRAPHS)[:700], "damaged"),
        (b"Not found", "damaged"),
        (b"", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_pdf_says_which_it_is(content, cause):
    (fault,) = records("a.pdf", content)
    assert fault.message.startswith(f"a.pdf: {cause}")


def test_a_scanned_page_among_others_is_reported():
    with pytest.warns(CorpusWarning, match="page 2: left out a page that is scanned"):
        assert blocks(column(["Owls hunt."]), [SCAN]) == ["Owls hunt."]


@pytest.mark.parametrize("inputs", ["a.txt b.pdf", "both.tar", "b.bin a.txt"])
@pytest.mark.parametrize("doc_length", [1000, 150])
def test_rows_and_json_give_the_page(tmp_path, monkeypatch, inputs, doc_length):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(docs, "MAX_DOC_LENGTH", doc_length)
    monkeypatch.setattr(docs, "PART_LENGTH", doc_length)
    Path("a.txt").write_text("Bats flew.")
    for name in ("b.pdf", "b.bin"):
        Path(name).write_bytes(pdf(PARAGRAPHS, 2))
    with tarfile.open("both.tar", "w") as archive:
        archive.add("a.txt")
        archive.add("b.pdf")
    assert not annotate(f"{inputs} --components chunker --rows chunks -o out.csv")
    rows = csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines())
    pages = {row["text"]: row["page"] for row in rows}
    assert [pages[text] for text in ("Bats", "Friday", "The crew", "mice")] == ["", "1", "3", "5"]
    assert not annotate("b.pdf --components chunker -o out.jsonl")
    (whole,) = records("b.pdf", pdf(PARAGRAPHS, 2))
    assert json.loads(Path("out.jsonl").read_text())["pages"] == [p._asdict() for p in whole.pages]
