"""Outputs appear whole or not at all."""

import errno
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

DESCRIPTOR = re.compile(r"/dev/(stdout|stderr|fd/\d+)")


def is_stream(target: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, can only be written in place."""
    if DESCRIPTOR.fullmatch(str(target)):
        return True
    return target.exists() and not (target.is_file() or target.is_dir())


def require_writable(target: Path) -> None:
    """Raises now the OSError that `replacing` would raise once the work was done."""
    if is_stream(target):
        return
    real = target.resolve()
    try:
        nearest = next(filter(Path.exists, real.parents), real)
        # Only trying tells: modes say nothing of quotas, access lists and read-only disks.
        Path(tempfile.mkdtemp(prefix=".", dir=nearest)).rmdir()
        if real.is_dir() and not os.access(real, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from None


@contextmanager
def replacing(target: Path, drafts: Path | None = None) -> Iterator[Path]:
    """Yield a path at which to build a file or folder; it becomes `target` on success.

    drafts: a folder on the target's disk to build in. By default, the target's own.
    """
    if is_stream(target):
        yield target
        return
    real = target.resolve()
    new_folders = list(takewhile(lambda folder: not folder.exists(), real.parents))
    # A name that is just short enough must leave room for the random part.
    prefix = f".{real.name[:40]}."
    is_ready = False
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=prefix, dir=drafts or real.parent) as scratch:
            is_ready = True
            yield Path(scratch, "new")
            _swap(Path(scratch, "new"), real, Path(scratch, "old"))
    except BaseException as error:
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()
        if not isinstance(error, OSError) or error.errno is None:
            raise
        # A full disk's error names no file, and the others name the draft.
        if not is_ready or error.filename is None or prefix in str(error.filename):
            raise OSError(error.errno, error.strerror, str(target)) from None
        raise


def _swap(draft: Path, target: Path, previous: Path) -> None:
    if target.exists() and target.is_dir() == draft.is_dir():
        shutil.copymode(target, draft)
    try:
        if draft.is_dir() and target.is_dir():
            # A folder cannot be renamed over another.
            target.rename(previous)
        draft.replace(target)
    except BaseException:
        if previous.exists() and not target.exists():
            previous.rename(target)
        raise
