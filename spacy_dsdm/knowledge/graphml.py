"""Events as a directed graph: an edge from the first participant to each of the others."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.sax.saxutils import escape

from ..formats.writers.writer import one_line
from ..tasks.roles.frames import CORE_ROLES
from .matching import NO_NAMES
from .reading import StoredEvent

KEYS = {
    "node": {"label": "string", "type": "string"},
    "edge": dict.fromkeys(
        ("label", "roleset", "from_role", "to_role", "status", "said_by", "date"), "string"
    )
    | {"amount": "double", "unit": "string", "confidence": "double"}
    | {"text_id": "string", "sentence": "string"},
}
# XML cannot hold these, even escaped.
NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


def _data(kind: str, *values: Any) -> str:
    cells = (
        f'<data key="{kind}_{name}">{escape(str(value))}</data>'
        for name, value in zip(KEYS[kind], values, strict=True)
        if value is not None
    )
    return NOT_XML.sub("\ufffd", "".join(cells))


def as_graphml(events: Iterable[StoredEvent]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for kind, keys in KEYS.items():
        for name, type in keys.items():
            yield f'<key id="{kind}_{name}" for="{kind}" attr.name="{name}" attr.type="{type}"/>\n'
    yield '<graph edgedefault="directed">\n'
    nodes: dict[str, str] = {}
    n_edges = 0
    for event in events:
        row, core = event.row, [one for one in event.participants if one.role in CORE_ROLES]
        first = min((one.role for one in core), default=None)
        # Every "he" would be one node, and no two clauses would be.
        core = [one for one in core if (one.type or one.key) and one.name.lower() not in NO_NAMES]
        for start, end in ((a, b) for a in core for b in core if a.role == first != b.role):
            for one in (start, end):
                if one.name not in nodes:
                    nodes[one.name] = f"n{len(nodes)}"
                    data = _data("node", one.name, one.type)
                    yield f'<node id="{nodes[one.name]}">{data}</node>\n'
            data = _data(
                "edge", row.verb, row.roleset, start.role, end.role, row.status, row.source,
                row.date, row.amount, row.unit, row.confidence, row.text_id,
                one_line(event.sentence),
            )  # fmt: skip
            ends = f'source="{nodes[start.name]}" target="{nodes[end.name]}"'
            yield f'<edge id="e{n_edges}" {ends}>{data}</edge>\n'
            n_edges += 1
    yield "</graph>\n</graphml>\n"
