"""A mail's body, with its date and headers. Attachments are named, and not read."""

import codecs
import email
import email.policy
import re
from collections.abc import Iterator
from contextlib import suppress
from email.message import Message
from email.utils import collapse_rfc2231_value, parsedate_to_datetime

from ...errors import CorpusError
from ...io.charsets import CONTROL_CHARACTER, STRAY_BYTES, SURROGATE, WESTERN, codec_for
from ...io.dates import iso_date
from ...io.documents import damaged
from ...io.files import read_whole
from ...io.limits import MAX_PAGE_BYTES
from ...io.messages import Fault, over_limit
from .blocks import BETWEEN
from .html import shown_blocks
from .records import Input, Item, Reading, Record, TextReader

FIELDS = {
    "sender": "from", "recipients": "to", "subject": "subject", "date": "date",
    "message_id": "message-id",
}  # fmt: skip
LONGEST_HEADER = 4000
HEADERS = re.compile(r"[\w-]+:.*\n(?:[\w-]+:.*\n|[ \t].*\n)*")
# A memo has From and Subject too. Only a program writes these.
TECHNICAL = re.compile(
    r"^(MIME-Version|Message-ID|Received|Return-Path|Delivered-To):", re.IGNORECASE | re.MULTILINE
)
ENCRYPTED = ("multipart/encrypted", "application/pkcs7-mime", "application/x-pkcs7-mime")
# A space at a line's end says that the line goes on, except after a signature's dashes.
FLOWED = re.compile(r"(?<!^--) \n(?=[^\n>])", re.MULTILINE)


def read_mail(input: Input) -> Iterator[Item]:
    content = read_whole(input.name, input.source, MAX_PAGE_BYTES)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", "replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8).lstrip()
    yield mail_record(input.name, input.name, content, input.reading)


def mail_record(place: str, id: str, content: bytes, reading: Reading) -> Item:
    """One message as a record, or as a Fault."""
    try:
        # The default policy raises on malformed headers, which real mail is full of.
        message = email.message_from_bytes(re.sub(rb"\r\n?", b"\n", content))
        if not message.keys():
            raise damaged(place, "it has no headers")
        bodies = [body for body in _bodies(place, message, reading) if body[0].strip()]
        fields = _fields(message)
    except CorpusError as error:
        return Fault(str(error))
    except (RecursionError, ValueError, LookupError, TypeError) as error:
        return Fault(str(damaged(place, error)))
    text = BETWEEN.join(text.strip("\n") for text, _ in bodies)
    if text.startswith("-----BEGIN PGP MESSAGE"):
        return Fault(str(_encrypted(place)))
    if CONTROL_CHARACTER.search(text) or SURROGATE.search(text):
        return Fault(str(damaged(place, "its body is not text")))
    if len(text) > reading.max_length:
        return Fault(f"{place}: {over_limit(reading.max_length)}")
    has_blocks = any(is_html for _, is_html in bodies)
    return Record(place, id, text, has_blocks, fields=fields, date=_day(fields["date"]))


def _bodies(place: str, part: Message, reading: Reading) -> list[tuple[str, bool]]:
    """The texts that a mail program shows, each with whether it was HTML."""
    kind = part.get_content_type()
    if kind in ENCRYPTED:
        raise _encrypted(place)
    if part.is_multipart():
        inner = [one for one in part.get_payload() if isinstance(one, Message)]
        shown = [one for one in inner if one.get_content_disposition() != "attachment"]
        found = (_bodies(place, one, reading) for one in shown)
        if kind == "multipart/alternative":
            return next((one for one in found if any(text.strip() for text, _ in one)), [])
        return [body for bodies in found for body in bodies]
    if kind.startswith("multipart/"):
        raise damaged(place, "its parts have no boundaries")
    if kind not in ("text/plain", "text/html"):
        return []
    content = part.get_payload(decode=True)
    text = _decode(content if isinstance(content, bytes) else b"", part, reading)
    text = re.sub(r"\r\n?", "\n", text.replace("\ufeff", ""))
    if kind == "text/html":
        return [(BETWEEN.join(block.text for block in shown_blocks(place, text)), True)]
    if _parameter(part, "format") == "flowed":
        text = FLOWED.sub("" if _parameter(part, "delsp") == "yes" else " ", text)
    return [(text, False)]


def _parameter(part: Message, name: str) -> str:
    return collapse_rfc2231_value(part.get_param(name, "")).lower()


def _decode(content: bytes, part: Message, reading: Reading) -> str:
    label = _parameter(part, "charset")
    codec = label if label.startswith("utf-16") else codec_for(label) if label else reading.encoding
    if codec and codec != WESTERN:
        with suppress(UnicodeError, LookupError):
            return content.decode(codec)
    # Mail that says it is ASCII or Latin-1 is often UTF-8, and the other way round.
    return content.decode("utf-8", "surrogateescape").translate(STRAY_BYTES)


def _fields(message: Message) -> dict[str, str]:
    raw = {name.lower(): value for name, value in reversed(list(message.raw_items()))}
    fields = {ours: _header_text(raw.get(theirs, "")) for ours, theirs in FIELDS.items()}
    names = filter(None, (part.get_filename() for part in message.walk()))
    return fields | {"attachments": ", ".join(map(_header_text, names))}


def _header_text(raw: str) -> str:
    content = " ".join(raw[:LONGEST_HEADER].split()).encode("utf-8", "surrogateescape")
    text = content.decode("utf-8", "surrogateescape").translate(STRAY_BYTES)
    # Read as a subject, any header has its encoded words decoded and is otherwise left alone.
    return str(email.policy.default.header_factory("subject", text)) if "=?" in text else text


def _day(written: str) -> str | None:
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(written).date().isoformat()
    with suppress(ValueError):
        return iso_date(written)
    return None


def _encrypted(place: str) -> CorpusError:
    return CorpusError(f"{place}: encrypted or sealed. Save a decrypted copy.")


def _begins_with_headers(head: str, _: Reading) -> bool:
    headers = HEADERS.match(head)
    return bool(headers and TECHNICAL.search(headers[0]))


READER = TextReader(read_mail, (".eml",), _begins_with_headers)
