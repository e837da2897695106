"""Tells from a file's first bytes that it is not text, and what it is."""

import re

from ..errors import CorpusError

SAVE_AS_TEXT = "Save it as plain text, or a sheet as CSV"
EXPORT = "Export it as CSV or JSON Lines"
ZIPPED_DOCUMENTS = frozenset(
    ".docx .docm .dotx .xlsx .xlsm .xlsb .xltx .pptx .odt .ods .odp .epub".split()
)
SIGNATURES = {
    rb"%PDF-\d": "a PDF. Extract its text first, as `pdftotext` does",
    rb"\{\\rtf\d": f"an RTF document. {SAVE_AS_TEXT}",
    rb"\xd0\xcf\x11\xe0": f"an office document. {SAVE_AS_TEXT}",
    rb"PK\x03\x04.*(\[Content_Types\]\.xml|mimetype|_rels/|docProps/|xl/|word/)": (
        f"an office document. {SAVE_AS_TEXT}"
    ),
    rb"PK\x03\x04": "a zip inside an archive or a stream, or an office document. Unpack it first",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Pipe it in through `zstd -dc`",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive. Unpack it first",
    rb"PAR1\x15|ARROW1\x00|\xff\xff\xff\xff": f"a Parquet or Arrow table. {EXPORT}",
    rb"SQLite format 3\x00": f"an SQLite database. {EXPORT}",
    rb"\x80[\x02-\x05]": f"a Python pickle. {EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "a picture",
    rb"\x78\x9c": "a DocBin, whose Docs are already annotated",
}


def require_text(name: str, head: bytes) -> None:
    for signature, kind in SIGNATURES.items():
        if re.match(signature, head[:4096], re.DOTALL):
            raise CorpusError(f"{name}: not text. It seems to be {kind}.")
