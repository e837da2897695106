"""Word lists for the tagger: a form, a tag and optionally a lemma on each line."""

from pathlib import Path

from ...io.decoding import TextFile
from ...io.fields import split_fields
from ...io.files import find_files
from .lexicon import Entry


def read_lexicon(path: Path) -> list[Entry]:
    entries = []
    for file in find_files(path):
        text = TextFile.decode(file.name, file.read())
        for number, line in text.lines():
            fields = split_fields(line)
            if len(fields) not in (2, 3):
                raise text.error(
                    number,
                    f"expected a form, a tag and perhaps a lemma; found {len(fields)} columns",
                )
            entries.append(Entry(fields[0], fields[1], "".join(fields[2:])))
    return entries
