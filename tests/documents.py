"""Makes documents as other programs save them. The same arguments give the same bytes."""

import io
import textwrap
import zipfile
from email.message import EmailMessage
from html import escape

import docx
import openpyxl
import pyarrow
import pyarrow.parquet
from reportlab.pdfgen.canvas import Canvas

WORD_SPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, 8 * (name != "mimetype"))
    return packed.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _saved(document):
    packed = io.BytesIO()
    document.save(packed)
    return zipped(unzipped(packed.getvalue()) | {"docProps/core.xml": "<a/>"})


def drawn(pages, rotation=0, **options):
    """A PDF. A page is a list of x, y, font size and text; or of pictures."""
    packed = io.BytesIO()
    canvas = Canvas(packed, invariant=True, **options)
    for page in pages:
        if rotation:
            canvas.setPageSize((595, 842))
            canvas.setPageRotation(rotation)
            canvas.transform(0, 1, -1, 0, 842, 0)
        for item in page:
            if isinstance(item, tuple):
                canvas.setFont("Helvetica", item[2])
                canvas.drawString(*item[:2], item[3])
            else:
                canvas.drawInlineImage(item, 0, 0, 595, 842)
        canvas.showPage()
    canvas.save()
    return packed.getvalue()


def column(lines, x=72, top=740, size=11):
    return [(x, top - 14 * i, size, line) for i, line in enumerate(lines) if line]


def pdf(paragraphs, lines_a_page=45, width=60, **options):
    """With a running head and a page number."""
    lines = [line for text in paragraphs for line in (*textwrap.wrap(text, width), "")]
    pages = (lines[i : i + lines_a_page] for i in range(0, len(lines) - 1, lines_a_page))
    margins = [(72, 800, 9, "The Harbour Review")] * (len(lines) > lines_a_page + 1)
    return drawn(
        ([*margins, *column(page), (290, 40, 9, f"Page {n}")] for n, page in enumerate(pages, 1)),
        **options,
    )


def word(paragraphs):
    document = docx.Document()
    for text in paragraphs:
        document.add_paragraph(text)
    return _saved(document)


def word_from_xml(body, footnotes=""):
    link = '<Relationships><Relationship Type="x/{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": link.format("officeDocument", "/word/document2.xml"),
            "word/document2.xml": f"<w:document {WORD_SPACES}><w:body>{body}</w:body></w:document>",
            "word/_rels/document2.xml.rels": link.format("footnotes", "footnotes.xml"),
            "word/footnotes.xml": f"<w:footnotes {WORD_SPACES}>{footnotes}</w:footnotes>",
        }
    )


def workbook(**sheets):
    """A sheet is a list of rows, or a dict of cells. One whose name begins with _ is hidden."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name.startswith("_") else "visible"
        for row in rows:
            if isinstance(rows, dict):
                sheet[row] = rows[row]
            else:
                sheet.append(row)
    return _saved(book)


def open_sheet(rows, manifest=""):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    cells = ("".join(cell.format(escape(text)) for text in row) for row in rows)
    # LibreOffice pads a sheet to its last row and column.
    padding = (
        '<table:table-row table:number-rows-repeated="1040000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells) + padding
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Posts">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def parquet(rows):
    packed = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), packed, row_group_size=500)
    return packed.getvalue()


def mail(text, **options):
    message = EmailMessage()
    message["From"], message["To"] = "Zoë Hale <zoe@example.org>", "crew@example.org"
    message["Subject"], message["Date"] = "Café news", "Tue, 05 Mar 2024 23:30:00 -0800"
    message.set_content(text, **options)
    return message


def mbox(texts):
    envelope = b"From zoe@example.org Tue Mar  5 23:30:00 2024\n"
    messages = (mail(text).as_bytes().replace(b"\nFrom ", b"\n>From ") for text in texts)
    return b"\n".join(envelope + message for message in messages)


def epub(chapters, **parts):
    """The chapters are stored in reverse."""
    numbers = range(len(chapters))
    items = "".join(f'<item id="c{n}" href="text/part%20{n}.xhtml"/>' for n in numbers)
    spine = "".join(f'<itemref idref="c{n}"/>' for n in numbers)
    page = "<html><head><title/></head><body>{}</body></html>"
    return zipped(
        {
            "mimetype": "application/epub+zip",
            "META-INF/container.xml": '<container><rootfile full-path="a/b.opf"/></container>',
            "a/b.opf": '<package xmlns="opf" xmlns:dc="dc"><metadata><dc:title>Tides</dc:title>'
            f"</metadata><manifest>{items}</manifest><spine>{spine}</spine></package>",
            **{f"a/text/part {n}.xhtml": page.format(chapters[n]) for n in reversed(numbers)},
            **{f"META-INF/{name}.xml": content for name, content in parts.items()},
        }
    )


def compound(*streams):
    """Just the signature and the index of one of Office's older files."""
    entries = (name.encode("utf-16-le").ljust(128, b"\0") for name in ("Root Entry", *streams))
    return b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".ljust(512, b"\0") + b"".join(entries)


# Each makes a file of some paragraphs.
MAKERS = {
    "a.txt": lambda texts: "\n\n".join(texts).encode(),
    "a.html": lambda texts: "".join(f"<p>{escape(text)}\n" for text in texts).encode(),
    "a.md": lambda texts: "\n\n".join(texts).encode(),
    "a.csv": lambda texts: "\n".join(["id;text", *(f";{text}" for text in texts)]).encode(),
    "a.pdf": pdf,
    "a.docx": word,
    "a.xlsx": lambda texts: workbook(Posts=[["text"], *([text] for text in texts)]),
    "a.ods": lambda texts: open_sheet([["text"], *([text] for text in texts)]),
    "a.parquet": lambda texts: parquet([{"text": text} for text in texts]),
    "a.eml": lambda texts: mail("\n\n".join(texts)).as_bytes(),
    "a.mbox": mbox,
    "a.epub": lambda texts: epub(["".join(f"<p>{escape(text)}</p>" for text in texts)]),
}
