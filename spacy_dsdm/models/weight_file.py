"""The weight file: JSON and plain arrays, versioned and checksummed.

docs/stored-data.md describes the layout.
"""

import hashlib
import json
import math
import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..errors import WeightFileError

# JSON values, with numpy arrays allowed among them.
State = dict[str, Any]
Loaded = TypeVar("Loaded")

MAGIC = b"\x89DSDM\r\n\x1a"
VERSION = 2
# Magic, version, then the sizes of the body, the unpacked JSON and the unpacked arrays.
HEADER = struct.Struct("<8sIQQQ")
PACKED_TEXT_SIZE = struct.Struct("<Q")
DIGEST_SIZE = hashlib.sha256().digest_size
MAX_UNPACKED_BYTES = 4 << 30
ARRAY_TYPES = ("|i1", "|u1", "<u2", "<i4", "<u4", "<u8", "<f4")
# Inflating is most of the time to load, so an array is compressed only if it shrinks this far.
WORTH_PACKING = 0.45
SAMPLE_BYTES = 16_384


def dump_weights(kind: str, state: State) -> bytes:
    arrays, sizes = bytearray(), []

    def store(array: np.ndarray) -> State:
        dtype = array.dtype.newbyteorder("<")
        if dtype.str not in ARRAY_TYPES:
            raise TypeError(f"A weight file cannot hold an array of {array.dtype}.")
        reference = {"@array": dtype.str, "shape": array.shape, "offset": len(arrays)}
        content = array.astype(dtype, copy=False).tobytes()
        sizes.append(len(content))
        if _may_pack(content) and len(packed := zlib.compress(content)) < WORTH_PACKING * len(
            content
        ):
            content, reference["packed"] = packed, len(packed)
        arrays.extend(content)
        return reference

    text = json.dumps({"kind": kind, "state": state}, default=store).encode("ascii")
    packed_text = zlib.compress(text)
    body = PACKED_TEXT_SIZE.pack(len(packed_text)) + packed_text + arrays
    content = HEADER.pack(MAGIC, VERSION, len(body), len(text), sum(sizes)) + body
    return content + hashlib.sha256(content).digest()


def _may_pack(content: bytes) -> bool:
    """Judged by a few pieces, as trying a whole table takes seconds."""
    step = max(SAMPLE_BYTES, len(content) // 16)
    sample = b"".join(content[i : i + SAMPLE_BYTES] for i in range(0, len(content), step))
    return len(zlib.compress(sample)) < 1.3 * WORTH_PACKING * len(sample)


def load_weights(content: bytes, name: str, kind: str, build: Callable[[State], Loaded]) -> Loaded:
    """Check the file, then `build` from its state. `name` is how errors refer to the file."""
    try:
        document = _unpack(content)
        if document["kind"] != kind:
            raise ValueError(f"it holds a {document['kind']}, not a {kind}")
        return build(document["state"])
    except ValueError as error:
        raise WeightFileError(f"{name} cannot be loaded: {str(error).rstrip('.')}.") from None
    except (LookupError, TypeError, AttributeError, OverflowError, RecursionError, zlib.error) as e:
        raise WeightFileError(
            f"{name} cannot be loaded: its contents are malformed ({e!r})."
        ) from e


def _unpack(content: bytes) -> State:
    if content[: len(MAGIC)] != MAGIC[: len(content)]:
        raise ValueError("it is not a spacy-dsdm weight file")
    if len(content) < HEADER.size:
        raise ValueError(f"it is truncated, at {len(content)} bytes. Copy or train it again")
    _, version, body_size, text_size, arrays_size = HEADER.unpack_from(content)
    if version > VERSION:
        raise ValueError(
            f"its format is version {version}, newer than this release's {VERSION}. "
            "Upgrade spacy-dsdm"
        )
    end = HEADER.size + body_size
    if len(content) < end + DIGEST_SIZE:
        raise ValueError(
            f"it is truncated, at {len(content):,} of {end + DIGEST_SIZE:,} bytes. "
            "Copy or train it again"
        )
    whole = memoryview(content)
    if hashlib.sha256(whole[:end]).digest() != content[end:]:
        raise ValueError("it is damaged or altered: the checksum is wrong. Copy or train it again")
    size, body = text_size + arrays_size, whole[HEADER.size : end]
    if not 0 < size <= MAX_UNPACKED_BYTES:
        raise ValueError(f"it unpacks to {size:,} bytes; the limit is {MAX_UNPACKED_BYTES:,}")
    if version < 2:
        unpacked = _inflate(body, size)
        text, arrays = unpacked[:text_size], memoryview(unpacked)[text_size:]
    else:
        text_end = PACKED_TEXT_SIZE.size + int.from_bytes(body[: PACKED_TEXT_SIZE.size], "little")
        text, arrays = _inflate(body[PACKED_TEXT_SIZE.size : text_end], text_size), body[text_end:]
    if b"\\ud" in text:
        # JSON can spell half a character, which spaCy cannot hash, and encoding refuses.
        json.dumps(json.loads(text), ensure_ascii=False).encode()
    return json.loads(text, object_hook=_ArrayReader(arrays, arrays_size))


def _inflate(packed: memoryview, size: int) -> bytes:
    unpacked = zlib.decompressobj().decompress(packed, size + 1)
    if len(unpacked) != size:
        raise ValueError("its size does not match its header")
    return unpacked


@dataclass
class _ArrayReader:
    """Puts each array in the place of its description."""

    content: memoryview
    n_bytes_left: int

    def __call__(self, item: State) -> Any:
        if "@array" not in item:
            return item
        if item["@array"] not in ARRAY_TYPES or min(item["offset"], *item["shape"], 0) < 0:
            raise ValueError(f"it describes an impossible array, {item}")
        dtype, count = np.dtype(item["@array"]), math.prod(item["shape"])
        self.n_bytes_left -= count * dtype.itemsize
        if self.n_bytes_left < 0:
            raise ValueError("its size does not match its header")
        own: bytes | memoryview = self.content[item["offset"] :]
        if "packed" in item:
            own = _inflate(memoryview(own)[: item["packed"]], count * dtype.itemsize)
        # The copy is aligned, and lets the file go.
        array = np.frombuffer(own, dtype, count).astype(dtype.newbyteorder("="))
        return array.reshape(item["shape"])
