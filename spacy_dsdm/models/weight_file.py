"""The weight file: JSON and plain arrays, compressed, versioned and checksummed.

docs/formats.md describes the layout.
"""

import hashlib
import json
import math
import struct
import zlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ..errors import WeightFileError

# JSON values, with numpy arrays allowed among them.
State = dict[str, Any]
Loaded = TypeVar("Loaded")

MAGIC = b"\x89DSDM\r\n\x1a"
VERSION = 1
# Magic, version, then the sizes of the body, the unpacked JSON and the unpacked arrays.
HEADER = struct.Struct("<8sIQQQ")
DIGEST_SIZE = hashlib.sha256().digest_size
MAX_UNPACKED_BYTES = 4 << 30
ARRAY_TYPES = ("|i1", "|u1", "<u2", "<i4", "<u4", "<u8", "<f4")


def dump_weights(kind: str, state: State) -> bytes:
    arrays = bytearray()

    def store(array: np.ndarray) -> State:
        dtype = array.dtype.newbyteorder("<")
        if dtype.str not in ARRAY_TYPES:
            raise TypeError(f"A weight file cannot hold an array of {array.dtype}.")
        reference = {"@array": dtype.str, "shape": array.shape, "offset": len(arrays)}
        arrays.extend(array.astype(dtype, copy=False).tobytes())
        return reference

    text = json.dumps({"kind": kind, "state": state}, default=store).encode("ascii")
    body = zlib.compress(text + arrays)
    content = HEADER.pack(MAGIC, VERSION, len(body), len(text), len(arrays)) + body
    return content + hashlib.sha256(content).digest()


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
    if hashlib.sha256(content[:end]).digest() != content[end:]:
        raise ValueError("it is damaged or altered: the checksum is wrong. Copy or train it again")
    size = text_size + arrays_size
    if not 0 < size <= MAX_UNPACKED_BYTES:
        raise ValueError(f"it unpacks to {size:,} bytes; the limit is {MAX_UNPACKED_BYTES:,}")
    unpacked = zlib.decompressobj().decompress(content[HEADER.size : end], size + 1)
    if len(unpacked) != size:
        raise ValueError("its size does not match its header")
    if unpacked.find(b"\\ud", 0, text_size) >= 0:
        # JSON can spell half a character, which spaCy cannot hash, and encoding refuses.
        json.dumps(json.loads(unpacked[:text_size]), ensure_ascii=False).encode()
    arrays = memoryview(unpacked)[text_size:]
    return json.loads(unpacked[:text_size], object_hook=lambda item: _restore_array(item, arrays))


def _restore_array(item: State, arrays: memoryview) -> Any:
    if "@array" not in item:
        return item
    if item["@array"] not in ARRAY_TYPES or any(length < 0 for length in item["shape"]):
        raise ValueError(f"it describes an impossible array, {item}")
    dtype = np.dtype(item["@array"])
    array = np.frombuffer(arrays, dtype, math.prod(item["shape"]), item["offset"])
    # The copy is aligned, and lets the unpacked file go.
    return array.astype(dtype.newbyteorder("=")).reshape(item["shape"])
