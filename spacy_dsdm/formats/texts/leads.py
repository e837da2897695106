"""What a part of a long text needs of the parts before it, so that chains go on across the cut."""

import re
from collections import OrderedDict
from collections.abc import Iterable, Iterator

from .records import Item, Record

TAIL_CHARACTERS, MOST_NAMES = 3000, 150
# Capitalised words in a row, inside a sentence.
FULL_NAME = re.compile(r"(?<=[a-z,] )(?:Mr?s?\.? |Miss )?[A-Z][a-z]+(?: [A-Z][a-z]+){1,3}\b")
SENTENCE_START = re.compile(r"""[.!?]["”’]?\s+""")


def with_leads(items: Iterable[Item]) -> Iterator[Item]:
    """Each later part gets the full names that were met last, and the end of the part before."""
    names: OrderedDict[str, None] = OrderedDict()
    tail = ""
    for item in items:
        if not (isinstance(item, Record) and item.part):
            yield item
            continue
        if item.part.number == 0:
            names, tail = OrderedDict(), ""
        listed = "".join(f"They met {name}.\n\n" for name in names)
        yield item._replace(lead=listed + tail.rstrip() + "\n\n" if tail else "")
        for name in FULL_NAME.findall(item.text):
            names[name] = None
            names.move_to_end(name)
            if len(names) > MOST_NAMES:
                names.popitem(last=False)
        tail = item.text[-TAIL_CHARACTERS:]
        tail = tail[match.end() :] if (match := SENTENCE_START.search(tail)) else tail
