"""From a record to the Docs that a pipeline is given."""

from collections.abc import Iterator

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from ...components.tokenizer import tokenize_cleanly
from .cutting import PART_LENGTH, cut_text
from .records import Part, Record

# spaCy's own limit for a Doc. Annotating one takes a few hundred bytes for each character.
MAX_DOC_LENGTH = 1_000_000


def split_record(record: Record) -> Iterator[Record]:
    """The record itself, or the parts of one that is too long for a Doc."""
    if len(record.text) <= MAX_DOC_LENGTH:
        yield record
        return
    start = 0
    for number, text in enumerate(cut_text([record.text], PART_LENGTH)):
        end = start + len(text)
        part = Part(number, start, end == len(record.text))
        yield record._replace(text=text, part=part, pages=record.pages_between(start, end))
        start = end


def make_doc(nlp: Language, record: Record) -> Doc:
    """A Doc for `nlp.pipe`, in which no sentence will run over the end of a page's block."""
    # Other tokenizers may have their own uses for invisible marks, or change the text.
    is_spacys = type(nlp.tokenizer) is Tokenizer
    doc = tokenize_cleanly(nlp.make_doc, record.text) if is_spacys else nlp.make_doc(record.text)
    if record.date:
        doc.user_data["date"] = record.date
    if record.has_blocks:
        for token in doc[:-1]:
            if token.is_space and token.text.count("\n") > 1:
                token.is_sent_start = token.i == 0
                doc[token.i + 1].is_sent_start = True
    return doc
