"""One JSON array, of the objects that JSON Lines has."""

from collections.abc import Iterable, Iterator

from .jsonl import JsonlWriter
from .writer import EncodedShard


class JsonWriter(JsonlWriter):
    endings = (".json",)  # type: ignore[assignment]

    def join(self, shards: Iterable[EncodedShard]) -> Iterator[bytes]:
        """A line's end becomes a comma only once more is known to follow."""
        yield b"["
        owed = b"\n"
        for block in filter(None, super().join(shards)):
            if body := block.removesuffix(b"\n"):
                yield owed + body.replace(b"\n", b",\n")
            owed = b",\n" if block.endswith(b"\n") else b""
        yield b"\n]\n"


WRITER = JsonWriter
