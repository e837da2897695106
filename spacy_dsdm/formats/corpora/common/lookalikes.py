"""Files that would pass for column files, and be misread."""

import re
from collections import Counter

from ....io.fields import split_fields
from ....io.json_values import looks_like_json
from .reader import Preview
from .span_labels import holds_span_labels

# What a file seems to be, if most of its lines match.
BY_LINES = {
    r'^("\d+"|\d+\.0+|[\d.]+[Ee]\+\d+)(\t[^\t]*){7}': (
        "a treebank saved by a spreadsheet. Save it with whole numbers, and without quotation marks"
    ),
    r"\t\d+-\d+\t.* .*\t": "Word-in-Context pairs, which name no senses",
    r"^[TRAEN]\d+\t\S+ \S": "brat's stand-off annotation, which has no text",
    r"(^|\s)(\(\S+?\*\)*|\*\)*)(\s|$)": (
        "CoNLL-2005 propositions. Roles are read from CoNLL-2012 or CoNLL-2009 columns, "
        "which have the words and the rolesets"
    ),
    r"^(\S+[/|_][A-Z.,:]\S* +){2}": "tagged text with a sentence a line. Put a token on each line",
    r"^(?=.*\t).*?[^\t ] +[^\t ]+ +[^\t ]": "a table with a text on each line",
}
MARKUP = re.compile(r"\s*<(\?xml|!doctype|html\b|\w+( +[\w:]+=[^>]*)?>\s*<)", re.IGNORECASE)
PROSE = re.compile(r"[^\t]*[a-z]{2}[.!?][\"'”’)]?")
# Each pattern is tried at every place, so it must not meet a line of any length.
LINE_START = 300


def describe_lookalike(preview: Preview) -> str | None:
    if preview.is_json:
        return _describe_json(preview)
    if any(map(looks_like_json, ("\n".join(preview.top[i:]) for i in (0, 1, 2)))):
        return "JSON with a comment, a title or a code fence above it. Remove that"
    if preview.file.text.startswith("#FORMAT=WebAnno"):
        return "WebAnno TSV. Export it as CoNLL-U or CoNLL-2002"
    lines = [line[:LINE_START] for line in preview.lines if not line.startswith("-DOCSTART-")]
    rows = [split_fields(line) for line in lines]
    if not rows or _has_span_labels(rows):
        return None
    if MARKUP.match(preview.file.text):
        return "XML or HTML, but not SemCor's, Senseval's or Raganato's"
    if preview.file.name.lower().endswith((".md", ".markdown")):
        return "Markdown text, with no labels"
    for pattern, description in BY_LINES.items():
        if 2 * sum(bool(re.search(pattern, line)) for line in lines) > len(lines):
            return description
    if 2 * sum(_has_head(row) for row in preview.word_rows) > len(rows):
        return (
            "a treebank in a layout of its own. Name its columns in a first line such as "
            "`# global.columns = ID FORM LEMMA UPOS HEAD DEPREL`"
        )
    return "plain text, with no labels" if _is_prose(lines, rows) else None


def _describe_json(preview: Preview) -> str | None:
    if not preview.records:
        return None
    if "paragraphs" in preview.records[0]:
        return "spaCy 2's training data. Run `spacy convert` on it first"
    keys = ", ".join(ascii(key)[1:-1][:30] for key in list(preview.records[0])[:8])
    return (
        f"JSON with no labelled spans, tokens or senses. Its keys are: {keys}. Expected an export "
        "of Prodigy, Doccano or Label Studio, rows of tokens and tags, or text, target and sense"
    )


def _has_span_labels(rows: list[list[str]]) -> bool:
    """Among labels, a lone letter must not count: sentences begin with "I"."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    columns = list(zip(*(row for row in rows if len(row) == width), strict=True))
    if any(" " in value for value in columns[0]):
        return any(holds_span_labels(column) for column in columns[1:])
    return 2 * len(columns[0]) > len(rows) and any(
        holds_span_labels(column) and set(column) != {"I"} for column in columns
    )


def _has_head(row: list[str]) -> bool:
    return len(row) > 8 and any(value.isdigit() for value in row[4:])


def _is_prose(lines: list[str], rows: list[list[str]]) -> bool:
    if any("\t" in line for line in lines):
        return False
    n_sentences = sum(bool(PROSE.fullmatch(line)) for line in lines)
    # Tags have capitals or digits, and words mostly have none.
    n_wordy = sum(len(row) > 4 and 2 * sum(map(str.islower, row)) > len(row) + 1 for row in rows)
    return 2 * max(n_sentences, n_wordy) >= len(lines)
