"""The texts to distil from, read once and cut into passages."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from os import PathLike
from pathlib import Path

from spacy.tokens import Doc

from ...errors import CorpusError, DsdmError
from ...formats.texts.cutting import cut_text
from ...formats.texts.records import Item, Reading, Record
from ...formats.texts.sources import read_texts

Texts = str | PathLike[str] | Iterable[str | PathLike[str] | Doc]

# A whole file may be one text, and yet a shard must be short and some text be held out.
LONGEST_PASSAGE, SHORTEST_PASSAGE = 4000, 400
HELD_OUT_STEP = 20
MAX_HELD_OUT_CHARACTERS = 120_000


def read_items(texts: Texts, reading: Reading) -> Iterator[Item]:
    """A string alone is a path. Among others it is a text."""
    if isinstance(texts, str | PathLike):
        yield from read_texts([Path(texts)], reading)
        return
    numbered = enumerate(texts, 1)
    for are_paths, run in groupby(numbered, lambda item: isinstance(item[1], PathLike)):
        if are_paths:
            yield from read_texts([Path(path) for _, path in run], reading)
            continue
        for number, text in run:
            if not isinstance(text, str | Doc):
                raise DsdmError(
                    f"Text {number} is a {type(text).__name__}, not a string or a path."
                )
            yield Record(f"text {number}", None, text if isinstance(text, str) else text.text)


@dataclass
class Passages:
    """In a file, since standard input can be read only once, and the time left needs a total."""

    file: Path
    n_characters: int

    @classmethod
    def save(cls, records: Iterable[Record], file: Path) -> "Passages":
        n_characters = 0
        with file.open("w", encoding="ascii") as stream:
            for record in records:
                if record.text.strip():
                    print(json.dumps([record.place, record.text, record.has_blocks]), file=stream)
                    n_characters += len(record.text)
        if not n_characters:
            raise CorpusError("There is no text to learn from.")
        return cls(file, n_characters)

    def __iter__(self) -> Iterator[Record]:
        is_short = self.n_characters < HELD_OUT_STEP * LONGEST_PASSAGE
        with self.file.open(encoding="ascii") as stream:
            for place, whole, has_blocks in map(json.loads, stream):
                for text in cut_text([whole], SHORTEST_PASSAGE if is_short else LONGEST_PASSAGE):
                    yield Record(place, None, text, has_blocks)

    def hold_out(self) -> set[str]:
        """Some passages from all over the texts; none if that would leave nothing to learn from."""
        step = max(HELD_OUT_STEP, self.n_characters // MAX_HELD_OUT_CHARACTERS)
        held_out = {record.text for record in islice(self, 1, None, step)}
        return held_out if any(record.text not in held_out for record in self) else set()
