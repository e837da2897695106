"""spaCy's own corpus format."""

import re
import zlib
from collections.abc import Iterable
from pathlib import Path

from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from ..atomic import replacing
from ..errors import CorpusError
from . import files

ZLIB_HEADER = re.compile(rb"\x78[\x01\x9c\xda]")


def is_docbin(name: str, content: bytes) -> bool:
    return name.endswith(".spacy") or ZLIB_HEADER.match(content) is not None


def read_docbin(name: str, content: bytes, vocab: Vocab) -> list[Doc]:
    try:
        unpacker = zlib.decompressobj()
        unpacker.decompress(content, files.MAX_FILE_BYTES)
        if unpacker.unconsumed_tail:
            raise ValueError(f"larger than the limit of {files.MAX_FILE_BYTES:,} bytes, unpacked")
        return list(DocBin().from_bytes(content).get_docs(vocab))
    except (ValueError, KeyError, TypeError, IndexError, AssertionError, zlib.error) as error:
        cause = "it is damaged or cut short" if "E1014" in str(error) else error
        raise CorpusError(f"{name}: not a readable DocBin: {cause}") from None


def write_docbin(docs: Iterable[Doc], path: Path) -> None:
    content = DocBin(docs=docs).to_bytes()
    with replacing(path) as draft:
        draft.write_bytes(content)
