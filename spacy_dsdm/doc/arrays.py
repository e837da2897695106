"""Several Docs' token attributes, read in one go."""

from collections.abc import Sequence

import numpy as np
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..models.sequences import Hashes


def read_attributes(docs: Sequence[Doc], attributes: Sequence[int | str]) -> Hashes:
    """Shape (tokens, attributes), for two attributes or more."""
    if len(docs) == 1:
        return docs[0].to_array(attributes)
    return np.concatenate([doc.to_array(attributes) for doc in docs])


def distinct_vocabs(docs: Sequence[Doc]) -> list[Vocab]:
    if len(docs) == 1:
        return [docs[0].vocab]
    return list({id(doc.vocab): doc.vocab for doc in docs}.values())
