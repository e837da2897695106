"""How readers say what is wrong, and where."""

import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from ..errors import CorpusError, CorpusWarning

T = TypeVar("T")


class Fault(NamedTuple):
    """Stands in a stream for a record that cannot be read. The records after it still can."""

    message: str


def place(name: str, line: int) -> str:
    return f"{name}, line {line}"


def fault_at(name: str, line: int, cause: str) -> Fault:
    return Fault(f"{place(name, line)}: {cause}")


def strictly(items: Iterable[T | Fault]) -> Iterator[T]:
    for item in items:
        if isinstance(item, Fault):
            raise CorpusError(item.message)
        yield item


def over_limit(limit: int) -> str:
    return f"over the limit of {limit:,} characters for one text"


def too_large(name: str, limit: int) -> CorpusError:
    return CorpusError(
        f"{name}: larger than the limit of {limit:,} bytes, unpacked. Split it into several files."
    )


def unreadable(where: str, error: BaseException) -> CorpusError:
    return CorpusError(f"{where}: cannot be read: {getattr(error, 'strerror', None) or error}")


def warn(message: str) -> None:
    warnings.warn(message, CorpusWarning, stacklevel=3)


def warn_of_title(name: str, line: int, title: str) -> None:
    warn(f"{place(name, line)}: skipped {title[:60]!r} as a title")
