"""Opens a knowledge base's file, and turns SQLite's errors into ours."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path

from ..errors import KnowledgeBaseError
from ..io.atomic import is_stream

APPLICATION_ID, VERSION = int.from_bytes(b"DSDM", "big"), 1
BUSY_SECONDS = 30.0
CACHE_KIB = 64_000
# One parameter holds any number of values: see `listed`.
IN_LIST = "IN (SELECT value FROM json_each(?))"


def listed(values: Iterable[str | int]) -> str:
    return json.dumps(list(values))


def storable(text: str) -> str:
    """A file's name or a shell's argument may hold surrogates, which UTF-8 cannot."""
    return text.encode("utf-8", "backslashreplace").decode()


@contextmanager
def reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        cause = str(error)
        if "not a database" in cause:
            raise _foreign(path) from None
        if "locked" in cause:
            cause = "another process is writing to it. Try again when that has finished"
        elif "malformed" in cause or "no such" in cause:
            cause = f"is damaged ({cause}). Index the texts again, into a new file"
        elif "full" in cause or "I/O" in cause:
            cause += ". What was committed is kept: make room, and run this again"
        raise KnowledgeBaseError(f"{path}: {cause}.") from None


@contextmanager
def transaction(db: sqlite3.Connection, writes: bool = False) -> Iterator[None]:
    """A reader sees one state throughout, whatever is being written."""
    db.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
    try:
        yield
        db.commit()
    finally:
        db.rollback()


def connect(path: Path, create: bool) -> sqlite3.Connection:
    """Raises KnowledgeBaseError, having changed nothing, unless the file is ours or new."""
    if path.is_dir() or is_stream(path):
        raise KnowledgeBaseError(f"{path}: is not a file. Name a knowledge base's file.")
    uri, is_new = path.resolve().as_uri(), not path.exists() or not path.stat().st_size
    if is_new and not create:
        raise KnowledgeBaseError(f"{path}: no such knowledge base. Make it with `index`.")
    with reporting(path):
        if is_new:
            path.resolve().parent.mkdir(parents=True, exist_ok=True)
        else:
            _peek(path, uri)
        # A reader of a write-ahead log has to make files beside it.
        is_frozen = not (
            is_new or os.access(path.resolve().parent, os.W_OK) or Path(f"{path}-wal").exists()
        )
        db = sqlite3.connect(
            uri + "?immutable=1" * is_frozen,
            BUSY_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            uri=True,
        )
        try:
            if is_new:
                _create(db)
            _require_ours(db, path)
            if not is_frozen and os.access(path, os.W_OK):
                db.execute("PRAGMA journal_mode = WAL")
            db.execute(f"PRAGMA cache_size = -{CACHE_KIB}")
        except BaseException:
            db.close()
            raise
    return db


def _peek(path: Path, uri: str) -> None:
    """An ordinary connection would replay another program's journal into its file."""
    try:
        with closing(sqlite3.connect(f"{uri}?immutable=1", uri=True)) as db:
            _require_ours(db, path)
    except sqlite3.DatabaseError as error:
        # Without locks, a file that is being written may look malformed.
        if "malformed" not in str(error):
            raise


def _create(db: sqlite3.Connection) -> None:
    with transaction(db, writes=True):
        # Another process may have been quicker.
        if not db.execute("SELECT 1 FROM sqlite_master").fetchone():
            for statement in files(__package__).joinpath("schema.sql").read_text().split(";"):
                db.execute(statement)
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            db.execute(f"PRAGMA user_version = {VERSION}")


def _require_ours(db: sqlite3.Connection, path: Path) -> None:
    if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise _foreign(path)
    if (version := db.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
        raise KnowledgeBaseError(
            f"{path}: is in format {version}, from a newer release; this one reads format "
            f"{VERSION}. Upgrade spacy-dsdm."
        )


def _foreign(path: Path) -> KnowledgeBaseError:
    return KnowledgeBaseError(f"{path}: is not a spacy-dsdm knowledge base, and was left as it is.")
