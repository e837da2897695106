"""Prodigy's JSON Lines, from `db-out`."""

from collections.abc import Iterator

from ...io.decoding import TextFile
from .common.offsets import Marked, OffsetReader
from .common.reader import Options, Preview, Record, json_records, objects
from .sentence import Sentence

# Interfaces whose spans are not a full labelling of the text.
OTHER_COLUMNS = {
    "ner": "answers to single suggestions, which leave the rest of each text unlabelled",
    "pos": "parts of speech",
    "pos_manual": "parts of speech",
}
# Any other shows its spans, and asks about something else.
LABELLING = (None, "ner_manual", "spans_manual", "relations", "blocks")


def recognises(preview: Preview) -> bool:
    return any(
        "text" in record and isinstance(record.get("spans"), list) for record in preview.records
    )


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    reader = OffsetReader(file, options.lang)
    for line, record in json_records(file):
        if other := _other_task(record):
            raise file.error(line, f"Prodigy's {other}. Expected spans, as from ner.manual")
        if not _is_accepted(file, line, record):
            reader.remarks.add(line, "left out a record that was rejected or ignored")
            continue
        spans = [
            Marked(span.get("start"), span.get("end"), span.get("label"), span.get("text"))
            for span in objects(file, line, record, "spans")
            if _is_accepted(file, line, span)
        ]
        words = [str(token.get("text")) for token in objects(file, line, record, "tokens")]
        yield from reader.read(line, record.get("text"), spans, words)
    reader.remarks.warn()


def _other_task(record: Record) -> str | None:
    view = record.get("view_id" if record.get("_view_id") == "review" else "_view_id")
    if view is None and "options" in record and "accept" in record:
        view = "choice"
    usual = f"answers in its {view!s:.30} interface, whose spans are not a full labelling"
    return None if view in LABELLING else OTHER_COLUMNS.get(str(view), usual)


def _is_accepted(file: TextFile, line: int, record: Record) -> bool:
    answer = str(record.get("answer") or "accept").strip().lower()
    if answer not in ("accept", "reject", "ignore"):
        raise file.error(line, f"the answer {answer[:60]!r} is not accept, reject or ignore")
    return answer == "accept"
