"""A batch of Docs as the words that the sense models read."""

import numpy as np

from ...models.gain import Decision
from ...models.sequences import COLUMN
from ...senses.expressions import Words
from ..base import stored
from ..doc.batch import LEMMAS, PARTS, TAGS, Batch
from .tags import fill_lemmas


def read_words(batch: Batch, is_english: bool, with_heads: bool = False) -> Words:
    """English gets the lemmas and parts of speech that it lacks. Other languages need neither."""
    if is_english:
        fill_lemmas(batch, stored.BUNDLED_LANGUAGE)
        # Tags that were predicted but not filled in would make a Doc's senses depend on its batch.
        batch.words.views[:, COLUMN["tag"]] = batch.column(TAGS)
    docs = batch.word_bounds().astype(np.int32)
    pos = batch.column(PARTS) if is_english else np.zeros(len(batch.positions), np.uint64)
    words = Words.read(batch.words, docs, pos, batch.column(LEMMAS), batch.string)
    if with_heads:
        chunker = stored.bundled("chunker", stored.BUNDLED_LANGUAGE)
        stored.bundled("tagger", stored.BUNDLED_LANGUAGE).complete_tags(
            batch.words, chunker.tags.known
        )
        words.heads = np.zeros(len(pos), bool)
        words.heads[chunker.predict(batch.words, Decision())[0][1]] = True
    return words
