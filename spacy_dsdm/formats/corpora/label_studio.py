"""Label Studio's JSON and JSON-MIN exports. Its CoNLL export is a column file."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...io.decoding import TextFile
from .common.offsets import Marked, OffsetReader, is_quoted
from .common.reader import Options, Preview, Record, json_records, objects
from .sentence import Sentence

BOOKKEEPING = ("id", "annotator", "annotation_id", "created_at", "updated_at", "lead_time")


def recognises(preview: Preview) -> bool:
    """Projects that label images or whole texts have no regions, and are not corpora."""
    for record in preview.records:
        if _is_full(record):
            annotations = _annotations(preview.file, 1, record)
            if any(_regions(preview.file, 1, annotation) for annotation in annotations):
                return True
        elif _minimal_regions(record):
            return True
    return False


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    reader, key = OffsetReader(file, options.lang), "text"
    for line, record in _newest(file):
        fields, regions = _read_task(file, line, record)
        if regions is None:
            reader.remarks.add(line, "left out a task that was skipped or has no annotation")
            continue
        spans = [
            Marked(region["start"], region.get("end"), label, region.get("text"))
            for region in regions
            for label in region["labels"]
        ]
        key = _text_key(fields, spans, key)
        yield from reader.read(line, fields.get(key), spans)
    reader.remarks.warn()


def _newest(file: TextFile) -> Iterable[tuple[int, Record]]:
    """JSON-MIN and cloud storage have a record for each annotation. This keeps one a task."""
    tasks: dict[object, tuple[int, Record]] = {}
    for line, record in json_records(file):
        key = _task_key(record) or len(tasks)
        if key not in tasks or _precedence(record) >= _precedence(tasks[key][1]):
            tasks[key] = line, record
    return tasks.values()


def _task_key(record: Record) -> str | None:
    """With the text, since joined exports of two projects may share ids."""
    if isinstance(task := record.get("task"), dict):
        return repr((task["id"], task.get("data"))) if "id" in task else None
    if _is_full(record) or "id" not in record or "annotation_id" not in record:
        return None
    texts = (v for key, v in record.items() if isinstance(v, str) and key not in BOOKKEEPING)
    return repr((record["id"], max(texts, key=len, default="")))


def _precedence(annotation: Record) -> tuple[bool, bool, str]:
    """Its times are ISO, in one zone, so they sort as text."""
    time = annotation.get("updated_at") or annotation.get("created_at") or ""
    return not _is_skipped(annotation), bool(annotation.get("ground_truth")), str(time)


def _is_skipped(annotation: Record) -> bool:
    return bool(annotation.get("was_cancelled") or annotation.get("skipped"))


def _is_full(record: Record) -> bool:
    return any(isinstance(record.get(key), dict) for key in ("data", "task"))


def _is_region(value: Any) -> bool:
    return isinstance(value, dict) and "start" in value and isinstance(value.get("labels"), list)


def _annotations(file: TextFile, line: int, record: Record) -> list[Record]:
    """Cloud storage has a file for each annotation, with the task inside it."""
    if "result" in record:
        return [record]
    return objects(file, line, record, "annotations" if "annotations" in record else "completions")


def _regions(file: TextFile, line: int, annotation: Record) -> list[Record]:
    values = (result.get("value", {}) for result in objects(file, line, annotation, "result"))
    return list(filter(_is_region, values))


def _minimal_regions(record: Record) -> list[Record]:
    lists = (value for value in record.values() if isinstance(value, list))
    return [item for items in lists for item in items if _is_region(item)]


def _read_task(file: TextFile, line: int, record: Record) -> tuple[Record, list[Record] | None]:
    """The task's fields, and the regions of its ground truth or else of its newest annotation."""
    if not _is_full(record):
        fields = {key: value for key, value in record.items() if key not in BOOKKEEPING}
        is_annotated = record.get("annotation_id", 0) not in ("", None) and not _is_skipped(record)
        return fields, _minimal_regions(record) if is_annotated else None
    task = record["task"] if isinstance(record.get("task"), dict) else record
    fields = task["data"] if isinstance(task.get("data"), dict) else {}
    done = [one for one in _annotations(file, line, record) if not _is_skipped(one)]
    if not done:
        return fields, None
    chosen = max(reversed(done), key=_precedence)
    return fields, _regions(file, line, chosen)


def _text_key(fields: Record, spans: list[Marked], previous: str) -> str:
    """The export does not say which field was shown, but the regions quote it."""
    quoted = [span for span in spans if isinstance(span.quote, str)]
    placed = [span for span in quoted if type(span.start) is type(span.end) is int]
    texts = {key: value for key, value in fields.items() if isinstance(value, str)}

    def likelihood(key: str) -> tuple[int, ...]:
        text = texts[key]
        n_in_place = sum(is_quoted(text, span) for span in placed)
        n_inside = sum(span.quote in text for span in quoted)
        return n_inside, n_in_place, key == previous, len(text)

    return max(texts, key=likelihood, default=previous)
