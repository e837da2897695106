"""Coreference as brackets on words: CoNLL-2012's last column, and CorefUD's `Entity=`."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ....io.decoding import TextFile
from ....tasks.chunks.iob import Chunk

EMPTY = ("_", "-")
EDGE = re.compile(r"(\(?)([0-9]{1,9})(\)?)")
ENTITY = re.compile(r"(?:^|\|)Entity=([^|]*)")
# An opening with the chain's id and any attributes, perhaps closed at once; or a closing.
BRACKET = re.compile(r"\(([^()\[-]+)[^()]*(\)?)|([^()\[]+)[^()]*\)")


def read_last_column(
    file: TextFile, rows: Sequence[tuple[int, list[str]]], least_width: int
) -> list[Chunk]:
    """From `(1|(2)` and `1)` in the last column, which may be empty."""
    mentions = []
    opened: dict[str, list[int]] = defaultdict(list)
    width = max(len(fields) for _, fields in rows)
    for index, (number, fields) in enumerate(rows):
        if len(fields) < max(width, least_width) or fields[-1] in EMPTY:
            continue
        for item in fields[-1].split("|"):
            if not (edge := EDGE.fullmatch(item)) or not (edge[1] or edge[3]):
                raise file.error(number, f"{item[:60]!r} is not a mention's edge, such as (1 or 1)")
            if edge[1]:
                opened[edge[2]].append(index)
            if edge[3]:
                if not opened[edge[2]]:
                    raise file.error(number, f"a mention of chain {edge[2]} ends, but never began")
                mentions.append(Chunk(opened[edge[2]].pop(), index + 1, edge[2]))
    for chain, starts in opened.items():
        if starts:
            raise file.error(rows[starts[0]][0], f"a mention of chain {chain} never ends")
    return sorted(mentions)


def read_entity_brackets(notes: Sequence[str]) -> list[Chunk]:
    """From a sentence's MISC column. A mention that runs over the sentence's end is left out."""
    mentions = []
    opened: dict[str, list[int]] = defaultdict(list)
    for index, note in enumerate(notes):
        found = ENTITY.search(note)
        for opening, closed, closing in BRACKET.findall(found[1]) if found else ():
            if opening:
                opened[opening].append(index)
            if (closed or closing) and opened[chain := opening or closing]:
                mentions.append(Chunk(opened[chain].pop(), index + 1, chain))
    return sorted(mentions)
