"""The `dsdm_realign` component."""

from dataclasses import dataclass

from spacy.tokens import Doc

from ..doc.span_groups import mend_groups
from ..pickling import StablePickle


@dataclass(frozen=True)
class Realign(StablePickle):
    """Points the span groups at the right words again, after tokens were merged or split."""

    def __call__(self, doc: Doc) -> Doc:
        mend_groups(doc)
        return doc
