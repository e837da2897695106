"""Word, sheets, Parquet, mail and EPUB, and what all documents have in common."""

import gc
import gzip
import json
import sys
import time
import tracemalloc
from datetime import date, datetime
from pathlib import Path

import pytest
from commands import annotate
from documents import (
    MAKERS,
    compound,
    epub,
    mail,
    mbox,
    open_sheet,
    parquet,
    unzipped,
    word,
    word_from_xml,
    workbook,
    zipped,
)
from reading import read, records

from spacy_dsdm import CorpusWarning
from spacy_dsdm.api.distill.texts import read_items
from spacy_dsdm.formats.texts import mbox as mbox_reader
from spacy_dsdm.formats.texts.records import Reading
from spacy_dsdm.io import documents

TEXTS = [
    "The harbour board met on Friday, and after a long debate it sold the old ferry to Captain "
    "Hale. The café's owner didn't buy it.",
    "From the wall, the town watched the crew as they painted the hull and loaded the nets.",
]
DOCUMENTS = [f"a.{end}" for end in "pdf docx xlsx ods parquet eml mbox epub".split()]


def texts(name, content, **options):
    return [block for one in records(name, content, **options) for block in one.text.split("\n\n")]


def fault(name, content, **options):
    (found,) = records(name, content, **options)
    return found.message


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_document_is_told_by_its_content(name):
    content = MAKERS[name](TEXTS)
    assert texts(name, content) == texts("stdin", gzip.compress(content)) == TEXTS


def test_every_format_gives_the_same_frames(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    for name, make in MAKERS.items():
        Path("in", name).write_bytes(make(TEXTS))
    Path("in/a.pdf").write_bytes(MAKERS["a.pdf"](TEXTS, lines_a_page=2))
    assert not annotate("in --components tagger,parser,srl --rows frames -o out.json")
    frames = {name: [] for name in MAKERS}
    for row in json.loads(Path("out.json").read_text("utf-8")):
        own = {k: v for k, v in row.items() if k not in ("id", "page", "start_char", "end_char")}
        frames[next(name for name in MAKERS if name in row["id"])].append(own)
    assert {"sell.01", "buy.01", "watch.01"} < {row["roleset"] for row in frames["a.txt"]}
    assert frames == dict.fromkeys(MAKERS, frames["a.txt"])
    distilled = " ".join(record.text for record in read_items("in", Reading()))
    assert distilled.count(TEXTS[1]) == len(MAKERS)


@pytest.mark.parametrize("name", MAKERS)
def test_time_and_memory_are_linear(name, request):
    # One collection of all that other tests have loaded takes longer than the reading.
    gc.disable()
    request.addfinalizer(gc.enable)

    def cost(n_paragraphs):
        content = MAKERS[name]([f"{TEXTS[0]} It cost {i * 7}." for i in range(n_paragraphs)])
        tracemalloc.start()
        started = time.process_time()
        n_found = sum(record.text.count("It cost") for record in records(name, content))
        seconds, peak = time.process_time() - started, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert n_found == n_paragraphs
        return seconds, peak

    cost(1)
    (seconds, peak), (more_seconds, higher_peak) = cost(60), cost(600)
    assert more_seconds < 25 * seconds + 0.1
    assert higher_peak < 15 * peak


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


BOX = f"<w:txbxContent><w:p>{run('Box')}</w:p></w:txbxContent>"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"{run('We ')}<w:del>{run('left')}</w:del><w:ins>{run('stayed')}</w:ins>", ["We stayed"]),
        (f"<w:moveFrom>{run('No')}</w:moveFrom><w:moveTo>{run('Yes')}</w:moveTo>", ["Yes"]),
        (f"<w:sdt>{run('fer')}</w:sdt><w:hyperlink>{run('ry')}</w:hyperlink>", ["ferry"]),
        (run("No", "<w:vanish/>") + run("Yes", '<w:vanish w:val="0"/>'), ["Yes"]),
        (f"<w:r><w:instrText>PAGE</w:instrText></w:r>{run('7')}", ["7"]),
        (f"{run('a')}<w:r><w:tab/></w:r>{run('b')}<w:r><w:noBreakHyphen/></w:r>", ["a b-"]),
        (
            f"{run('We')}<w:r><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback></w:r>"
            + run(" left"),
            ["We left", "Box"],
        ),
    ],
)
def test_word_reads_as_it_is_shown(body, expected):
    assert texts("a.docx", word_from_xml(f"<w:p>{body}</w:p>")) == expected


def test_words_tables_and_footnotes():
    cells = "".join(f"<w:tc><w:p>{run(text)}</w:p></w:tc>" for text in ("Salt", "Rope"))
    content = word_from_xml(f"<w:tbl><w:tr>{cells}</w:tr></w:tbl>", f"<w:p>{run('Note')}</w:p>")
    assert read("a.docx", content, split="paragraph") == [
        ("a.docx:1", "Salt"),
        ("a.docx:2", "Rope"),
        ("a.docx:3", "Note"),
    ]


