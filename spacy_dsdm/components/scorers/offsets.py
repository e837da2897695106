"""Places that are the same however a text is tokenized."""

from itertools import accumulate

from spacy.tokens import Doc


def token_offsets(doc: Doc) -> list[int]:
    """Where each token starts, in characters other than white space: the same in any tokenizing."""
    return [0, *accumulate(len("".join(token.lower_.split())) for token in doc)]
