"""spaCy's own corpus format."""

import re
import struct
import zlib
from collections import deque
from collections.abc import Iterator
from itertools import chain

from spacy.attrs import DEP, ENT_TYPE, LEMMA, POS, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from ...errors import CorpusError
from ...io import files

ZLIB_HEADER = re.compile(rb"\x78[\x01\x9c\xda]")
BLOCK_SIZE = 1 << 12
PARTS_OF_SPEECH = frozenset(map(int, POS_IDS.values()))
DAMAGE = (
    ValueError, LookupError, TypeError, AttributeError, ArithmeticError, AssertionError,
    struct.error, zlib.error,
)  # fmt: skip


def is_docbin(name: str, content: bytes) -> bool:
    return name.endswith(".spacy") or ZLIB_HEADER.match(content) is not None


def read_docbin(name: str, content: bytes, vocab: Vocab) -> Iterator[Doc]:
    try:
        _require_within_limit(content)
        for number, doc in enumerate(DocBin().from_bytes(content).get_docs(vocab), 1):
            _require_usable(number, doc)
            yield doc
    except DAMAGE as error:
        cause = "it is damaged or cut short" if "E1014" in str(error) else error
        raise CorpusError(f"{name}: not a readable DocBin: {cause}") from None


def _require_within_limit(content: bytes) -> None:
    """A block at a time, so that a refusal takes no memory."""
    unpacker, size = zlib.decompressobj(), 0
    for start in range(0, len(content), BLOCK_SIZE):
        size += len(unpacker.decompress(content[start : start + BLOCK_SIZE]))
        if size > files.MAX_FILE_BYTES:
            raise ValueError(f"larger than the limit of {files.MAX_FILE_BYTES:,} bytes, unpacked")
        if unpacker.eof:
            return


def _require_usable(number: int, doc: Doc) -> None:
    """spaCy loads these values unchecked, and fails only when one is used."""
    values = doc.to_array([POS, TAG, LEMMA, DEP, ENT_TYPE])
    if not PARTS_OF_SPEECH.issuperset(values[:, 0].tolist()):
        raise ValueError(f"Doc {number} has an unknown part of speech")
    if not all(value in doc.vocab.strings for value in set(values[:, 1:].ravel().tolist()) - {0}):
        raise ValueError(f"Doc {number} has a label or a lemma that the file does not spell")
    try:
        # Making a Span checks its bounds.
        deque((span.label_ for span in chain(doc.ents, *doc.spans.values())), maxlen=0)
    except (LookupError, ValueError):
        raise ValueError(f"Doc {number} has a span with impossible bounds or label") from None
