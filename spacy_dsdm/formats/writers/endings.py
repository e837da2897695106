"""What an output's name promises of its content."""

import mimetypes
from pathlib import Path

from ...errors import DsdmError
from ...io.packing import ending_of
from .formats import WRITERS

# Those that Python's own table of media types lacks, in some release.
OTHER_ENDINGS = frozenset(
    ".7z .ann .arff .arrow .avro .bson .cypher .db .docx .dot .dta .duckdb .epub .feather .gexf "
    ".gml .graphml .gv .hdf5 .ini .ipynb .jsonld .kb .lz4 .markdown .mbox .md .msgpack .n3 .npy "
    ".npz .nq .nt .numbers .odp .ods .odt .orc .owl .pages .parquet .pickle .pkl .pptx .rar .rds "
    ".rst .rtf .sav .sql .sqlite .sqlite3 .tei .tgz .toml .trig .ttl .webp .xhtml .xlsb .xlsm "
    ".xlsx .xmi .yaml .yml .zst".split()
)
FORMAT_OF = {ending: format for format, writer in WRITERS.items() for ending in writer.endings}


def format_of(name: str) -> str | None:
    """The format that a file's name asks for, if it asks for any. Raises if we cannot write it."""
    ending = ending_of(name)
    if ending not in FORMAT_OF and _names_format(ending):
        endings = ", ".join(writer.endings[0] for writer in WRITERS.values() if writer.endings)
        raise DsdmError(
            f"{name}: {ending} files cannot be written. End the name with one of {endings}; "
            "spreadsheets open .csv."
        )
    return FORMAT_OF.get(ending)


def require_ending(output: Path | None, own: str) -> None:
    """For a command with one format: refuses a name that promises another."""
    ending = ending_of(output.name) if output else own
    if ending != own and _names_format(ending):
        raise DsdmError(f"{output}: {ending} cannot be written here. End the name with {own}.")


def _names_format(ending: str) -> bool:
    # A new table has none of this machine's additions, so every machine decides alike.
    kind = mimetypes.MimeTypes().types_map[True].get(ending)
    if kind in ("text/plain", "application/octet-stream") or ending == ".src":
        return False
    return bool(kind) or ending in OTHER_ENDINGS or ending in FORMAT_OF
