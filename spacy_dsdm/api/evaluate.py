"""Scoring any pipeline against gold Docs."""

from collections.abc import Iterable
from typing import Any

from spacy.attrs import DEP, HEAD, LEMMA, POS, TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..choices import require_choice
from ..errors import CorpusError
from ..formats.corpora.common.multiword import as_written
from ..tasks.copies import gold_words

# What an evaluation can start from, with the attributes that each adds to the gold words.
GIVEN_ATTRIBUTES: dict[str, list[int]] = {
    "text": [],
    "words": [],
    "tags": [TAG],
    "lemmas": [LEMMA, POS],
    "parse": [DEP, TAG, LEMMA, POS, HEAD],
}
GIVEN = tuple(GIVEN_ATTRIBUTES)


def evaluate(nlp: Language, docs: Iterable[Doc], *, given: str = "words") -> dict[str, Any]:
    """Score a pipeline against gold Docs, with the keys of `nlp.evaluate`.

    given: what the pipeline starts from. "text" is raw text; "words" is the gold words and
    sentences; "tags" adds the gold tags; "lemmas" adds the lemmas and parts of speech instead;
    "parse" adds all of those and the dependencies.
    """
    require_choice("starting point", given, GIVEN)
    docs = list(map(as_written, docs) if given == "text" else docs)
    for attribute in GIVEN_ATTRIBUTES[given][:1]:
        if not any(len(doc) and doc.has_annotation(attribute) for doc in docs):
            raise CorpusError(f"The corpus has no {given} to give to the pipeline.")
    return nlp.evaluate([Example(starting_doc(nlp, doc, given), doc) for doc in docs])


def starting_doc(nlp: Language, gold: Doc, given: str) -> Doc:
    if given == "text":
        return nlp.make_doc(gold.text)
    return gold_words(nlp.vocab, gold, GIVEN_ATTRIBUTES[given])
