"""What the tests of the readers of texts share."""

from spacy_dsdm.formats.texts.formats import read_items
from spacy_dsdm.formats.texts.records import Reading
from spacy_dsdm.io.files import File
from spacy_dsdm.io.messages import Fault


def read(name, content, max_length=1000, **options):
    """Each record's id and text, and each fault's message."""
    file = File.from_bytes(name, content.encode() if isinstance(content, str) else content)
    items = read_items([file], Reading(max_length=max_length, **options))
    return [item.message if isinstance(item, Fault) else (item.id, item.text) for item in items]
