"""Outputs appear whole or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def is_stream(target: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, can only be written in place."""
    return target.exists() and not (target.is_file() or target.is_dir())


@contextmanager
def replacing(target: Path, drafts: Path | None = None) -> Iterator[Path]:
    """Yield a path at which to build a file or folder; it becomes `target` on success.

    drafts: a folder on the target's disk to build in. By default, the target's own.
    """
    if is_stream(target):
        yield target
        return
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(
        prefix=f".{target.name}.", dir=drafts or target.parent
    ) as scratch:
        draft, previous = Path(scratch, "new"), Path(scratch, "old")
        yield draft
        if target.exists() and target.is_dir() == draft.is_dir():
            shutil.copymode(target, draft)
        if draft.is_dir() and target.is_dir():
            # A folder cannot be renamed over another.
            target.rename(previous)
        try:
            draft.replace(target)
        except BaseException:
            if previous.exists():
                previous.rename(target)
            raise
