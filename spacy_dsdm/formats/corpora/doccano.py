"""Doccano's JSON Lines for sequence labelling, with or without relations."""

from collections.abc import Iterator
from typing import Any

from ...io.decoding import TextFile
from .common.offsets import Marked, OffsetReader
from .common.reader import Options, Preview, Record, json_records
from .sentence import Sentence

# Both have changed names between releases.
TEXT_KEYS = ("text", "data")
SPAN_KEYS = ("label", "labels", "entities", "annotations")
REPEATED = (
    "an earlier file has this id and text, so it is read twice. Doccano exports a file for each "
    "member, with only their spans: name one of them"
)


def recognises(preview: Preview) -> bool:
    """A project that classifies whole texts has the same keys, with strings for labels."""
    lists = [_spans(record) for record in preview.records if isinstance(_text(record), str)]
    items = [item for items in lists for item in items or ()]
    return any(map(_read_span, items)) if items else [] in lists


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    reader = OffsetReader(file, options.lang)
    texts, own = [], set()
    for line, record in json_records(file):
        items = _spans(record)
        spans = [span for span in map(_read_span, items or ()) if span]
        if items is None or len(spans) < len(items):
            raise file.error(line, 'expected a list of spans, such as "label": [[0, 4, "PER"]]')
        texts.append((line, _text(record), spans))
        if "id" in record:
            own.add(key := hash(repr((record["id"], _text(record)))))
            if key in options.met:
                reader.remarks.add(line, REPEATED)
    options.met.update(own)
    reader.choose_counting(texts)
    for line, text, spans in texts:
        yield from reader.read(line, text, spans)
    reader.remarks.warn()


def _text(record: Record) -> Any:
    return next((record[key] for key in TEXT_KEYS if key in record), None)


def _spans(record: Record) -> list[Any] | None:
    lists = [record[key] for key in SPAN_KEYS if isinstance(record.get(key), list)]
    return max(lists, key=lambda items: (any(map(_read_span, items)), len(items)), default=None)


def _read_span(item: Any) -> Marked | None:
    if isinstance(item, list) and len(item) == 3:
        return Marked(*item)
    if isinstance(item, dict) and {"start_offset", "start"} & item.keys():
        start, end = (item.get(f"{key}_offset", item.get(key)) for key in ("start", "end"))
        return Marked(start, end, item.get("label"))
    return None
