"""Seeded damage, to bytes and to the contents of a weight file."""

import hashlib
import zlib

import numpy as np

from spacy_dsdm.models.weight_file import (
    DIGEST_SIZE,
    HEADER,
    MAGIC,
    PACKED_TEXT_SIZE,
    VERSION,
    dump_weights,
    load_weights,
)

TELLING_BYTES = b'\x00\t\n\r "#()*,-.0129=BIO[]_{|}\x80\xc3\xff'
ODD_VALUES = (None, True, -1, 0, 1, 3, 2**31, 2**64, -0.5, 1e300, float("nan"), "", "x", "\ud800")


def _run(random, items):
    start = random.randrange(len(items) + 1)
    return slice(start, start + random.choice((1, 2, 8, 64)))


def truncate(random, content):
    return content[: random.randrange(len(content) + 1)]


def flip(random, content):
    at = random.randrange(len(content) or 1)
    flipped = bytes(byte ^ (1 << random.randrange(8)) for byte in content[at : at + 1])
    return content[:at] + flipped + content[at + 1 :]


def overwrite(random, content):
    at = random.randrange(len(content) or 1)
    return content[:at] + bytes([random.choice(TELLING_BYTES)]) + content[at + 1 :]


def splice(random, content):
    changed = bytearray(content)
    changed[_run(random, content)] = content[_run(random, content)]
    return bytes(changed)


def duplicate_lines(random, content):
    lines = content.splitlines(keepends=True)
    at = random.randrange(len(lines) + 1)
    lines[at:at] = lines[_run(random, lines)]
    return b"".join(lines)


def drop_lines(random, content):
    lines = content.splitlines(keepends=True)
    del lines[_run(random, lines)]
    return b"".join(lines)


def mutate(random, content):
    for _ in range(random.choice((1, 1, 2, 5))):
        change = random.choice((truncate, flip, overwrite, splice, duplicate_lines, drop_lines))
        content = change(random, content)
    return content


def mutate_packed(random, content):
    """Damage under zlib's checksum, as a faulty writer would leave it."""
    unpacked = zlib.decompress(content)
    return zlib.compress(random.choice((flip, flip, overwrite, mutate))(random, unpacked), 1)


def mutate_weight_bytes(random, content):
    """Damage the unpacked JSON or the arrays, and repair the sizes and the checksum."""
    stream = zlib.decompressobj()
    text = stream.decompress(content[HEADER.size + PACKED_TEXT_SIZE.size : -DIGEST_SIZE])
    parts = [text, stream.unused_data]
    which = random.randrange(2)
    parts[which] = random.choice((flip, overwrite, mutate))(random, parts[which])
    packed = zlib.compress(parts[0], 1)
    body = PACKED_TEXT_SIZE.pack(len(packed)) + packed + parts[1]
    sizes = len(body), len(parts[0]), HEADER.unpack_from(content)[4]
    content = HEADER.pack(MAGIC, VERSION, *sizes) + body
    return content + hashlib.sha256(content).digest()


def mutate_weight_state(random, content, kind):
    """Change or remove one value, and save the file properly."""
    state = load_weights(content, "sample", kind, dict)
    parent, key = random.choice(list(_places(random, state)))
    if random.random() < 0.1:
        del parent[key]
    elif isinstance(parent[key], np.ndarray) and random.random() < 0.9:
        parent[key] = _odd_array(random, parent[key])
    else:
        parent[key] = random.choice((*ODD_VALUES, [], {}, [parent[key]]))
    return dump_weights(kind, state)


def _places(random, node):
    """Two members stand for a list, or labels would crowd out all else."""
    if isinstance(node, dict | list):
        keys = (
            node if isinstance(node, dict) else random.sample(range(len(node)), min(2, len(node)))
        )
        for key in keys:
            yield node, key
            yield from _places(random, node[key])


def _odd_array(random, array):
    limits = np.finfo(array.dtype) if array.dtype.kind == "f" else np.iinfo(array.dtype)
    extreme = array.copy()
    extreme.flat[_run(random, array.flat)] = random.choice(
        (limits.min, limits.max, np.nan if array.dtype.kind == "f" else 0)
    )
    with np.errstate(invalid="ignore"):
        retyped = array.astype(random.choice(("i1", "u2", "i4", "u8", "f4")))
    reshaped = array[:-1], array[:0], array[::-1], array[None], array.ravel(), array.T
    return random.choice((extreme, extreme, extreme, retyped, np.zeros_like(array), *reshaped))
