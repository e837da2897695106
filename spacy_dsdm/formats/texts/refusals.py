"""Names the files that no reader takes. Annotating them as prose would give nonsense."""

import re

from ...errors import CorpusError
from ...io.documents import Contents, damaged
from ...io.packing import ending_of
from ...io.signatures import ZIPPED_DOCUMENTS

# Each kind's endings, and how it begins.
NOT_PROSE = {
    "subtitles, with their times": (
        ".srt .vtt .sbv .ass .ssa .ttml",
        r"WEBVTT|\d+\s+\d\d:\d\d:\d\d,\d+ --> |\[Script Info\]|[\d:]{7,8}\.\d+,[\d:]{7,8}\.\d+\n",
    ),
    "LaTeX": (
        ".tex .ltx .bib",
        r"(%.*\n+)*\\(documentclass|begin\{|(chapter|(sub)*section)\*?\{)",
    ),
    "XML, whose text --input-format html reads": (
        ".xml .rss .atom .tei .svg .fodt",
        r"(?s)<\?xml\s|<!DOCTYPE\s|<([\w:.-]+)[^<>]*>(\s*<\w|.*</\1>\s*$)",
    ),
    "a CoNLL-U corpus, which `convert` and `evaluate` read": (
        "",
        r"(#.*\n+)*1(-\d+)?(\t[^\t\n]+){9}",
    ),
    "a corpus with a token on each line, which `convert` and `evaluate` read": (
        "",
        r"-DOCSTART-|(\S+[ \t](\S+[ \t]){0,3}(O|[BI]-\S+)\n+){3}",
    ),
}
# By the name of a part.
OTHER_DOCUMENTS = {
    "__properties_version1.0": "an Outlook message. Save it as .eml",
    "WordDocument": "a Word 97 document. Save it as .docx",
    "ppt/.*": "a presentation. Save it as PDF",
    "content.xml": "an OpenDocument text or presentation. Save it as .docx or PDF",
}


def require_prose(name: str, head: str) -> None:
    """Raises if the file's name or beginning is that of another kind of text."""
    for kind, (endings, pattern) in NOT_PROSE.items():
        if ending_of(name) in endings.split() or re.match(pattern, head):
            raise CorpusError(f"{name}: seems to be {kind}. --input-format text reads it as it is.")


def unknown_document(name: str, contents: Contents) -> CorpusError:
    """The error for a zip or a compound file that no reader recognises."""
    kind = next((kind for part, kind in OTHER_DOCUMENTS.items() if contents.has(part)), None)
    if not kind and ending_of(name) in {*ZIPPED_DOCUMENTS, ".xls", ".doc"}:
        return damaged(name, "its main part is missing")
    if not kind and contents.parts and not contents.has(r"\[Content_Types\]\.xml|mimetype"):
        kind = "a zip inside an archive or a stream. Unpack it first"
    return CorpusError(f"{name}: seems to be {kind or 'an office document. Save it as PDF'}.")
