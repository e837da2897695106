"""A gold Doc without its answers."""

from collections.abc import Sequence

from spacy.attrs import HEAD, ORTH, SENT_START, SPACY
from spacy.tokens import Doc
from spacy.vocab import Vocab


def gold_words(vocab: Vocab, gold: Doc, given: Sequence[int] = ()) -> Doc:
    """A new Doc with the same words and sentences, and only the `given` attributes."""
    words, spaces = gold.to_array([ORTH, SPACY]).T.tolist()
    if vocab is not gold.vocab:
        words = [gold.vocab.strings[orth] for orth in words]
    attributes = [SENT_START, *given]
    values = gold.to_array(attributes).reshape(len(gold), len(attributes))
    for string_id in set(
        values[:, [name not in (SENT_START, HEAD) for name in attributes]].ravel().tolist()
    ):
        vocab.strings.add(gold.vocab.strings[string_id])
    return Doc(vocab, words, list(map(bool, spaces))).from_array(attributes, values)