def test_no_document_opens_another_file(tmp_path):
    (secret := tmp_path / "secret.xhtml").write_text("<p>Secret</p>")
    parts = unzipped(word_from_xml(f"<w:p>{run('&x;')}</w:p>"))
    declaration = f'<!DOCTYPE a [<!ENTITY x SYSTEM "{secret.as_uri()}">]>'.encode()
    parts["word/document2.xml"] = declaration + parts["word/document2.xml"]
    assert "declares entities" in fault("a.docx", zipped(parts))
    parts = unzipped(epub(["Rain"]))
    parts["a/b.opf"] = parts["a/b.opf"].replace(b"text/part%200.xhtml", bytes(secret))
    assert "the book lacks this chapter" in fault("a.epub", zipped(parts))


def test_a_workbook_as_people_keep_it():
    posts = [
        [],
        [None, "Reviews"],
        [None, "ID", " Text", "day", "stars", "seen"],
        [None, 7, "Rain.\nSun.", datetime(2024, 3, 5, 9, 30), 0.1 + 0.2, True],
        [],
        [None, None, 1999, date(2024, 3, 6)],
    ]
    content = workbook(
        Notes=[["Read me"]], Empty=[], Posts=posts, _Old=[["text"], ["No"]], More=[["text"], ["Hi"]]
    )
    with pytest.warns(CorpusWarning) as warned:
        found = records("a.xlsx", content, date_field="day")
    assert [(one.id, one.text, one.date) for one in found] == [
        ("7", "Rain.\nSun.", "2024-03-05"),
        ("a.xlsx[Posts]:6", "1999", "2024-03-06"),
        ("a.xlsx[More]:2", "Hi", None),
    ]
    assert found[0].fields == {"day": "2024-03-05T09:30:00", "stars": "0.3", "seen": "TRUE"}
    assert [str(warning.message)[:40] for warning in warned] == [
        "a.xlsx[Posts], row 2: skipped 'Reviews' ",
        "a.xlsx[_Old]: left out, as it is hidden",
        "Left out a.xlsx[Notes], row 1: no column",
    ]


def test_a_sheet_without_the_column_shows_its_headings():
    assert fault("a.xlsx", workbook(Posts=[["key", "body"], [1, "Hi"]])) == (
        "a.xlsx[Posts], row 1: no column is headed 'text' (--text-field). "
        "The row has: 'key', 'body'"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_far_cell_does_not_end_the_run():
    content = workbook(Posts={"A1": "text", "A2": "Rain.", "XFD1048576": "x"})
    assert "more than the limit" in fault("a.xlsx", content)


@pytest.mark.parametrize("content", ["id\ttext\n1\tRain.", "<table><tr><td>Rain.</table>"])
def test_an_export_that_is_only_named_as_a_workbook(content):
    assert texts("a.xls", content) == ["Rain."]


def test_parquet_keeps_types_and_nesting():
    rows = [
        {"id": 7, "post": {"body": "Rain."}, "at": datetime(2024, 3, 5), "image": b"\xff"},
        {"id": 8, "post": None},
    ]
    first, second = records("a.parquet", parquet(rows), text_field="post.body", date_field="at")
    assert (first.id, first.text, first.date) == (7, "Rain.", "2024-03-05")
    assert first.fields == {"post": {}, "at": "2024-03-05T00:00:00", "image": None}
    assert second.message.startswith("a.parquet, row 2: no value for 'post.body'")
    assert "It has: 'id', 'post'" in fault("a.parquet", parquet(rows))


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("charset", ["utf-8", "windows-1252", "gb18030", "utf-16"])
@pytest.mark.parametrize("cte", ["quoted-printable", "base64"])
def test_mail_is_decoded(charset, cte, line_end):
    message = mail("")
    message.set_content("Zoë’s café.".encode(charset), "text", "plain", cte=cte)
    message.set_param("charset", charset)
    (record,) = records("a.eml", message.as_bytes().replace(b"\n", line_end))
    assert (record.text, record.date) == ("Zoë’s café.", "2024-03-05")
    assert record.fields["sender"] == "Zoë Hale <zoe@example.org>"
    assert record.fields["subject"] == "Café news"


def test_mail_has_one_alternative_and_no_attachment():
    message = mail("Rain.")
    message.add_alternative("<p>Rain.", subtype="html")
    message.add_attachment("No", filename="naïve.txt")
    (record,) = records("a.eml", message.as_bytes())
    assert (record.text, record.fields["attachments"]) == ("Rain.", "naïve.txt")
    page = mail("<style>p{}</style><p>Rain<p>Sun", subtype="html")
    assert texts("a.eml", page.as_bytes()) == ["Rain", "Sun"]


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (b"Content-Type: text/plain; charset=us-ascii\n\ndon\x92t", "don’t"),
        (b"Content-Type: text/plain; charset=nonsense\nDate: soon\n\ncaf\xc3\xa9", "café"),
        (b"Content-Type: text/plain; format=flowed\n\nWe \nleft.\n-- \nZ", "We left.\n-- \nZ"),
        (b"\xef\xbb\xbfContent-Transfer-Encoding: quoted-printable\n\nclo=\nsed", "closed"),
    ],
)
def test_mail_as_programs_write_it(content, text):
    assert texts("a.eml", content) == [text]


