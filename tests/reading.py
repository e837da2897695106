"""What the tests of the readers of texts share."""

from spacy_dsdm.formats.texts.formats import read_items
from spacy_dsdm.formats.texts.records import Reading
from spacy_dsdm.io.files import File
from spacy_dsdm.io.messages import Fault


def records(name, content, **options):
    """The records and faults of a file with that content."""
    file = File.from_bytes(name, content.encode() if isinstance(content, str) else content)
    return list(read_items([file], Reading(**options)))


def read(name, content, max_length=1000, **options):
    """Each record's id and text, and each fault's message."""
    items = records(name, content, max_length=max_length, **options)
    return [item.message if isinstance(item, Fault) else (item.id, item.text) for item in items]