def test_a_memo_is_not_mail():
    memo = "From: Ann\nSubject: Tides\n\nRain."
    assert read("a.txt", memo) == [("a.txt", memo)]


@pytest.mark.parametrize("line_end", [b"\r\n", b"\r"])
def test_a_mailbox_has_any_line_ends(line_end):
    assert texts("a.mbox", mbox(TEXTS).replace(b"\n", line_end)) == TEXTS


def test_a_mailbox_loses_only_its_bad_message(monkeypatch):
    monkeypatch.setattr(mbox_reader, "MAX_PAGE_BYTES", 1000)
    content = mbox(["From noon at 10:30 in 2024.", "x " * 900, "Sun."]).replace(b">From", b"From")
    first, second, third = records("a.mbox", content)
    assert (first.id, first.text, third.text) == ("a.mbox:1", "From noon at 10:30 in 2024.", "Sun.")
    assert second.message.startswith("a.mbox, line 12: larger than the limit")


def test_a_books_chapters_come_in_reading_order():
    content = epub(["<img/>", '<h1><a id="x"/>One</h1><script/>Rain', "<p>Two"])
    assert read("a.epub", content) == [
        ("a.epub/a/text/part 1.xhtml", "One\n\nRain"),
        ("a.epub/a/text/part 2.xhtml", "Two"),
    ]
    assert records("a.epub", content)[0].fields["title"] == "Tides"
    fonts = '<a><CipherReference URI="a/font.otf"/></a>'
    assert texts("a.epub", epub(["Rain"], encryption=fonts)) == ["Rain"]


LOCKED_CHAPTER = '<a><CipherReference URI="a/text/part%200.xhtml"/></a>'


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.docx", compound("EncryptedPackage"), "encrypted"),
        ("a.xlsx", compound("EncryptedPackage"), "encrypted"),
        ("a.ods", open_sheet([], "<manifest:encryption-data/>"), "encrypted"),
        ("a.epub", epub(["Rain"], encryption=LOCKED_CHAPTER), "encrypted"),
        ("a.parquet", b"PARE\x00\x01", "encrypted"),
        ("a.eml", b"Content-Type: multipart/encrypted; boundary=b\n\n--b--", "encrypted"),
        ("a.doc", compound("WordDocument", "Workbook"), "seems to be a Word 97 document"),
        ("a.msg", compound("__properties_version1.0"), "seems to be an Outlook message"),
        ("a.pptx", zipped({"ppt/presentation.xml": ""}), "seems to be a presentation"),
        ("a.xls", compound("Workbook"), "damaged"),
        ("a.docx", word_from_xml("<w:p>"), "damaged"),
        ("a.eml", b"Only some words", "damaged"),
        *((name, MAKERS[name](TEXTS)[:-30], "damaged") for name in DOCUMENTS[1:5] + DOCUMENTS[7:]),
        *((name, b"", "damaged") for name in ("a.docx", "a.xlsx", "a.parquet", "a.epub")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_document_says_which_it_is(name, content, cause):
    assert fault(name, content).startswith(f"{name}: {cause}")


def test_a_damaged_document_in_a_folder_costs_only_itself(tmp_path, capsys):
    (tmp_path / "a.docx").write_bytes(word(["Owls hunt."])[:900])
    (tmp_path / "b.zip").write_bytes(zipped({"b.docx": word(["Bats fly."]), "~$b.docx": "\0"}))
    assert annotate(f"{tmp_path} --components chunker") == 3
    printed = capsys.readouterr()
    assert printed.out == "[NP Bats] [VP fly] .\n"
    assert "a.docx: damaged" in printed.err
    assert "Bad records skipped: 1" in printed.err


@pytest.mark.parametrize("name", ["a.docx", "a.xlsx", "a.ods", "a.epub"])
def test_zipped_formats_obey_the_limit(name, monkeypatch):
    content = MAKERS[name](TEXTS[:1] * 900)
    monkeypatch.setattr(documents, "MAX_FILE_BYTES", len(content) + 1)
    assert "larger than the limit" in fault(name, content)


@pytest.mark.parametrize(
    ("name", "module"),
    [("a.pdf", "pypdfium2"), ("a.xlsx", "python_calamine"), ("a.parquet", "pyarrow")],
)
def test_without_the_extra_one_line_says_what_to_install(name, module, monkeypatch):
    content = MAKERS[name](TEXTS)
    monkeypatch.setitem(sys.modules, module, None)
    assert fault(name, content) == (
        f'{name}: needs the "documents" extra: pip install "spacy-dsdm[documents]"'
    )
